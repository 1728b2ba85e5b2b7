"""Calibration runs for a simulated person, cued as a real one would be."""

from collections.abc import Sequence

import numpy as np

from neurochair.calibration.stimuli import FLASH_INTERVAL, Flasher
from neurochair.decoders import decoder_class
from neurochair.decoders.base import Kind
from neurochair.eeg.intent import REACTION, RESTING, Brain, Intent
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Recording, Samples
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings


class CalibrationRun:
    """Records a brain while it follows cues."""

    def __init__(self, brain: Brain, seed: int, flash_interval: float = FLASH_INTERVAL) -> None:
        self.random = np.random.default_rng(seed)
        self._brain, self._flash_interval = brain, flash_interval
        self._flasher = Flasher(self.random)
        self._pieces: list[Samples] = []
        self._markers: list[Marker] = []
        self._count = 0
        self._intent = RESTING

    def mark(self, name: str, seconds: float) -> None:
        self._markers.append(Marker(self._count / self._brain.rate, name, seconds))

    def hold(self, intent: Intent, seconds: float, flashing: tuple[str, ...] = ()) -> None:
        """Ask for `intent` now. The person follows after their reaction time."""
        self._emit(min(REACTION, seconds), flashing)
        self._intent = intent
        # In pieces, so that blinks come at their usual pace.
        for piece in np.diff([*np.arange(REACTION, seconds, 0.5), seconds]):
            self._emit(float(piece), flashing)

    def trial(self, name: str, intent: Intent, seconds: float, flashing: tuple[str, ...] = ()) -> None:
        self.mark(name, seconds)
        self.hold(intent, seconds, flashing)

    def shuffled(self, names: Sequence[str], repeats: int) -> list[str]:
        return [names[i] for _ in range(repeats) for i in self.random.permutation(len(names))]

    def recording(self) -> Recording:
        brain, samples = self._brain, np.concatenate(self._pieces, axis=1)
        return Recording(
            samples, brain.channels, brain.rate, tuple(sorted(self._markers)), f"{brain.origin} EEG"
        )

    def _emit(self, seconds: float, flashing: tuple[str, ...]) -> None:
        count, rate = round(seconds * self._brain.rate), self._brain.rate
        flashes = self._flasher.show(
            flashing, self._count / rate, (self._count + count) / rate, self._flash_interval
        )
        self._pieces.append(self._brain.emit(self._intent, count, flashes))
        self._count += count
        for flash in flashes:
            answer = "target" if flash.stimulus == self._intent.attention else "nontarget"
            self._markers.append(Marker(flash.time, f"{answer}/{flash.stimulus}"))


def calibration_run(
    brain: Brain, kind: Kind, classes: Sequence[str], seed: int, repeats: int = 10
) -> Recording:
    """`repeats` trials of each class. For `p300` the classes are the stimuli, each attended in turn."""
    run = CalibrationRun(brain, seed)
    active = tuple(name for name in classes if name != REST)
    run.hold(RESTING, 3.0)
    for name in run.shuffled(active, repeats):
        if kind == "p300":
            intent = Intent(attention=name)
            run.hold(intent, 1.0)
            run.trial(f"selection/{name}", intent, 5 * len(active) * FLASH_INTERVAL, active)
        else:
            run.trial(REST, RESTING, run.random.uniform(3.5, 5.0))
            run.trial(name, Intent(imagery=name) if kind == "mi" else Intent(gaze=name), 4.0)
    run.hold(RESTING, 1.5)
    return run.recording()


def huang_run(brain: Brain, seed: int, repeats: int = 16) -> Recording:
    """Huang et al. (2012): T1 and T2. `go` holds the right hand through both; a turn lets go after T1."""
    run = CalibrationRun(brain, seed)
    run.hold(RESTING, 3.0)
    for name in run.shuffled(["go", "left", "right", REST, REST, REST], repeats):
        run.mark(name, 4.0)
        run.hold(Intent("right" if name == "go" else name), 1.5)
        run.hold(Intent("right") if name == "go" else RESTING, 2.5)
        run.hold(RESTING, 2.0)
    return run.recording()


def long_run(brain: Brain, stimuli: Sequence[str], seed: int, repeats: int = 15) -> Recording:
    """Long et al. (2012): the buttons flash in every trial. The first is attended while the limbs rest."""
    run = CalibrationRun(brain, seed)
    for name in run.shuffled(["left", "right", "feet", REST], repeats):
        run.hold(RESTING, 4.0)
        run.trial(name, Intent(attention=stimuli[0]) if name == REST else Intent(name), 4.0, tuple(stimuli))
    run.hold(RESTING, 1.5)
    return run.recording()


def gaze_run(brain: Brain, classes: Sequence[str], seed: int, repeats: int = 2) -> Recording:
    """A flicker shows in a few trials, and needs no rest between them."""
    run = CalibrationRun(brain, seed)
    run.hold(RESTING, 3.0)
    for name in run.shuffled(classes, repeats):
        run.trial(name, Intent(gaze=name), 4.0)
    return run.recording()


def su_run(brain: Brain, stimuli: Sequence[str], seed: int, repeats: int = 6) -> Recording:
    """Su et al. (2011): a selection is ten rounds, at a flash every 200 ms."""
    interval = 0.2
    run = CalibrationRun(brain, seed, interval)
    for name in run.shuffled(stimuli, repeats):
        run.hold(Intent(attention=name), 3.0)
        run.trial(
            f"selection/{name}", Intent(attention=name), 10 * len(stimuli) * interval - 0.01, tuple(stimuli)
        )
    run.hold(RESTING, 1.5)
    return run.recording()


def synthetic_calibration(
    decoder: str, classes: Sequence[str], strength: SyntheticSettings, seed: int
) -> Recording:
    """A run of the protocol that suits a decoder."""
    brain = SyntheticBrain(seed, strength)
    if decoder == "huang":
        return huang_run(brain, seed)
    if decoder == "ssvep":
        return gaze_run(brain, classes, seed)
    if decoder == "su-p300":
        return su_run(brain, classes, seed)
    if decoder == "long-speed":
        return long_run(brain, classes, seed)
    return calibration_run(brain, decoder_class(decoder).kind, classes, seed)
