import numpy as np
import pytest
from scipy.signal import welch

from neurochair.calibration.stimuli import Flasher
from neurochair.core.geometry import STOP, Pose
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from neurochair.schemes.base import Screen
from neurochair.sim.pilot.pilot import Pilot
from neurochair.sim.pilot.recorded_eeg import RecordedBrain, cut_stretches
from neurochair.sim.pilot.strategies.base import View


class Transparent:
    """A brain whose EEG is 1 while it intends anything."""

    channels, rate = ("C3",), 100.0

    def emit(self, intent, count, flashes=()):
        return np.full((1, count), intent != RESTING, np.float32)


class Wilful:
    def __init__(self, begins):
        self.begins = begins

    def intend(self, view):
        return Intent("left") if view.time >= self.begins else RESTING

    def repertoire(self):
        return RESTING, Intent("left")


def eeg_of(pilot):
    views = (View(tick / 10, Pose(), STOP, Screen(""), None, ["a step"]) for tick in range(1, 400))
    return np.hstack([pilot.step(view)[0].samples[0] for view in views])


def test_the_pilot_reacts_after_four_tenths_of_a_second():
    assert eeg_of(Pilot(Transparent(), Wilful(begins=10), seed=0)).argmax() == 1040


def test_scrambled_eeg_is_the_same_whatever_the_intent():
    one, other = (eeg_of(Pilot(Transparent(), Wilful(begins), 0, scramble=True)) for begins in (10, 25))
    assert np.array_equal(one, other)
    assert 0 < one.mean() < 1


def power(brain, intent, channel, low, high):
    samples = np.hstack([brain.emit(intent, 250) for _ in range(60)])
    frequencies, density = welch(samples[brain.channels.index(channel)], brain.rate, nperseg=500)
    return density[(frequencies >= low) & (frequencies <= high)].mean()


@pytest.mark.parametrize(("hand", "opposite", "same"), [("left", "C4", "C3"), ("right", "C3", "C4")])
def test_synthetic_imagery_quietens_the_opposite_side(hand, opposite, same):
    def share(channel, strength=None):
        imagining, resting = (
            power(SyntheticBrain(0, strength), i, channel, 8, 13) for i in (Intent(hand), RESTING)
        )
        return imagining / resting

    assert share(opposite) < 0.6
    assert share(same) == pytest.approx(1, abs=0.02)
    assert share(opposite, SyntheticSettings(erd=0)) == 1


def test_a_synthetic_flicker_shows_at_its_frequency_only():
    def gain(frequency):
        looking, away = (
            power(SyntheticBrain(0), i, "Oz", frequency, frequency) for i in (Intent(gaze="27Hz"), RESTING)
        )
        return looking / away

    assert gain(27) > 3
    assert gain(25) == pytest.approx(1, abs=0.05)


def test_a_synthetic_p300_follows_the_attended_flash_only():
    def response(stimulus):
        brain = SyntheticBrain(0)
        return brain.emit(Intent(attention="a"), 200, [Marker(0.1, f"flash/{stimulus}")])[
            brain.channels.index("Pz")
        ]

    difference = response("a") - response("b")
    assert difference.max() == pytest.approx(5, abs=0.1)
    assert difference.argmax() / 250 - 0.1 == pytest.approx(0.33, abs=0.06)


def test_every_stimulus_flashes_once_a_round_and_never_twice_running():
    shown = [flash.stimulus for flash in Flasher(np.random.default_rng(0)).show(tuple("abcde"), 0, 59.99)]
    assert all(sorted(shown[i : i + 5]) == list("abcde") for i in range(0, 500, 5))
    assert all(shown[i] != shown[i + 1] for i in range(499))


def tones(amplitudes):
    """Four-second trials, each class a 20 Hz tone of its own amplitude on a large offset."""
    names = list(amplitudes) * 5
    envelope = np.repeat([amplitudes[name] for name in names], 800)
    samples = envelope * np.sin(np.arange(len(envelope)) * np.pi / 5) + np.linspace(4000, 4500, len(envelope))
    markers = tuple(Marker(4 * i, name, 4) for i, name in enumerate(names))
    return Recording(samples[None].astype(np.float32), ("C3",), 200.0, markers)


def test_a_recorded_brain_plays_the_intended_class_with_no_step_at_the_joints():
    amplitudes = {"rest": 5, "left": 10, "right": 20}
    brain = RecordedBrain(cut_stretches([tones(amplitudes)], ["C3"], ["left", "right"], 200.0), seed=0)
    played = {name: np.hstack([brain.emit(Intent(name), 20) for _ in range(150)])[0] for name in amplitudes}
    for name, amplitude in amplitudes.items():
        assert played[name].std() * np.sqrt(2) == pytest.approx(amplitude, rel=0.05)
    assert np.abs(np.diff(np.hstack(list(played.values())))).max() < 20
