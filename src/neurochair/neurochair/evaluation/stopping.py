"""Trials of stopping under `shared`, in closed loop: the brake, an artefact, and a driver who only rests.

The pilot drives as usual, until it changes its mind. Times and distances are those of the true chair.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Literal

import numpy as np

from neurochair.eeg.intent import RESTING, Intent, intent_for
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.evaluation.batches import Batch, Figures, loaded_world, options_for
from neurochair.schemes.shared.scheme import HALT, MOVING
from neurochair.sim.closed_loop import run_once
from neurochair.sim.pilot.pace import READING, Pace
from neurochair.sim.pilot.pilot import Pilot
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.pilot.strategies.shared import SharedStrategy
from neurochair.sim.referee import Referee
from neurochair.sim.scenario import Options, Scenario

Trial = Literal["brake", "artefact", "rest"]

NOISE = 60.0  # µV RMS, white, on one electrode
REST_TIME = 60.0  # seconds

# Seconds into a leg, drawn evenly. A person has by then read which sign brakes, and needs only to react.
_ONSET = {"ideal": (0.5, 5.0), "human": (READING[1], 5.0)}
_ROLLING, _STANDING = 0.2, 0.01  # m/s; the second also in rad/s
_GIVE_UP = 30.0  # seconds
_TIME_LIMIT = 300.0  # seconds. Only a leg or two is needed, however long the course.


def run_trials(batch: Batch, trial: Trial, folder: Path) -> list[Figures]:
    """One try for each seed. A run in which the chair never got that far gives none."""
    scenario = _Trials(options_for(batch, folder), trial)
    tries = []
    for seed in batch.seeds:
        run_once(scenario, seed)
        tries += [scenario.driver.result] if scenario.driver.result else []
    return tries


def summarise_trials(
    brakes: Sequence[Figures], artefacts: Sequence[Figures], rests: Sequence[Figures]
) -> Figures:
    figures: Figures = {"brakes": len(brakes), "artefacts": len(artefacts), "rests": len(rests)}
    if times := [each["seconds"] for each in brakes]:
        figures |= {"brake_median_s": median(times), "brake_longest_s": max(times)}
    if artefacts:
        figures["artefact_m"] = max(each["metres"] for each in artefacts)
    if rests:
        figures["driven_on"] = sum(each["driven_on"] for each in rests)
    return figures


class _ChangingMind(SharedStrategy):
    """Drives until the trial's moment. Then it brakes or rests, and notes what the chair does."""

    def prepare(self, trial: Trial, onset: float) -> None:
        self.trial, self._onset = trial, onset
        self.began: float | None = None
        self.result: Figures = {}
        self._leg_began: float | None = None
        self._metres, self._place = 0.0, (0.0, 0.0)

    def intend(self, view: View) -> Intent:
        if self.began is None and self._is_due(view):
            self.began, self._place = view.time, view.pose.point
        if self.began is None:
            return super().intend(view)
        self._measure(view, view.time - self.began)
        stop = next((choice for choice in view.screen.choices if choice.name == HALT), None)
        return intent_for(stop.selector) if stop and self.trial == "brake" else RESTING

    def _is_due(self, view: View) -> bool:
        began = self._leg_began
        if view.screen.state != MOVING:
            self._leg_began = None
            return self.trial == "rest" and began is not None
        if began is None:
            self._leg_began = began = view.time
        return self.trial != "rest" and view.time - began >= self._onset and view.velocity.linear > _ROLLING

    def _measure(self, view: View, seconds: float) -> None:
        self._metres += view.pose.distance_to(self._place)
        self._place, moving = view.pose.point, view.screen.state == MOVING
        if self.trial == "rest":
            if moving or seconds >= REST_TIME:
                self.result = {"driven_on": float(moving)}
        elif (not moving and max(map(abs, view.velocity)) < _STANDING) or seconds >= _GIVE_UP:
            self.result = {"seconds": seconds, "metres": self._metres}


class _TrialPilot(Pilot):
    def __init__(self, usual: Pilot, driver: _ChangingMind, referee: Referee, seed: int, pace: Pace) -> None:
        super().__init__(usual.brain, driver, seed, pace=pace)
        self._driver, self._referee = driver, referee
        self._noise = np.random.default_rng([seed, 4])
        self._electrode = self._noise.integers(len(self.brain.channels))

    def step(self, view: View) -> tuple[Chunk, list[Marker]]:
        spoilt = self._driver.trial == "artefact" and self._driver.began is not None
        chunk, markers = super().step(view)
        if spoilt:
            samples = chunk.samples.copy()
            samples[self._electrode] += self._noise.normal(0, NOISE, len(chunk))
            chunk = replace(chunk, samples=samples)
        if self._driver.result:
            self._referee.ending = "finished the trial"
        return chunk, markers


class _Trials(Scenario):
    driver: _ChangingMind

    def __init__(self, options: Options, trial: Trial) -> None:
        super().__init__(options, loaded_world(options.world))
        self._trial = trial
        self.task = self.task.model_copy(update={"time_limit": _TIME_LIMIT})

    def pilot(self, seed: int) -> Pilot:
        self.driver = _ChangingMind(self.lineup.scheme.settings)
        self.driver.needs, pace = self.lineup.needs, self.options.pilot
        self.driver.prepare(self._trial, np.random.default_rng([seed, 3]).uniform(*_ONSET[pace]))
        self._referee = super().referee(seed)
        return _TrialPilot(super().pilot(seed), self.driver, self._referee, seed, pace)

    def referee(self, seed: int) -> Referee:
        """The one that this seed's pilot tells when the trial is over."""
        return self._referee
