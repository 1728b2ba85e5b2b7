"""Synthetic EEG unless a test asks for `eeg_root`."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.decoders.mi import MotorImagery
from neurochair.decoders.model import load_model
from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording

RATE = 160
CHANNELS = ("C3", "Cz", "C4", "CP3", "CP4", "Fp1")
QUIETENED = {"left": [2, 4], "right": [0, 3], "feet": [1]}


def eeg(spans, seed=0, kept=0.35):
    """Spans of (class, seconds). During imagery, `kept` of the mu rhythm's amplitude is left."""
    random = np.random.default_rng(seed)
    ends = np.cumsum([seconds for _, seconds in spans])
    markers = tuple(Marker(float(end - s), name, s) for (name, s), end in zip(spans, ends, strict=True))
    shape = (len(CHANNELS), round(ends[-1] * RATE))
    rhythm = Filter.band(8, 13, RATE)(random.normal(0, 30, shape))
    for cue in markers:
        rhythm[
            QUIETENED.get(cue.name, []), round(cue.time * RATE) : round((cue.time + cue.duration) * RATE)
        ] *= kept
    return Recording((rhythm + random.normal(0, 4, shape)).astype(np.float32), CHANNELS, RATE, markers)


def cued(names=("left", "right"), each=6, **options):
    return eeg([span for name in names * each for span in (("rest", 4), (name, 4))], **options)


def commands(decoder, recording):
    return [(p.time, p.command) for p in decode(decoder, recording) if p.command]


def assert_decodes(decoder, recording):
    quality = measure([(recording, list(decode(decoder, recording)))], decoder.classes_)
    assert quality["hits"] >= 0.8
    assert quality["wrong"] == 0


@pytest.fixture(scope="module")
def model():
    return train("mi", [cued(each=10)], validate=False)


def test_only_motor_channels_are_used(model):
    assert set(model.decoder.channels_) == set(CHANNELS) - {"Fp1"}


def test_a_saved_model_decodes_at_another_rate_and_gain(model, tmp_path):
    model.save(tmp_path / "model")
    unseen = cued(each=3, seed=1)
    faster = replace(unseen, samples=1.7 * resample_poly(unseen.samples, 8, 5, axis=1), rate=256)
    assert_decodes(load_model(tmp_path / "model").decoder, faster)


def test_a_held_intent_repeats_to_its_end(model):
    said = commands(model.decoder, eeg([("rest", 8), ("left", 20)], seed=1))
    assert [name for time, name in said if time > 8.5] in (["left"] * 6, ["left"] * 7)


def test_the_budget_takes_effect_after_training():
    weak = train("mi", [cued(kept=0.7)], validate=False)
    rest = eeg([("rest", 180)], seed=1)
    few, many = (len(commands(weak.with_settings({"false_per_minute": b}).decoder, rest)) for b in (0.5, 6))
    assert few <= 3 < many <= 6 * 3 * 1.5


@pytest.mark.parametrize("gain", [0, 30])
def test_an_artefact_silences_commands_and_leaves_no_trace(model, gain):
    recording = eeg([("rest", 8), ("right", 20), ("rest", 6), ("left", 5)], seed=1)
    recording.samples[0, 12 * RATE : 28 * RATE] *= gain
    said = commands(model.decoder, recording)
    assert not [time for time, _ in said if 12.1 < time < 34]
    assert {name for time, name in said if time > 34} == {"left"}


def test_no_command_comes_during_the_warm_up(model):
    said = commands(model.decoder, eeg([("rest", 2), ("right", 6)], seed=1))
    assert said[0][0] > 2.9


def test_feet_from_runs_of_their_own_are_learnt():
    decoder = MotorImagery().fit([cued(), cued(("feet",), seed=1)])
    assert_decodes(decoder, cued(("feet", "left", "right"), each=2, seed=2))


