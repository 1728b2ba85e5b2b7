"""P300 selection with dynamic stopping: from scored flashes to a selected stimulus."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field

from neurochair.decoders.base import Flash
from neurochair.decoders.flash_scores import FlashDecoder, log_likelihood_ratio
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Array

PAUSE = 1.0  # seconds without a flash, after which a panel has closed
_MISSED_ROUNDS = 3  # after which one stimulus has left a panel that goes on flashing
MOST_ROUNDS = 100  # whose scores are kept

_MEAN_REST = 10.0  # seconds
_MEAN_ATTENTION = 30.0
_LARGEST_STEP = 3.0  # log odds from one flash, so that no single outlier selects
_RECENT_FLASHES = 60
_CALIBRATION_WEIGHT = 5  # flashes


@dataclass
class Stimulus:
    """What is known of a stimulus since it began to flash."""

    since: float
    last_flash: int = 0  # its number among all flashes
    scores: deque[float] = field(default_factory=lambda: deque(maxlen=MOST_ROUNDS))
    evidence: float = 0.0


class Panel:
    """The stimuli that are flashing now. One that stops is forgotten, with all its evidence."""

    def __init__(self) -> None:
        self.stimuli: dict[str, Stimulus] = {}
        self._latest = -math.inf
        self._count = 0

    def update(self, markers: Iterable[Marker], now: float) -> None:
        for flash in markers:
            if flash.is_flash and flash.stimulus not in {"", REST}:
                self._close_if_paused(flash.time)
                self._latest = max(self._latest, flash.time)
                self._count += 1
                self.stimuli.setdefault(flash.stimulus, Stimulus(flash.time)).last_flash = self._count
        self._close_if_paused(now)
        oldest = self._count - _MISSED_ROUNDS * len(self.stimuli)
        self.stimuli = {name: its for name, its in self.stimuli.items() if its.last_flash >= oldest}

    def owner(self, flash: Marker) -> Stimulus | None:
        """The stimulus that a flash still counts for."""
        stimulus = self.stimuli.get(flash.stimulus)
        return stimulus if stimulus and flash.time >= stimulus.since else None

    def keep_scores(
        self, decoder: FlashDecoder, epochs: Iterable[tuple[Marker, Array | None]]
    ) -> tuple[Flash, ...]:
        """Score each flash, and add the score to its stimulus's, for a decoder that averages rounds."""
        flashes = []
        for flash, epoch in epochs:
            score = None if epoch is None else decoder.score(epoch)
            if score is not None and (owner := self.owner(flash)):
                owner.scores.append(score)
            flashes.append(decoder.scored(flash, score))
        return tuple(flashes)

    def _close_if_paused(self, now: float) -> None:
        if now - self._latest > PAUSE:
            self.stimuli = {}


class Selector:
    """A Shiryaev-Roberts test for each stimulus: has attention turned to it, at whatever moment?

    Evidence is in seconds. Each flash adds the time since the flash before, and multiplies by a likelihood
    ratio, whose mean is 1 if the stimulus is ignored. All ignored stimuli together thus gain at most a second
    each second, and a threshold of T seconds is passed falsely at most once in T seconds, however many
    stimuli flash and however fast. They do not compete, so a speller's row and column are both selected.
    """

    def __init__(self, panel: Panel, separation: float, false_per_minute: float) -> None:
        self._panel = panel
        self._separation = separation
        self._threshold = 60 / false_per_minute
        self._recent: deque[tuple[str, float]] = deque(maxlen=_RECENT_FLASHES)
        self._previous: float | None = None

    def add(self, flash: Marker, score: float | None) -> None:
        """A flash without a score only lets time pass."""
        elapsed = 0.0 if self._previous is None else max(0.0, flash.time - self._previous)
        self._previous = flash.time
        for stimulus in self._panel.stimuli.values():
            stimulus.evidence *= math.exp(-elapsed / _MEAN_ATTENTION)
        if score is None or not (owner := self._panel.owner(flash)):
            return
        step = log_likelihood_ratio(self._against_the_others(flash.stimulus, score), self._separation)
        gained = elapsed if elapsed <= PAUSE else 0.0
        owner.evidence = (owner.evidence + gained) * math.exp(min(step, _LARGEST_STEP))
        self._recent.append((flash.stimulus, score))

    def probabilities(self) -> dict[str, float]:
        weights = {REST: _MEAN_REST} | {name: its.evidence for name, its in self._panel.stimuli.items()}
        total = sum(weights.values())
        return {name: weight / total for name, weight in weights.items()}

    def select(self) -> str:
        """The stimulus that is sure, if any. Its evidence is spent: to repeat, it must be earned again."""
        stimuli = self._panel.stimuli
        best = max(stimuli, key=lambda name: stimuli[name].evidence, default="")
        if not best or stimuli[best].evidence < self._threshold:
            return ""
        stimuli[best].evidence = 0.0
        return best

    def _against_the_others(self, stimulus: str, score: float) -> float:
        """A z-score against the other stimuli's recent scores. It never raises a positive score."""
        others = [value for name, value in self._recent if name != stimulus]
        count = len(others) + _CALIBRATION_WEIGHT
        mean = sum(others) / count
        variance = (sum((value - mean) ** 2 for value in others) + _CALIBRATION_WEIGHT) / count
        return (score - max(mean, 0.0)) / math.sqrt(max(variance, 1.0))
