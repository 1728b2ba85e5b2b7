"""The plan by which `shared` is measured on real EEG, and set beside the papers' schemes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from joblib import Memory, Parallel, delayed

from neurochair.evaluation.batches import Batch, Figures, run_batch, summarise
from neurochair.evaluation.clenches import ClenchFigures, measure_clenches
from neurochair.evaluation.folds import (
    FLICKERS,
    HANDS,
    SPELLER,
    Fold,
    accuracy,
    people,
    with_feet,
    with_long_rests,
)
from neurochair.evaluation.stopping import Trial, run_trials, summarise_trials
from neurochair.schemes import scheme_class

#: The imagery subjects for whom there is a target.
CLEAR = ("01", "07", "12", "15")
#: Lower seeds, of runs and of flats, were used while designing.
FIRST_SEED = 1000

_PARTNERS = {"ssvep": "12", "p300": "08"}  # who lend a hybrid scheme its second signal, as in `reproduce`
_THREE_FLICKERS = "dong_three_flickers.yaml"
_CONDITIONS = {"noise, drift": "noisy.yaml", "noise, drift, walker": "noisy_with_walker.yaml", "": ""}


class Point(NamedTuple):
    """One person's arrivals under one scheme."""

    scheme: str
    signal: str
    accuracy: float
    success: float


