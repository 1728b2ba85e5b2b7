"""The plan by which our two schemes are measured on real EEG, and set beside the papers' schemes."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import NamedTuple, get_args

from neurochair.evaluation.batches import Batch, Figures, loaded_world, run_batch, summarise
from neurochair.evaluation.clenches import ClenchFigures, measure_clenches
from neurochair.evaluation.folds import (
    FLICKERS,
    HANDS,
    SPELLER,
    Fold,
    accuracy,
    people,
    train_model,
    with_feet,
)
from neurochair.evaluation.job_queue import Job, JobQueue
from neurochair.evaluation.stopping import Trial, run_trials, summarise_trials
from neurochair.evaluation.targets import APARTMENT, AT_REST, FIRST_SEED, SCRAMBLED, TARGETS, Run, plan
from neurochair.schemes import scheme_class
from neurochair.sim.task import Task, world_for

#: The imagery subjects for whom there is a target.
CLEAR = ("01", "07", "12", "15")

_PARTNERS = {"ssvep": "12", "p300": "08"}  # who lend a hybrid scheme its second signal, as in `reproduce`
_THREE_FLICKERS = "dong_three_flickers.yaml"
_CONDITIONS = {"noise, drift, walker": "noisy_with_walker.yaml", "": ""}

Persons = Sequence[Sequence[Fold]]


class Point(NamedTuple):
    """One person's arrivals under one scheme."""

    scheme: str
    signal: str
    accuracy: float
    success: float


