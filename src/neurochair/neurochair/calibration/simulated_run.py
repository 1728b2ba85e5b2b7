"""Calibration runs of a simulated person, who follows the protocols in `protocols`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from neurochair.calibration.protocols import PROTOCOLS, ClassSet, Step, Trial
from neurochair.calibration.stimuli import FLASH_INTERVAL, Flasher
from neurochair.decoders import decoder_class
from neurochair.decoders.base import Kind
from neurochair.eeg.intent import REACTION, RESTING, Brain, Intent
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Recording, Samples
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from neurochair.schemes.su import SuSettings

_SHORT_PROTOCOLS = {"mi": "imagery", "p300": "p300", "ssvep": "ssvep"}
_LEAD_IN, _TAIL = 3.0, 1.5  # seconds of rest, for filters to settle and for the last epoch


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

    def trials(self, name: str, classes: ClassSet, repeats: int) -> Iterator[Trial]:
        """Those of the protocol `name`, `repeats` for each cue."""
        protocol = PROTOCOLS[name]
        for cue in self.shuffled(protocol.cues(classes), repeats):
            yield protocol.trial(cue, classes, self.random)

    def show(self, steps: Sequence[Step], buttons: tuple[str, ...] = ()) -> None:
        """A simulated person sees no pictures or words, so steps that differ only in those are one."""
        for step, alike in groupby(steps, lambda step: replace(step, seconds=0, picture="", words="")):
            seconds = sum(each.seconds for each in alike)
            if step.marker:
                self.mark(step.marker, step.marked)
            self.hold(step.intent, seconds, buttons if step.flash_interval else ())

    def follow(self, name: str, classes: ClassSet, repeats: int) -> Recording:
        for trial in self.trials(name, classes, repeats):
            self.show(trial, classes.buttons)
        self.hold(RESTING, _TAIL)
        return self.recording()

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
    """The short protocol, with `repeats` trials of each class. For `p300` the classes are the stimuli."""
    run, active = CalibrationRun(brain, seed), tuple(name for name in classes if name != REST)
    run.hold(RESTING, _LEAD_IN)
    return run.follow(_SHORT_PROTOCOLS[kind], ClassSet(active, active, active), repeats)


def huang_run(brain: Brain, seed: int, repeats: int = 16) -> Recording:
    """The pause follows each trial, as nobody has to read in it what comes next."""
    run = CalibrationRun(brain, seed)
    run.hold(RESTING, _LEAD_IN)
    for pause, *windows in run.trials("huang", ClassSet(), repeats):
        run.show([*windows, pause])
    return run.recording()


def long_run(brain: Brain, stimuli: Sequence[str], seed: int, repeats: int = 15) -> Recording:
    return CalibrationRun(brain, seed).follow("long", ClassSet(buttons=tuple(stimuli)), repeats)


def su_run(brain: Brain, stimuli: Sequence[str], seed: int, repeats: int = 6) -> Recording:
    """The two pauses around a selection are taken as one, before it."""
    classes = ClassSet(buttons=tuple(stimuli), flash_interval=SuSettings().flash_interval)
    run = CalibrationRun(brain, seed, classes.flash_interval)
    for before, selection, after in run.trials("su-p300", classes, repeats):
        run.show([after, before, selection], classes.buttons)
    run.hold(RESTING, _TAIL)
    return run.recording()


def gaze_run(brain: Brain, classes: Sequence[str], seed: int, repeats: int = 2) -> Recording:
    """The short SSVEP protocol without its pauses, which only a person needs. Rest may be a class."""
    run = CalibrationRun(brain, seed)
    run.hold(RESTING, _LEAD_IN)
    for _, look in run.trials("ssvep", ClassSet(flickers=tuple(classes)), repeats):
        run.show([look])
    return run.recording()


def synthetic_calibration(
    decoder: str, classes: Sequence[str], strength: SyntheticSettings, seed: int
) -> Recording:
    """One run for a decoder. Imagery decoders but Huang's get the short protocol, which suits any classes."""
    brain, flickers = SyntheticBrain(seed, strength), tuple(name for name in classes if name != REST)
    if decoder == "huang":
        return huang_run(brain, seed)
    if decoder == "ssvep":
        return gaze_run(brain, classes, seed)
    if decoder == "dong-ssvep":
        return CalibrationRun(brain, seed).follow(
            decoder, ClassSet(flickers=flickers), PROTOCOLS[decoder].repeats
        )
    if decoder == "su-p300":
        return su_run(brain, classes, seed)
    if decoder == "long-speed":
        return long_run(brain, classes, seed)
    kind = decoder_class(decoder).kind
    return calibration_run(brain, kind, classes, seed, 5 if kind == "p300" else 10)
