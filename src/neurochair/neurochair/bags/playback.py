"""The schedule on which the player publishes a bag's inputs, restamped to the present."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from neurochair.bags.bag import Bag, Entry
from neurochair.bags.contents import Safety
from neurochair.core.errors import UserError

#: No velocity and no command is among them.
INPUTS = ("eeg", "markers", "safety/status", "odom", "ground_truth", "scan", "scan_fused", "contacts")

_LEAD_IN = 0.6  # seconds of the bag before its first EEG, for the pose and safety's state
_PAUSE = 1.0  # seconds at each end of the bag, for the graph to catch up
_LONGEST_SILENCE = 5.0  # seconds


class Played(NamedTuple):
    #: Seconds after the one before.
    wait: float
    topic: str
    value: Any


class _Clock:
    """Moves stamps by whole seconds: to the present, or past those of the round before."""

    def __init__(self) -> None:
        self._shift: int | None = None
        self._newest = 0.0

    def restart(self) -> None:
        self._shift = None

    def __call__(self, stamp: float) -> float:
        if self._shift is None:
            self._shift = round(max(time.time(), self._newest + 2 * _PAUSE) - stamp)
        self._newest = max(self._newest, stamp + self._shift)
        return stamp + self._shift


class Playback:
    """`offset` counts from the first sample, as a report does. A `rate` of 1 is the pace of the recording."""

    def __init__(self, bag: Bag, offset: float = 0.0, rate: float = 1.0, *, loop: bool = False) -> None:
        bag.require(["eeg"], "a replay")
        self._bag, self._rate, self._loop = bag, rate, loop
        self._first = _chunk_at(bag, offset)
        self._eeg_clock, self._chair_clock = _Clock(), _Clock()
        if not bag.counts.get("safety/status"):
            bag.warn(f"{bag.path} has no messages on 'safety/status'. The chair counts as armed throughout.")

    def __iter__(self) -> Iterator[Played]:
        yield from self._round()
        while self._loop:
            # Being disarmed starts the scheme afresh.
            yield Played(_PAUSE, "safety/status", Safety("disarmed", "The replay starts again."))
            yield from self._round()
        yield Played(_PAUSE, "safety/status", Safety("disarmed", "The replay has ended."))

    def _round(self) -> Iterator[Played]:
        self._eeg_clock.restart()
        self._chair_clock.restart()
        self._eeg_clock(self._first.value.start)
        if not self._bag.counts.get("safety/status"):
            yield Played(_PAUSE, "safety/status", Safety("armed", ""))
        before, begun = self._first.received - _LEAD_IN, False
        for topic, received, _, value in self._bag.read(INPUTS, since=before):
            begun = begun or (topic == "eeg" and value.start == self._first.value.start)
            if begun or topic != "eeg":
                wait = min(max(received - before, 0.0), _LONGEST_SILENCE) / self._rate
                yield Played(wait, topic, self._restamped(topic, value))
                before = max(before, received)

    def _restamped(self, topic: str, value: Any) -> Any:
        match topic:
            case "eeg":
                return replace(value, start=self._eeg_clock(value.start))
            case "markers":
                return replace(value, time=self._eeg_clock(value.time))
            case "odom" | "ground_truth":
                return value._replace(time=self._chair_clock(value.time))
        return value


def _chunk_at(bag: Bag, offset: float) -> Entry:
    origin, seconds = math.nan, 0.0
    for entry in bag.read(["eeg"], "Seeking"):
        chunk = entry.value
        origin = chunk.start if math.isnan(origin) else origin
        if (seconds := chunk.start + len(chunk) / chunk.rate - origin) > offset:
            return entry
    raise UserError(f"{bag.path} holds {seconds:.1f} s of EEG. Give an offset below that, not {offset:g}.")