class Assessment:
    """What is finished stays in `folder`, and is not done again."""

    def __init__(self, root: Path, folder: Path, runs: int) -> None:
        self._root, self._folder, self._runs = root, folder, runs
        self._memory = Memory(folder, verbose=0)
        self._hands, self._flickers, self._spellers = (people(b, root) for b in (HANDS, FLICKERS, SPELLER))
        # Every run takes its turn where there is a target. Others drive with their last.
        self.groups = {
            "SSVEP": self._flickers,
            "imagery": [folds for folds in self._hands if folds[0].person in CLEAR],
            "imagery, others": [folds[-1:] for folds in self._hands if folds[0].person not in CLEAR],
            "P300": [folds[-1:] for folds in self._spellers],
        }

    def in_the_apartment(self, persons: Sequence[Sequence[Fold]]) -> Figures:
        """For one person, or for several together. Collisions count in scrambled and resting runs too."""
        folds, lasts = [fold for own in persons for fold in own], [own[-1] for own in persons]
        driven = self._drive([self._batch("shared", fold, runs=self._runs) for fold in folds])
        scrambled = self._drive([replace(self._batch("shared", f), pilot="scrambled") for f in lasts])
        resting = self._drive(
            [replace(self._batch("shared", with_long_rests(f), runs=1), pilot="resting") for f in lasts]
        )
        return summarise(driven) | {
            "accuracy": fmean(map(self._accuracy, folds)),
            "collisions": summarise([*driven, *scrambled, *resting])["collisions"],
            "scrambled": summarise(scrambled)["success"],
            "rest_m": max(run["path_m"] for run in resting),
        }

    def stopping(self, persons: Sequence[Sequence[Fold]]) -> Figures:
        """For one person, or for several together. Their recordings take turns."""

        def tries(trial: Trial, world: str, count: int) -> list[Figures]:
            batches = []
            for folds in persons:
                for turn, fold in enumerate(folds):
                    batch = self._batch("shared", fold, runs=count)
                    batches.append(replace(batch, world=world, seeds=batch.seeds[turn :: len(folds)]))
            job = delayed(self._memory.cache(run_trials, ignore=["folder"]))
            return [
                each for own in Parallel(-1)(job(b, trial, self._folder) for b in batches) for each in own
            ]

        return summarise_trials(
            tries("brake", "obstacles", self._runs),
            tries("artefact", "obstacles", self._few),
            tries("rest", "apartment", 2 * self._runs),
        )

    def elsewhere(self) -> Iterator[tuple[tuple[str, str, str], Figures]]:
        """Each run has the next person, and among flats the next layout. Titles: world, conditions, EEG."""
        noisy, crowded, _ = _CONDITIONS
        for world, conditions, runs in (
            ("apartment", noisy, self._runs),
            ("apartment", crowded, self._runs),
            ("flat", "", 2 * self._runs),
            ("flat", crowded, 2 * self._runs),
            ("obstacles", "", self._few),
            ("obstacles", crowded, self._few),
        ):
            for group in (name for name in ("SSVEP", "imagery") if self.groups[name]):
                batches = [
                    Batch(
                        "shared",
                        f"flat:{seed}" if world == "flat" else world,
                        (folds[-1],),
                        range(seed, seed + 1),
                        config=_CONDITIONS[conditions],
                    )
                    for seed, folds in zip(range(FIRST_SEED, FIRST_SEED + runs), cycle(self.groups[group]))
                ]
                yield (world, conditions, group), summarise(self._drive(batches))

    def beside_dong(self) -> Iterator[tuple[str, Figures]]:
        """On Dong's course, with the same two models and the same recordings."""
        dong = self._paper_batch("dong", self._ranked()[0])
        for batch in (dong, replace(dong, scheme="shared", config="")):
            yield batch.scheme, summarise(self._drive([batch]))

    def points(self) -> Iterator[Point]:
        """Each scheme in its own arena. The hybrid ones are slow, so they take every fourth person."""
        for name, groups in {"imagery": ("imagery", "imagery, others"), "SSVEP": ("SSVEP",)}.items():
            for folds in (folds for group in groups for folds in self.groups[group]):
                figures = self.in_the_apartment([folds])
                yield Point("shared", name, figures["accuracy"], figures["success"])
        yield from self.paper_points()

    def paper_points(self) -> Iterator[Point]:
        ranked = self._ranked()
        footed = [fold for fold in map(with_feet, ranked) if fold]
        casts = {"tanaka": ranked, "long": footed, "su": ranked[::4], "huang": footed, "dong": ranked[::4]}
        for scheme, folds in casts.items():
            for fold in folds:
                runs = self._drive([self._paper_batch(scheme, fold)])
                yield Point(scheme, "imagery", self._accuracy(fold), summarise(runs)["success"])

    def clenches(self) -> ClenchFigures:
        figures: ClenchFigures = self._memory.cache(measure_clenches)(self._root)
        return figures

    @property
    def _few(self) -> int:
        """Runs of a kind that takes long."""
        return max(1, self._runs // 2)

    def _ranked(self) -> list[Fold]:
        return sorted((folds[-1] for folds in self._hands), key=self._accuracy, reverse=True)

    def _batch(self, scheme: str, *folds: Fold, runs: int = 0) -> Batch:
        """Each person and run has seeds of their own, and so other draws of trials and destinations."""
        first = FIRST_SEED * int(folds[0].person + folds[0].drive[0].stem[-2:])
        return Batch(scheme, scheme_class(scheme).arena, folds, range(first, first + (runs or self._few)))

    def _paper_batch(self, scheme: str, fold: Fold) -> Batch:
        if scheme == "dong":
            return replace(self._batch(scheme, fold, _partner(self._flickers)), config=_THREE_FLICKERS)
        partners = [_partner(self._spellers)] if scheme in ("long", "su") else []
        return self._batch(scheme, fold, *partners, runs=self._runs)

    def _accuracy(self, fold: Fold) -> float:
        return float(self._memory.cache(accuracy, ignore=["folder"])(fold, self._folder))

    def _drive(self, batches: Sequence[Batch]) -> list[Figures]:
        job = delayed(self._memory.cache(run_batch, ignore=["folder"]))
        return [run for runs in Parallel(-1)(job(b, self._folder) for b in batches) for run in runs]


def _partner(persons: Sequence[Sequence[Fold]]) -> Fold:
    lasts = [folds[-1] for folds in persons]
    return next((fold for fold in lasts if fold.person == _PARTNERS[fold.decoder]), lasts[-1])
