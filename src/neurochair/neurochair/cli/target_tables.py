"""What `neurochair assess` prints of the targets: a table of rows, one of people, and one of worlds."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median

from neurochair.cli.tables import Table
from neurochair.evaluation.targets import AT_REST, SCRAMBLED, TARGETS, Run, by_setting, measure, split

#: For each scheme, the runs of each row.
Results = Mapping[str, Mapping[str, Sequence[Run]]]

_TITLES = {"imagery": "imagery, the clearest", "P300": "P300 (composite)"}
_COLUMNS = {
    "people": ("people", ".0f"),
    "runs": ("runs", ".0f"),
    "success": ("arrived", ".0%"),
    "mostly_arrive": ("people who mostly arrive", ".0f"),
    "set_off": ("set off", ".0%"),
    "set_off_s": ("median to set off, s", ".0f"),
    "wrong_start": ("set off for a wrong place", ".0%"),
    "wrong_end": ("ended at one", ".0%"),
    "collisions": ("collisions", ".0f"),
    "furthest_m": ("furthest at rest, m", ".2f"),
    "distinct_min": ("distinct EEG, min", ".0f"),
    "played_min": ("played, min", ".0f"),
}
_COUNTS = {
    "runs": ("runs", ".0f"),
    "success": ("arrived", ".0f"),
    "set_off_s": ("median to set off, s", "s"),
    "time_s": ("median trip, s", ".0f"),
    "questions": ("questions", ".0f"),
    "wrong_start": ("set off for a wrong place", ".0f"),
    "wrong_end": ("ended at one", ".0f"),
    "collisions": ("collisions", ".0f"),
}
_METHOD = """
Every row has two more targets: no collision, and at most 2% of trips to a wrong place.
In brackets are 95% confidence intervals. Each spans both a bootstrap over people and the interval for
independent runs: Wilson's for a rate, and that from order statistics for a median. With few people even so
they may be too narrow. The time to set off counts from arming, and is ∞ in a run that never does.
Distinct EEG is at most the trials of the recordings that drove; the rest of what was played repeats them.
`shared` offers ways and not places, so only a trip's end tells that it was wrong.
"""


def print_targets(results: Results) -> None:
    print("The targets, with the human pilot on real EEG, lidar noise and odometry drift.\n")
    table = Table(("EEG", "scheme", "in", "target"), _COLUMNS)
    for scheme, rows in results.items():
        for row, runs in rows.items():
            target = TARGETS[scheme].get(row, "")
            for setting, own in by_setting(runs).items():
                table.add((_TITLES.get(row, row), f"`{scheme}`", setting, target), measure(own))
                target = ""  # It is set for all the row's runs together.
    print(_METHOD)

    driven = {
        (scheme, _TITLES.get(row, row)): runs
        for scheme, rows in results.items()
        for row, runs in rows.items()
        if row not in (SCRAMBLED, AT_REST)
    }
    print("By person. Trips and questions are medians of the runs that arrived.\n")
    table = Table(("EEG", "scheme", "subject"), _COUNTS)
    for (scheme, title), runs in driven.items():
        for person, own in split(runs, lambda run: run.fold.person).items():
            table.add((title, f"`{scheme}`", person), _counts(own))
    if "destinations" in results:
        print("\n`destinations` by world.\n")
        table = Table(("EEG", "world"), _COUNTS)
        for title, runs in ((key[1], runs) for key, runs in driven.items() if key[0] == "destinations"):
            for world, own in split(runs, lambda run: Path(run.batch.world).stem).items():
                table.add((title, f"`{world}`"), _counts(own))


def _counts(runs: Sequence[Run]) -> dict[str, float | str]:
    figures = [run.figures for run in runs]
    totals = (key for key in ("success", "wrong_start", "wrong_end", "collisions") if key in figures[0])
    counts: dict[str, float | str] = {key: sum(own[key] for own in figures) for key in totals}
    if arrived := [own for own in figures if own["success"]]:
        counts |= {key: median(own[key] for own in arrived) for key in ("time_s", "questions")}
    set_off = f"{median(own['set_off_s'] for own in figures):.0f}".replace("inf", "∞")
    return counts | {"runs": len(runs), "set_off_s": set_off}
