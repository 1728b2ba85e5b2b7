"""Batches of closed-loop runs on real EEG, and their summary metrics."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Literal

from neurochair.core.resources import share
from neurochair.decoders.base import TICK
from neurochair.eeg.intent import RESTING, Intent
from neurochair.evaluation.folds import Fold, labels_for
from neurochair.schemes.fusion import ARTEFACT, Decision
from neurochair.schemes.shared.scheme import MOVING
from neurochair.sim.closed_loop import run_once
from neurochair.sim.pilot.pilot import Pilot
from neurochair.sim.pilot.strategies.base import Strategy, View
from neurochair.sim.scenario import Options, Scenario

REST_TIME = 600.0  # seconds

Figures = dict[str, float]


@dataclass(frozen=True)
class Batch:
    """With several `folds`, one for each kind of signal, the EEG is composite. `config` is a bundled file."""

    scheme: str
    world: str
    folds: tuple[Fold, ...]
    seeds: range
    pilot: Literal["driving", "scrambled", "resting"] = "driving"
    config: str = ""


def options_for(batch: Batch, folder: Path) -> Options:
    return Options(
        batch.scheme,
        batch.world,
        [str(fold.model(folder)) for fold in batch.folds],
        [str(file) for fold in batch.folds for file in fold.drive],
        labels_for(batch.folds),
        scramble=batch.pilot == "scrambled",
        config=str(share("config", batch.config)) if batch.config else "",
    )


def run_batch(batch: Batch, folder: Path) -> list[Figures]:
    scenario = (AtRest if batch.pilot == "resting" else Scenario)(options_for(batch, folder))
    runs = []
    for seed in batch.seeds:
        tally = _Tally()
        outcome = run_once(scenario, seed, tally.see)
        keys = ("success", "time_s", "path_m", "path_ratio", "commands", "collisions")
        runs.append({key: float(getattr(outcome, key)) for key in keys} | tally.figures)
    return runs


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
    """The driver wants nothing, for ten minutes."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.task = self.task.model_copy(update={"time_limit": REST_TIME})

    def pilot(self, seed: int) -> Pilot:
        return Pilot(super().pilot(seed).brain, _Idler(self.lineup.scheme.settings), seed)


class _Idler(Strategy):
    def intend(self, view: View) -> Intent:
        return RESTING

    def repertoire(self) -> Sequence[Intent]:
        return [RESTING]


class _Tally:
    """Counts the questions shown, the time under way, and the stops that cut a leg short."""

    def __init__(self) -> None:
        self.figures = dict.fromkeys(("questions", "moving_s", "stops"), 0.0)
        self._signs: list[str] = []

    def see(self, decision: Decision) -> None:
        signs = [choice.selector for choice in decision.action.screen.choices]
        self.figures["questions"] += len(signs) > 2 and signs != self._signs
        self.figures["moving_s"] += TICK * (decision.action.screen.state == MOVING)
        self.figures["stops"] += bool({"brake", ARTEFACT} & {*decision.action.commands})
        self._signs = signs
