"""The runs by which `destinations` and `shared` are held to their targets, and the figures of those runs.

All have the human pilot, real EEG, lidar noise and odometry drift.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from neurochair.evaluation.batches import NOISY, Batch, Figures
from neurochair.evaluation.folds import Fold, with_long_rests
from neurochair.evaluation.intervals import Estimate, median, proportion

APARTMENT = "apartment"
SCRAMBLED, AT_REST = "scrambled", "at rest"
#: Lower seeds, of runs and of flats, were used while designing.
FIRST_SEED = 1000

#: For each scheme, the rows that have one.
TARGETS = {
    "destinations": {
        "SSVEP": "98% arrive; off in 20 s",
        "imagery": "90% arrive",
        "imagery, others": "4 of 9 mostly arrive",
        SCRAMBLED: "at most 5% arrive",
        AT_REST: "no motion",
    },
    "shared": {
        "SSVEP": "95% arrive",
        "imagery": "75% arrive",
        SCRAMBLED: "at most 5% arrive",
        AT_REST: "no motion",
    },
}

_REST_TIME = 120.0  # seconds for each person, times `runs`


class Run(NamedTuple):
    batch: Batch
    figures: Figures

    @property
    def fold(self) -> Fold:
        return self.batch.folds[0]


def maps_in(folder: Path) -> list[Path]:
    """The ROS maps that have their places beside them. That leaves out keep-out masks."""
    return [file for file in sorted(folder.glob("*.yaml")) if file.with_suffix(".places.yaml").is_file()]


def plan(
    scheme: str, groups: Mapping[str, Sequence[Sequence[Fold]]], maps: Sequence[Path], runs: int
) -> dict[str, list[Batch]]:
    """For each group of people and each control, batches of one run. More `runs` only add to them.

    A run that fails lasts to the time limit, so there are fewer of those that are likely to.
    """
    few, worlds = max(1, runs // 2), [APARTMENT]
    counts = {"SSVEP": runs, "imagery": runs, "imagery, others": few, "P300": runs}
    if scheme == "destinations":
        worlds = [world for file in maps for world in (APARTMENT, str(file))] or worlds
        # An odd count leaves no doubt whether a person arrives in most runs.
        counts = dict.fromkeys(counts, 2 * runs) | {"imagery, others": max(3, runs | 1)}
    folds = {group: [fold for own in persons for fold in own] for group, persons in groups.items()}
    lasts = [own[-1] for persons in groups.values() for own in persons]
    folds |= {SCRAMBLED: lasts, AT_REST: [with_long_rests(fold) for fold in lasts]}
    counts |= {SCRAMBLED: few, AT_REST: 1}
    rows = {
        row: list(_in_turn(scheme, folds[row], worlds, counts[row], FIRST_SEED * (1 + 1000 * number)))
        for number, row in enumerate(folds)
    }
    return rows | {
        SCRAMBLED: [replace(batch, pilot="scrambled") for batch in rows[SCRAMBLED]],
        AT_REST: [replace(batch, pilot="resting", rest_time=_REST_TIME * runs) for batch in rows[AT_REST]],
    }


def _in_turn(
    scheme: str, folds: Sequence[Fold], worlds: Sequence[str], runs: int, first_seed: int
) -> Iterator[Batch]:
    """Recordings take the worlds in turn. Each world's seeds count up, so its places take turns too."""
    visits: Counter[str] = Counter()
    stride = len(folds) | 1  # Odd, so that each recording alternates between the apartment and a map.
    for run, (number, fold) in product(range(runs), enumerate(folds)):
        world = worlds[(number + run * stride) % len(worlds)]
        seed = first_seed + 10_000 * worlds.index(world) + visits[world]
        visits[world] += 1
        yield Batch(scheme, world, (fold,), range(seed, seed + 1), config=NOISY, pace="human")


def by_setting(runs: Sequence[Run]) -> dict[str, Sequence[Run]]:
    """All of a row's runs come first. If they were in both the apartment and maps, each share follows."""
    parts = split(runs, lambda run: APARTMENT if run.batch.world == APARTMENT else "maps")
    return ({"apartment and maps": runs} if len(parts) > 1 else {}) | dict(sorted(parts.items()))


def split(runs: Iterable[Run], key: Callable[[Run], str]) -> dict[str, list[Run]]:
    parts = defaultdict(list)
    for run in runs:
        parts[key(run)].append(run)
    return dict(parts)


def measure(runs: Sequence[Run]) -> dict[str, float | Estimate]:
    """The figures of a row. Those that say nothing of a driver at rest, who has no goal, are left out."""
    people = split(runs, lambda run: f"{run.fold.decoder} {run.fold.person}").values()

    def each(key: str) -> list[list[float]]:
        return [[run.figures[key] for run in own] for own in people]

    figures: dict[str, float | Estimate] = {
        "people": len(people),
        "runs": len(runs),
        "set_off": proportion(each("set_off")),
        "collisions": sum(run.figures["collisions"] for run in runs),
        "distinct_min": _distinct_seconds(runs) / 60,
        "played_min": sum(run.figures["time_s"] for run in runs) / 60,
    }
    if runs[0].batch.pilot == "resting":
        return figures | {"furthest_m": max(run.figures["path_m"] for run in runs)}
    figures |= {
        "success": proportion(each("success")),
        "mostly_arrive": sum(fmean(own) > 0.5 for own in each("success")),
        "set_off_s": median(each("set_off_s")),
    }
    return figures | {
        key: proportion(each(key)) for key in ("wrong_start", "wrong_end") if key in runs[0].figures
    }


def _distinct_seconds(runs: Sequence[Run]) -> float:
    """An upper bound: each recording counts with its trials, or with the time played from it if less."""
    recordings = split(runs, lambda run: str(run.fold.drive[0])).values()
    return sum(min(own[0].figures["recorded_s"], sum(r.figures["time_s"] for r in own)) for own in recordings)
