from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt
from sklearn.svm import SVC

from neurochair.calibration.simulated_run import su_run
from neurochair.decoders.papers.su_cleaning import Cleaner
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings

STIMULI = tuple("abcde")


def run(seed, stimuli=STIMULI):
    return su_run(SyntheticBrain(seed, SyntheticSettings(p300=15)), stimuli, seed, repeats=1)


@pytest.fixture(scope="module")
def model():
    return train("su-p300", [run(1), run(2)], validate=False)


def selections(recording):
    return [marker for marker in recording.markers if marker.name.startswith("selection")]


def averaged_epochs(decoder, recording):
    """The paper's features, made afresh: a row for each stimulus of each selection, and its label."""
    clean = Cleaner(decoder.regression_, recording.rate)(recording.pick(decoder.channels_).samples)
    signal = sosfilt(butter(5, 15, fs=recording.rate, output="sos"), clean)
    rows, labels = [], []
    for selection in selections(recording):
        flashes = [m for m in recording.markers if m.is_flash and -0.01 < m.time - selection.time < 10]
        for name in STIMULI:
            onsets = [round(flash.time * 250) for flash in flashes if flash.stimulus == name]
            rows.append(np.mean([signal[:, i + 25 : i + 201 : 5].T for i in onsets], axis=0).ravel())
            labels.append(name == selection.stimulus)
    return np.array(rows), labels


def test_its_scores_agree_with_an_svm_on_the_papers_features(model):
    decoder = model.decoder
    features, labels = map(
        np.concatenate, zip(*(averaged_epochs(decoder, run(s)) for s in (1, 2)), strict=True)
    )
    unseen, _ = averaged_epochs(decoder, run(3))
    theirs = SVC(kernel="linear").fit(features, labels).decision_function(unseen)
    assert np.corrcoef(theirs, unseen @ decoder.weights_.ravel())[0, 1] > 0.9


def test_it_selects_once_when_the_tenth_round_is_complete_even_among_new_stimuli(model):
    unseen = run(3, tuple("vwxyz"))
    chosen = [p for p in decode(model.decoder, unseen) if p.command]
    assert [p.command for p in chosen] == [cue.stimulus for cue in selections(unseen)]
    for prediction, cue in zip(chosen, selections(unseen), strict=True):
        assert 0 <= prediction.time - (cue.time + 49 * 0.2 + 0.8) <= 0.11


def test_the_number_of_rounds_can_be_changed_after_training(model):
    decoder = model.with_settings({"rounds": 5}).decoder
    assert sum(bool(p.command) for p in decode(decoder, run(3).crop(0, 17))) == 2


def test_as_in_the_paper_it_selects_even_when_the_attended_stimulus_is_not_on_offer(model):
    unseen = run(3).crop(0, 17)
    ignored = replace(unseen, markers=tuple(m for m in unseen.markers if not m.is_target))
    assert sum(bool(p.command) for p in decode(model.decoder, ignored)) == 1
