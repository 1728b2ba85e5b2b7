"""Compares a replay's predictions, commands and velocities with the recorded ones."""

from dataclasses import dataclass, field
from typing import NamedTuple

from neurochair.decoders.streaming import Prediction

_ROUNDING = 1e-9  # Another computer's arithmetic may differ by this much.
_MOST_WAITING = 1000


class Difference(NamedTuple):
    """A tick at which the commands differ. `time` counts from the EEG's first sample."""

    time: float
    recorded: tuple[str, ...]
    replayed: tuple[str, ...]


@dataclass
class Agreement:
    """One decoder's predictions, paired by their time. Either of a pair may come first."""

    compared: int = 0
    differing: int = 0
    #: The largest difference in any probability.
    largest: float = 0.0
    _waiting: dict[tuple[float, bool], Prediction] = field(default_factory=dict, repr=False)

    def add(self, prediction: Prediction, *, replayed: bool) -> None:
        if (other := self._waiting.pop((prediction.time, not replayed), None)) is None:
            self._waiting[prediction.time, replayed] = prediction
            if len(self._waiting) > _MOST_WAITING:
                del self._waiting[next(iter(self._waiting))]
            return
        ours, theirs = _probabilities(prediction), _probabilities(other)
        gap = max((abs(ours.get(key, 0) - theirs.get(key, 0)) for key in ours | theirs), default=0.0)
        self.compared += 1
        self.differing += not (gap <= _ROUNDING and prediction.command == other.command)
        self.largest = max(self.largest, min(1.0, gap))


def _probabilities(prediction: Prediction) -> dict[object, float]:
    flashes = {(flash.time, flash.stimulus): flash.target for flash in prediction.flashes}
    return dict([*prediction.probabilities.items(), *flashes.items()])


@dataclass
class Comparison:
    ticks: int = 0
    recorded_commands: int = 0
    commands: int = 0
    differences: list[Difference] = field(default_factory=list)
    differing_velocities: int = 0
    decoders: dict[str, Agreement] = field(default_factory=dict)
    #: A sentence for each part of neurochair that decides otherwise than when the bag was made.
    changed: list[str] = field(default_factory=list)

    @property
    def differs(self) -> bool:
        predictions = any(agreement.differing for agreement in self.decoders.values())
        return bool(self.differences or self.differing_velocities or predictions)

    def add_commands(self, time: float, recorded: tuple[str, ...], replayed: tuple[str, ...]) -> None:
        self.recorded_commands += len(recorded)
        self.commands += len(replayed)
        if recorded != replayed:
            self.differences.append(Difference(round(time, 3), recorded, replayed))

    def add_velocities(self, recorded: tuple[float, float], replayed: tuple[float, float]) -> None:
        same = all(abs(ours - theirs) <= _ROUNDING for ours, theirs in zip(recorded, replayed, strict=True))
        self.differing_velocities += not same
