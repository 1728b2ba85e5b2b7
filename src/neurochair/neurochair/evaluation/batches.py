"""Batches of closed-loop runs on real EEG, and their summary metrics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from statistics import fmean
from typing import Literal

from neurochair.bags.reading import read_recording
from neurochair.core.geometry import STOP
from neurochair.core.resources import share
from neurochair.decoders.base import TICK
from neurochair.decoders.model import load_model
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import REST
from neurochair.evaluation.folds import Fold, labels_for
from neurochair.schemes.destinations.offers import option_name
from neurochair.schemes.fusion import ARTEFACT, Decision
from neurochair.schemes.selection.scheme import MOVING
from neurochair.sim.closed_loop import run_once
from neurochair.sim.pilot.pace import Pace
from neurochair.sim.pilot.pilot import Pilot
from neurochair.sim.pilot.strategies.base import Strategy, View
from neurochair.sim.referee import WRONG_WAY
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.world import World, load_world

REST_TIME = 600.0  # seconds
NOISY = "noisy.yaml"

Figures = dict[str, float]

# A worker meets the same files in many batches.
loaded_world = lru_cache(8)(load_world)
_loaded_model = lru_cache(64)(load_model)
_loaded_recording = lru_cache(64)(read_recording)


@dataclass(frozen=True)
class Batch:
    """With several `folds`, one for each kind of signal, the EEG is composite. `config` is a bundled file."""

    scheme: str
    world: str
    folds: tuple[Fold, ...]
    seeds: range
    pilot: Literal["driving", "scrambled", "resting"] = "driving"
    config: str = ""
    pace: Pace = "ideal"
    rest_time: float = REST_TIME


def options_for(batch: Batch, folder: Path) -> Options:
    return Options(
        batch.scheme,
        batch.world,
        [_loaded_model(fold.model(folder)) for fold in batch.folds],
        [_loaded_recording(file, labels_for(batch.folds)) for fold in batch.folds for file in fold.drive],
        scramble=batch.pilot == "scrambled",
        config=str(share("config", batch.config)) if batch.config else "",
        pilot=batch.pace,
    )


def run_batch(batch: Batch, folder: Path) -> list[Figures]:
    options, world = options_for(batch, folder), loaded_world(batch.world)
    resting = batch.pilot == "resting"
    scenario = AtRest(options, world, batch.rest_time) if resting else Scenario(options, world)
    classes = [REST, *(() if resting else (name for own in scenario.lineup.needs.values() for name in own))]
    recorded = sum(_recorded_seconds(fold, classes) for fold in batch.folds)
    runs = []
    for seed in batch.seeds:
        tally = Tally()
        outcome = run_once(scenario, seed, tally.see)
        keys = ("success", "time_s", "path_m", "path_ratio", "commands", "collisions")
        figures = {key: float(getattr(outcome, key)) for key in keys} | tally.figures
        figures |= {"wrong_end": float(outcome.ending == WRONG_WAY), "recorded_s": recorded}
        if scenario.lineup.scheme.maps:  # Only then is a choice a place.
            figures["wrong_start"] = float(bool(tally.bound_for - {*map(option_name, outcome.goals)}))
        runs.append(figures)
    return runs


def _recorded_seconds(fold: Fold, classes: Sequence[str]) -> float:
    """Of the EEG that the pilot draws on: the trials of these classes, or all that lies between flashes."""
    seconds = 0.0
    for recording in (_loaded_recording(file, fold.labels) for file in fold.drive):
        if flashes := [marker.time for marker in recording.markers if marker.is_flash]:
            seconds += flashes[-1] - flashes[0]
        else:
            seconds += sum(trial.duration for trial in recording.trials(classes))
    return seconds


def summarise(runs: Sequence[Figures]) -> Figures:
    """Collisions are a total. Means are of the runs that arrived, as in the papers.

    `false_brakes` are for each minute under way. The few that the pilot meant count too, as do artefacts.
    """
    arrived = [run for run in runs if run["success"]]
    keys = ("time_s", "path_ratio", "commands", "questions") if arrived else ()
    figures = {key: fmean(run[key] for run in arrived) for key in keys if arrived[0][key]}
    if moving := sum(run.get("moving_s", 0) for run in runs):
        figures["false_brakes"] = 60 * sum(run["stops"] for run in runs) / moving
    return figures | {
        "runs": len(runs),
        "success": len(arrived) / len(runs),
        "collisions": sum(run["collisions"] for run in runs),
    }


class AtRest(Scenario):
    """The driver wants nothing, for so many `seconds`."""

    def __init__(self, options: Options, world: World | None = None, seconds: float = REST_TIME) -> None:
        super().__init__(options, world)
        self.task = self.task.model_copy(update={"time_limit": seconds})

    def pilot(self, seed: int) -> Pilot:
        return Pilot(super().pilot(seed).brain, _Idler(self.lineup.scheme.settings), seed)


class _Idler(Strategy):
    def intend(self, view: View) -> Intent:
        return RESTING

    def repertoire(self) -> Sequence[Intent]:
        return [RESTING]


class Tally:
    """Counts the questions shown, the time under way, and the stops that cut a leg short.

    `set_off_s` runs from arming until the scheme first asks for motion, and is infinite if it never does.
    """

    def __init__(self) -> None:
        self.figures = dict.fromkeys(("questions", "moving_s", "stops", "set_off"), 0.0)
        self.figures["set_off_s"] = math.inf
        #: The names of the options that the chair has set off for.
        self.bound_for: set[str] = set()
        self._question = 0
        self._armed_at = math.inf

    def see(self, decision: Decision) -> None:
        if not decision.arming:
            return
        action, screen, time = decision.action, decision.action.screen, decision.seen.time
        self._armed_at = min(self._armed_at, time)
        if screen.question not in {0, self._question} and screen.state != MOVING:
            self._question = screen.question
            self.figures["questions"] += 1
        if action.velocity != STOP and not self.figures["set_off"]:
            self.figures |= {"set_off": 1.0, "set_off_s": time - self._armed_at}
        if screen.state == MOVING:
            self.figures["moving_s"] += TICK
            self.bound_for.update(choice.name for choice in screen.choices[:1])
        self.figures["stops"] += bool({"brake", ARTEFACT} & {*action.commands})
