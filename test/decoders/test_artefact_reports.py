"""From each default decoder's released model to the monitor: noise lasts, and a blink does not."""

from pathlib import Path

import numpy as np
import pytest

from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.model import load_model
from neurochair.decoders.streaming import blocks, decode
from neurochair.eeg.intent import RESTING
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticBrain
from neurochair.schemes.artefact_monitor import ArtefactMonitor

MODELS = Path(__file__).parent.parent / "released" / "models-1"


def watch(name, spoil):
    """The times at which the decoder reports an artefact, and those at which it has lasted."""
    decoder = load_model(MODELS / f"{name}.model", try_out=False).decoder
    brain = SyntheticBrain(1, channels=tuple(decoder.channels_))
    samples = brain.emit(RESTING, round(12 * brain.rate))
    spoil(samples, np.arange(samples.shape[1]) / brain.rate)
    said, monitor = list(decode(decoder, Recording(samples, brain.channels, brain.rate))), ArtefactMonitor()
    return [p.time for p in said if p.artefact], [p.time for p in said if monitor.update([p])]


@pytest.mark.parametrize("name", ["mi", "ssvep", "p300"])
def test_noise_on_one_electrode_has_lasted_within_a_second_and_a_half(name):
    def noise(samples, times):
        samples[0] += np.random.default_rng(0).normal(0, 60, len(times)) * (times > 5)

    _, lasting = watch(name, noise)
    assert 5 < lasting[0] < 6.5


@pytest.mark.parametrize("name", ["mi", "ssvep", "p300"])
@pytest.mark.parametrize("microvolts", [150, 400])
def test_blinks_never_last(name, microvolts):
    def blinks(samples, times):
        samples += microvolts * np.sin(np.pi * np.minimum((times + 1) % 3 / 0.3, 1)) ** 2

    reported, lasting = watch(name, blinks)
    assert not lasting
    assert reported or name != "p300"  # the others' bands lie above most of a blink


def muscle_reports(today):
    """For each tick of white noise whose amplitude in µV is given for each second. Calibration had 25 µV."""

    def noise(microvolts, seed):
        return np.random.default_rng(seed).normal(0, np.repeat(microvolts, 160))[None]

    band = (8.0, 30.0)
    usual = usual_levels([Recording(noise([25] * 20, 0), ("C3",), 160.0)], band)
    guard, reports = ArtefactGuard(usual, band, 160.0, 1.0), []
    for block in blocks(noise(today, 1), 160.0):
        guard.update(block)
        reports.append(guard.artefact == "muscle")
    return reports


def test_a_steady_muscle_tone_above_that_of_calibration_is_no_artefact():
    assert np.mean(muscle_reports([55] * 30)[30:]) < 0.1


def test_the_same_tone_is_one_when_it_comes_suddenly_and_stays_one():
    reports = muscle_reports([25] * 30 + [55] * 60)
    assert np.mean(reports[300:320]) > 0.8 < np.mean(reports[-100:])
