"""`neurochair reproduce`."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from neurochair.cli.tables import Table
from neurochair.core.files import require_file
from neurochair.evaluation import reproduction
from neurochair.evaluation.papers import Paper, paper_names

_COLUMNS = {
    "success": ("success", ".0%"),
    "path_ratio": ("path ratio", ".2f"),
    "time_s": ("time, s", ".0f"),
    "slow_s": ("at low speed, s", ".0f"),
    "wrong_speed_s": ("at wrong speed, s", ".0f"),
    "collisions": ("collisions", ".2f"),
    "itr": ("ITR, bit/min", ".1f"),
}


def run(arguments: Namespace) -> int:
    papers = {name: Paper.load(name) for name in arguments.paper or paper_names()}
    for paper in papers.values():
        for person in paper.recorded.people if arguments.data and paper.recorded else ():
            for file in (*person.train, *person.drive):
                require_file(arguments.data / file, "recording")
    for scheme, paper in papers.items():
        print(f"### {paper.citation}\n", flush=True)
        offline = reproduction.measure_offline(scheme, paper, arguments.trials)
        matches = (
            f"`{name}` {offline[name]:.1%} (paper: {theirs:.1%})" for name, theirs in paper.offline.items()
        )
        print(f"Offline accuracy on synthetic EEG: {', '.join(matches)}.\n")
        table = Table(("world", "EEG"), _COLUMNS)
        for world, (eeg, figures) in _rows(scheme, paper, fmean(offline.values()), arguments):
            table.add((f"`{world}`", eeg), figures)
        print()
    return 0


def _rows(
    scheme: str, paper: Paper, accuracy: float, arguments: Namespace
) -> Iterator[tuple[str, reproduction.Row]]:
    recorded, data, runs = paper.recorded if arguments.data else None, arguments.data, arguments.runs
    with tempfile.TemporaryDirectory(prefix="neurochair-") as folder:
        models = reproduction.train_people(recorded, data, Path(folder)) if recorded else []
        for world, reported in paper.worlds.items():
            yield world, ("**the paper**", reported)
            yield from (
                (world, row) for row in reproduction.synthetic_rows(scheme, paper, world, runs, accuracy)
            )
            if recorded:
                yield world, reproduction.recorded_row(scheme, recorded, world, runs, data, models)