def test_a_difference_between_runs_does_not_pass_for_feet():
    def shifted(recording):
        return replace(recording, samples=recording.samples * np.float32([[1], [0.5], [1], [1], [1], [1]]))

    decoder = MotorImagery().fit([cued(), shifted(cued(("feet",), each=12, seed=1, kept=1))])
    left, _, feet = np.linalg.norm(decoder.means_[1:], axis=1)
    assert feet < left / 4


def test_people_at_chance_get_few_commands_and_no_favoured_side():
    said, leanings = [], []
    for seed in range(10):
        decoder = MotorImagery().fit([cued(each=8, seed=seed, kept=1)])
        predictions = list(decode(decoder, eeg([("rest", 60)], seed=10 + seed)))
        said += [p.command for p in predictions if p.command]
        leanings.append(np.mean([p.probabilities["left"] - p.probabilities["right"] for p in predictions]))
    assert len(said) / 10 <= 1.5  # a minute
    assert abs(np.mean(leanings)) < 0.03


@pytest.mark.parametrize(
    "change",
    [
        lambda x: x[:5] - x[:5].mean(axis=0),
        lambda x: x[:5] * np.float32([[1], [0], [1], [1], [1]]),
        lambda x: x[[0, 0, 2, 3, 4]],
    ],
    ids=["average reference", "flat channel", "doubled channel"],
)
def test_a_deficient_montage_still_trains(change):
    seen, unseen = (
        replace(r, samples=change(r.samples), channels=CHANNELS[:5]) for r in (cued(), cued(each=3, seed=1))
    )
    assert_decodes(MotorImagery().fit([seen]), unseen)


def test_one_intent_and_rest_make_a_switch():
    assert_decodes(MotorImagery().fit([cued(("right",))]), cued(("right",), each=3, seed=1))


def test_unmarked_pauses_stand_in_for_rest(caplog):
    recording = cued()
    decoder = MotorImagery().fit([replace(recording, markers=recording.markers[1::2])])
    assert "pauses between trials" in caplog.text
    assert_decodes(decoder, cued(each=3, seed=1))


@pytest.mark.parametrize(
    ("recordings", "cause"),
    [
        (list, "at least one recording"),
        (lambda: [cued().pick(["C3", "Fp1"])], "Too few channels"),
        (lambda: [cued(each=2)], "Too few trials: 2 of 'left'"),
        (lambda: [eeg([("rest", 4)] * 6)], "only rest"),
        (lambda: [eeg([("left", 4), ("right", 4)] * 6)], "no 'rest' markers"),
        (lambda: [eeg([("left", 4), ("T0", 4)] * 6)], "no 'rest' markers"),
        (lambda: [eeg([("left", 1), ("rest", 4)] * 6)], "only 0 of 'left' last 1.5 s"),
        (lambda: [eeg([("left", 4)] * 6), eeg([("rest", 4)] * 6, seed=1)], "both 'left' and 'rest'"),
    ],
)
def test_unusable_calibration_is_refused_with_its_cause(recordings, cause):
    with pytest.raises(UserError, match=cause):
        MotorImagery().fit(recordings())


def real(root, subject, run):
    path = root / f"mi/eegmmidb/sub-{subject}_run-{run:02}.edf"
    return read_recording(path, ["T0=rest", "T1=left", "T2=right"])


def test_a_real_persons_first_commands_are_right(eeg_root):
    decoder = MotorImagery().fit([real(eeg_root, "07", run) for run in (4, 8)])
    unseen = real(eeg_root, "07", 12)
    quality = measure([(unseen, list(decode(decoder, unseen)))], decoder.classes_)
    assert quality["hits"] > 0.7
    assert quality["hits"] / (quality["hits"] + quality["wrong"]) > 0.9


@pytest.mark.parametrize("subject", ["01", "15"])
def test_real_rest_with_eyes_open_or_closed_keeps_to_the_budget(eeg_root, subject):
    model = train(
        "mi", [real(eeg_root, subject, run) for run in (4, 8)], {"false_per_minute": 2}, validate=False
    )
    said = Counter(
        name for run in (1, 2) for _, name in commands(model.decoder, real(eeg_root, subject, run))
    )
    assert said.total() <= 2 * 2
