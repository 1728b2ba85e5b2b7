"""Lockstep: a simulated world waits for the graph, so that a slow computer slows it down and faults nothing.

Nodes say on `clock_limit` how far simulated time may run. Their watchdogs count that time, and so stay true.
"""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

#: Real seconds for which the world waits for a node. After that it goes on, and the watchdogs trip.
PATIENCE = 5.0

_AFTER_A_DEATH = 1.5  # simulated seconds without waiting: longer than any timeout
_SLOW, _PACE_PERIOD = 0.9, 5.0  # times real time, over so many real seconds


def siblings() -> set[str]:
    """The ids of the launcher's other processes. Empty where the system does not tell."""
    found: set[str] = set()
    for children in Path(f"/proc/{os.getppid()}/task").glob("*/children"):
        with suppress(OSError):
            found.update(children.read_text().split())
    return found


class Pacer:
    """Every `now` is on the steady clock, and every `time` is simulated."""

    #: Until the chair has first been armed, a process that ends is no loss: unneeded decoders leave.
    has_armed = False

    def __init__(self, processes: Callable[[], set[str]] = siblings) -> None:
        self._limits: dict[str, float] = {}
        self._waiting: dict[str, float] = {}  # since when the world has stood at each limit
        self._processes, self._alive = processes, processes()
        self._free_until = -math.inf

    def hear(self, node: str, limit: float) -> None:
        if limit != self._limits.get(node):
            self._limits[node] = limit
            self._waiting.pop(node, None)

    def limit(self, time: float, now: float) -> float:
        """The simulated time that the world may run to. Call it at every step."""
        before, self._alive = self._alive, self._processes()
        if self.has_armed and before - self._alive:  # A node that has ended is not worth waiting for.
            self._free_until = time + _AFTER_A_DEATH
        binding = [math.inf]
        for node, limit in self._limits.items():
            if time < self._free_until and time >= limit - 1e-6:
                self._waiting[node] = -math.inf
            if time < limit - 1e-6 or now - self._waiting.setdefault(node, now) < PATIENCE:
                binding.append(limit)
        return math.inf if time < self._free_until else min(binding)


class BacklogLimit:
    """Keeps the world within `lead` seconds of the EEG that has been decided on, so no queue can build up."""

    def __init__(self, lead: float) -> None:
        self._lead, self._offset = lead, math.inf

    def after(self, eeg_time: float, time: float) -> float:
        """The limit, once a tick of `eeg_time` has been decided at the simulated `time`."""
        # The least delay seen is how the two clocks differ. A far larger one is a break in the EEG's clock.
        delay = time - eeg_time
        self._offset = min(delay, self._offset) if delay < self._offset + 2 * self._lead else delay
        return eeg_time + self._offset + self._lead


class PaceWatch:
    """Tells, once, that a simulation is too slow for a person, who lives in real time."""

    def __init__(self) -> None:
        self._began: tuple[float, float] | None = None
        self._told = False

    def pause(self) -> None:
        self._began = None

    def check(self, time: float, now: float) -> str:
        then, began = self._began = self._began or (time, now)
        if self._told or now - began < _PACE_PERIOD:
            return ""
        self._began, pace = (time, now), (time - then) / (now - began)
        self._told = pace < _SLOW
        if not self._told:
            return ""
        return (
            f"The simulation runs at {pace:.2f} of real time, and the driver's EEG does not slow down with "
            "it, so the chair responds late and times are not comparable. Close other programs, or run "
            "Gazebo with headless:=true."
        )
