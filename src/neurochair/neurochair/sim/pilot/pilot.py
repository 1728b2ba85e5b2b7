"""The pilot closes the loop: a view goes in, and only EEG and the monitor's markers come out."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from neurochair.calibration.stimuli import Flasher, Metronome
from neurochair.eeg.intent import REACTION, RESTING, Brain, Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.sim.pilot.pace import HumanPace, Pace
from neurochair.sim.pilot.strategies.base import Strategy, View

_SETTLING = 5.0  # seconds of rest at the start, as a person would be asked for
_SCRAMBLED_HOLD = 4.0  # seconds, about a trial of calibration


class Pilot:
    def __init__(
        self, brain: Brain, strategy: Strategy, seed: int, *, scramble: bool = False, pace: Pace = "ideal"
    ) -> None:
        self.brain = brain
        self._strategy = strategy
        self._scramble = scramble
        self._random = np.random.default_rng([seed, 1])
        self._flasher = Flasher(np.random.default_rng([seed, 2]))
        self._metronome = Metronome()
        self._human = HumanPace(np.random.default_rng([seed, 5])) if pace == "human" else None
        self._intent = RESTING
        self._forming: deque[tuple[float, Intent]] = deque()
        self._next_draw = _SETTLING
        self._emitted = 0

    def step(self, view: View) -> tuple[Chunk, list[Marker]]:
        """The EEG up to `view.time`, which counts from zero, and what was shown meanwhile."""
        rate, first = self.brain.rate, self._emitted
        self._emitted = max(first, math.ceil(round(view.time * rate, 6)))
        start, end = first / rate, self._emitted / rate
        while self._forming and self._forming[0][0] <= start + 0.5 / rate:
            self._intent = self._forming.popleft()[1]
        flashes = self._flasher.show(view.screen.flashing, start, end, view.screen.flash_interval)
        cues = self._metronome.show(view.screen.cueing, start, end)
        samples = self.brain.emit(self._intent, self._emitted - first, flashes)
        self._think(replace(view, cued_at=self._metronome.last))
        return Chunk(samples, self.brain.channels, rate, start, first), flashes + cues

    def _think(self, view: View) -> None:
        if not self._scramble:
            intent = self._strategy.intend(view) if view.time >= _SETTLING and view.ahead else RESTING
            if self._human:
                self._forming += self._human.schedule(view.screen, view.time, intent)
            else:
                self._forming.append((view.time + REACTION, intent))
        elif view.time >= self._next_draw:
            # On its own schedule and without the view, so not even the timing knows of the goal.
            choices = self._strategy.repertoire()
            self._forming.append((view.time, choices[int(self._random.integers(len(choices)))]))
            self._next_draw = view.time + _SCRAMBLED_HOLD
