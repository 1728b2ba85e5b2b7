from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import roc_auc_score

from neurochair.bags.reading import read_recording
from neurochair.calibration.simulated_run import CalibrationRun, calibration_run
from neurochair.decoders.epochs import cut_epochs
from neurochair.decoders.p300 import stationary_covariance
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.filters import Filter
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings

CLEAR = SyntheticSettings(p300=15)


@pytest.fixture(scope="module")
def decoder():
    run = calibration_run(SyntheticBrain(1, CLEAR), "p300", tuple("abcd"), 1, repeats=5)
    return train("p300", [run], validate=False).decoder


@pytest.fixture(scope="module")
def attending():
    """Stimuli that calibration never showed: `x` is attended for 20 s, and then the panel closes."""
    run = CalibrationRun(SyntheticBrain(2, CLEAR), 2)
    run.hold(Intent(attention="x"), 20, tuple("vwxyz"))
    run.hold(RESTING, 2)
    return run.recording()


@cache
def speller(root, subject):
    """Run 1, a decoder trained on it, run 2, and the predictions for that."""
    folder = root / "p300" / "bnci2015-003"
    seen, unseen = (read_recording(folder / f"sub-{subject:02}_run-{run:02}.edf", ()) for run in (1, 2))
    decoder = train("p300", [seen], validate=False).decoder
    return seen, decoder, unseen, list(decode(decoder, unseen))


def flashes_of(predictions):
    return [flash for prediction in predictions for flash in prediction.flashes]


def commands_of(predictions):
    return [prediction.command for prediction in predictions if prediction.command]


def test_the_stationary_covariance_of_a_worked_example():
    # The second channel follows the first by one lag.
    covariance = stationary_covariance(np.array([[[2.0, 0], [0, 3]]]))
    assert covariance.tolist() == [[2, 0, 0, 3], [0, 4.5, 0, 0], [0, 0, 2, 0], [3, 0, 0, 4.5]]


def test_a_new_stimulus_is_selected_for_as_long_as_it_is_attended(decoder, attending):
    predictions = list(decode(decoder, attending))
    assert set(commands_of(predictions)) == {"x"}
    assert len(commands_of(predictions)) >= 3
    assert set(predictions[100].probabilities) == {"rest", *"vwxyz"}
    assert predictions[-1].probabilities == {"rest": 1}


def test_a_score_owes_nothing_to_the_stimulus_or_to_other_flashes(decoder, attending):
    nameless = tuple(Marker(marker.time, "flash") for marker in attending.markers[::3])
    predictions = list(decode(decoder, replace(attending, markers=nameless)))
    expected = [flash.target for flash in flashes_of(decode(decoder, attending))][::3]
    assert [flash.target for flash in flashes_of(predictions)] == expected
    assert not commands_of(predictions)


def test_during_an_artefact_flashes_get_the_prior_and_nothing_is_selected(decoder, attending):
    samples = attending.samples.copy()
    span = slice(round(5 * attending.rate), round(12 * attending.rate))
    samples[:, span] += np.random.default_rng(0).normal(0, 100, samples[:, span].shape)
    predictions = list(decode(decoder, replace(attending, samples=samples)))
    flashes = flashes_of(predictions)
    assert [flash.time for flash in flashes] == pytest.approx([m.time for m in attending.markers])
    assert {flash.target for flash in flashes if 4.5 < flash.time < 12} == {decoder.prior_}
    assert not commands_of(p for p in predictions if 5 < p.time < 12.6)
    assert commands_of(p for p in predictions if p.time > 12.6)


def test_real_flashes_are_scored_better_than_by_shrinkage_lda(eeg_root):
    ours, theirs = [], []
    for subject in (6, 8, 9):
        seen, _, unseen, predictions = speller(eeg_root, subject)
        training, test = (
            cut_epochs([run], lambda r: Filter.band(0.5, 12, r.rate)(r.samples), np.arange(0, 0.7, 0.03))
            for run in (seen, unseen)
        )
        lda = LinearDiscriminantAnalysis("lsqr", "auto").fit(
            training.samples.reshape(900, -1), training.targets
        )
        theirs.append(roc_auc_score(test.targets, lda.decision_function(test.samples.reshape(900, -1))))
        ours.append(roc_auc_score(test.targets, [flash.target for flash in flashes_of(predictions)]))
    assert np.mean(ours) >= max(0.83, np.mean(theirs))


def test_real_probabilities_come_true_as_often_as_they_say(eeg_root):
    runs = [speller(eeg_root, subject)[2:] for subject in (6, 8, 9)]
    said = np.array([flash.target for _, predictions in runs for flash in flashes_of(predictions)])
    true = np.array([marker.is_target for run, _ in runs for marker in run.markers if marker.is_flash])
    for low, high in [(0, 0.1), (0.1, 0.3), (0.3, 0.6), (0.6, 1)]:
        within = (low < said) & (said <= high)
        assert true[within].mean() == pytest.approx(said[within].mean(), abs=0.1)


@pytest.mark.parametrize("subject", [8, 9])
def test_every_real_character_gets_a_right_selection_and_no_wrong_one(eeg_root, subject):
    _, _, unseen, predictions = speller(eeg_root, subject)
    characters = [marker for marker in unseen.markers if marker.name.startswith("selection")]
    assert len(characters) == 5
    for character in characters:
        start, end = character.time, character.time + character.duration + 2
        attended = {m.stimulus for m in unseen.markers if m.is_target and start <= m.time < end}
        assert set() < set(commands_of(p for p in predictions if start <= p.time < end)) <= attended


@pytest.mark.parametrize("subject", [6, 8, 9])
def test_real_eeg_selects_nothing_when_no_attended_stimulus_is_marked(eeg_root, subject):
    _, decoder, unseen, _ = speller(eeg_root, subject)
    ignored = tuple(marker for marker in unseen.markers if not marker.is_target)
    assert not commands_of(decode(decoder, replace(unseen, markers=ignored)))