class Assessment:
    """What is finished stays in `folder`, and is not done again. `destinations` also drives in `maps`.

    Our schemes have the human pilot. The papers' have the ideal one, as in `reproduce`.
    """

    def __init__(self, root: Path, folder: Path, runs: int, maps: Sequence[Path] = ()) -> None:
        self._root, self._runs = root, runs
        self._hands, self._flickers, self._spellers = (people(b, root) for b in (HANDS, FLICKERS, SPELLER))
        # Every run takes its turn where there is a target. Others drive with their last.
        self.groups = {
            "SSVEP": self._flickers,
            "imagery": [folds for folds in self._hands if folds[0].person in CLEAR],
            "imagery, others": [folds[-1:] for folds in self._hands if folds[0].person not in CLEAR],
            "P300": [folds[-1:] for folds in self._spellers],
        }
        for file in maps:  # A bad one is refused now, and not after minutes of driving.
            Task.load(world_for(loaded_world(str(file)), "destinations"), "destinations")
        self._plans = {scheme: plan(scheme, self.groups, maps, runs) for scheme in TARGETS}
        data = [
            *root.glob("*/*/*.edf"),
            *(file for own in {m.parent for m in maps} for file in own.iterdir()),
        ]
        self._queue = JobQueue(folder, filter(Path.is_file, data))

    def prepare(self, parts: Collection[str], schemes: Collection[str] = TARGETS) -> None:
        """Make all the runs of these parts of `assess` in one queue, so that no core waits for a table."""
        braking = [*self.groups["SSVEP"], *self.groups["imagery"]]
        jobs: dict[str, Callable[[], list[Job]]] = {
            "targets": lambda: _drives(*(row for scheme in schemes for row in self._plans[scheme].values())),
            "people": lambda: _drives(*self._plans["shared"].values()),
            "brake": lambda: [job for trial in get_args(Trial) for job in self._trials(trial, braking)],
            "elsewhere": lambda: _drives(*self._elsewhere().values()),
            "dong": lambda: _drives(self._beside_dong()),
            "plot": lambda: _drives(self._papers(), *(self._plans["shared"][group] for group in self.groups)),
        }
        wanted = [job for part, make in jobs.items() if part in parts for job in make()]
        # A world's runs come together, so that a worker builds its routes once.
        self._results(sorted(wanted, key=lambda job: _batch_of(job).world))
        if "people" in parts or "plot" in parts:
            self._mean_accuracy([folds for persons in self.groups.values() for folds in persons])

    def targets(self, scheme: str) -> dict[str, list[Run]]:
        """The runs of each group of people, and of each control."""
        return {
            row: [Run(*run) for run in zip(batches, self._drive(batches), strict=True)]
            for row, batches in self._plans[scheme].items()
            if batches
        }

    def in_the_apartment(self, persons: Persons) -> Figures:
        """Under `shared`, for one person or several. Collisions count in scrambled and resting runs too."""
        driven, scrambled, resting = (
            self._shared_runs(persons, rows) for rows in (self.groups, [SCRAMBLED], [AT_REST])
        )
        return summarise(driven) | {
            "accuracy": self._mean_accuracy(persons),
            "collisions": summarise([*driven, *scrambled, *resting])["collisions"],
            "scrambled": summarise(scrambled)["success"],
            "rest_m": max(run["path_m"] for run in resting),
        }

    def stopping(self, persons: Persons) -> Figures:
        """For one person, or for several together."""
        return summarise_trials(*(self._results(self._trials(trial, persons)) for trial in get_args(Trial)))

    def elsewhere(self) -> Iterator[tuple[tuple[str, str, str], Figures]]:
        """Titles: world, conditions, EEG."""
        for titles, batches in self._elsewhere().items():
            yield titles, summarise(self._drive(batches))

    def beside_dong(self) -> Iterator[tuple[str, Figures]]:
        for batch in self._beside_dong():
            yield batch.scheme, summarise(self._drive([batch]))

    def points(self) -> Iterator[Point]:
        """Each scheme in its own arena."""
        for name, groups in {"imagery": ("imagery", "imagery, others"), "SSVEP": ("SSVEP",)}.items():
            for folds in (folds for group in groups for folds in self.groups[group]):
                success = summarise(self._shared_runs([folds], groups))["success"]
                yield Point("shared", name, self._mean_accuracy([folds]), success)
        yield from self.paper_points()

    def paper_points(self) -> Iterator[Point]:
        for batch in self._papers():
            success = summarise(self._drive([batch]))["success"]
            yield Point(batch.scheme, "imagery", self._accuracies(batch.folds[:1])[0], success)

    def clenches(self) -> ClenchFigures:
        figures: ClenchFigures = self._queue.results([Job(_clenches, (self._root,))])[0]
        return figures

    def _shared_runs(self, persons: Persons, rows: Iterable[str]) -> list[Figures]:
        names = {(folds[0].decoder, folds[0].person) for folds in persons}
        batches = (batch for row in rows for batch in self._plans["shared"][row])
        return self._drive([b for b in batches if (b.folds[0].decoder, b.folds[0].person) in names])

    def _trials(self, trial: Trial, persons: Persons) -> list[Job]:
        """Each person's recordings take turns."""
        world = APARTMENT if trial == "rest" else "obstacles"
        count = {"brake": self._runs, "artefact": self._few, "rest": 2 * self._runs}[trial]
        jobs = []
        for folds in persons:
            for turn, fold in zip(range(count), cycle(folds)):
                batch = self._batch("shared", fold, runs=count)
                batch = replace(batch, world=world, seeds=batch.seeds[turn : turn + 1], pace="human")
                jobs.append(Job(run_trials, (batch, trial)))
        return jobs

    def _elsewhere(self) -> dict[tuple[str, str, str], list[Batch]]:
        """Each run has the next person, and among flats the next layout."""
        crowded, _ = _CONDITIONS
        return {
            (world, conditions, group): [
                Batch(
                    "shared",
                    f"flat:{seed}" if world == "flat" else world,
                    (folds[-1],),
                    range(seed, seed + 1),
                    config=_CONDITIONS[conditions],
                    pace="human",
                )
                for seed, folds in zip(range(FIRST_SEED, FIRST_SEED + runs), cycle(self.groups[group]))
            ]
            for world, conditions, runs in (
                (APARTMENT, crowded, self._runs),
                ("flat", "", 2 * self._runs),
                ("flat", crowded, 2 * self._runs),
                ("obstacles", "", self._few),
                ("obstacles", crowded, self._few),
            )
            for group in ("SSVEP", "imagery")
            if self.groups[group]
        }

    def _beside_dong(self) -> list[Batch]:
        """On Dong's course, with the same two models and the same recordings."""
        dong = self._paper_batch("dong", self._ranked()[0])
        return [dong, replace(dong, scheme="shared", config="", pace="human")]

    def _papers(self) -> list[Batch]:
        """A batch for each point. The hybrid schemes are slow, so they take every fourth person."""
        ranked = self._ranked()
        footed = [fold for fold in map(with_feet, ranked) if fold]
        casts = {"tanaka": ranked, "long": footed, "su": ranked[::4], "huang": footed, "dong": ranked[::4]}
        return [self._paper_batch(scheme, fold) for scheme, folds in casts.items() for fold in folds]

    @property
    def _few(self) -> int:
        """Runs of a kind that takes long."""
        return max(1, self._runs // 2)

    def _ranked(self) -> list[Fold]:
        lasts = [folds[-1] for folds in self._hands]
        return sorted(
            lasts, key=dict(zip(lasts, self._accuracies(lasts), strict=True)).__getitem__, reverse=True
        )

    def _batch(self, scheme: str, *folds: Fold, runs: int = 0) -> Batch:
        """Each person and run has seeds of their own, and so other draws of trials and destinations."""
        first = FIRST_SEED * int(folds[0].person + folds[0].drive[0].stem[-2:])
        return Batch(scheme, scheme_class(scheme).arena, folds, range(first, first + (runs or self._few)))

    def _paper_batch(self, scheme: str, fold: Fold) -> Batch:
        if scheme == "dong":
            return replace(self._batch(scheme, fold, _partner(self._flickers)), config=_THREE_FLICKERS)
        partners = [_partner(self._spellers)] if scheme in ("long", "su") else []
        return self._batch(scheme, fold, *partners, runs=self._runs)

    def _mean_accuracy(self, persons: Persons) -> float:
        return fmean(self._accuracies([fold for folds in persons for fold in folds]))

    def _accuracies(self, folds: Sequence[Fold]) -> list[float]:
        return self._queue.results([Job(accuracy, (fold,)) for fold in folds], "Scoring")

    def _drive(self, batches: Sequence[Batch]) -> list[Figures]:
        return self._results(_drives(batches))

    def _results(self, jobs: Sequence[Job]) -> list[Figures]:
        """The models come first, so that no two workers train the same one."""
        folds = (replace(fold, drive=()) for job in jobs for fold in _batch_of(job).folds)
        self._queue.results([Job(train_model, (fold,)) for fold in folds], "Training")
        return [run for runs in self._queue.results(jobs, "Driving") for run in runs]


def _drives(*rows: Iterable[Batch]) -> list[Job]:
    """A job for each run."""
    runs = (replace(b, seeds=range(seed, seed + 1)) for row in rows for b in row for seed in b.seeds)
    return [Job(run_batch, (run,)) for run in runs]


def _batch_of(job: Job) -> Batch:
    batch: Batch = job.arguments[0]
    return batch


def _clenches(root: Path, folder: Path) -> ClenchFigures:
    return measure_clenches(root)


def _partner(persons: Persons) -> Fold:
    lasts = [folds[-1] for folds in persons]
    return next((fold for fold in lasts if fold.person == _PARTNERS[fold.decoder]), lasts[-1])
