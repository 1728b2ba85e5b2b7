"""Joins the chapters into one page that needs no other file, no network and no script."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from neurochair import __version__
from neurochair.bags.bag import Bag
from neurochair.core.errors import printable
from neurochair.core.files import write_whole
from neurochair.eeg.signal import Array
from neurochair.evaluation.report.chapter import Chapter
from neurochair.evaluation.report.charts import draw_comparison
from neurochair.evaluation.report.drawing import as_address, colour_of, house_style
from neurochair.evaluation.report.paths import draw_paths
from neurochair.evaluation.report.questions import SLOTS
from neurochair.evaluation.report.scoring import means
from neurochair.sim.bag_notes import Course

#: Each figure's title and unit, and its format, which is that of `drive` where that prints it.
INDICES = {
    "success": ("Success", "", ".0%"),
    "time_s": ("Time", "s", ".1f"),
    "commands": ("Commands", "", ".4g"),
    "path_m": ("Path", "m", ".2f"),
    "path_ratio": ("Path ratio", "", ".2f"),
    "collisions": ("Collisions", "", ".3g"),
    "slow_s": ("At low speed", "s", ".1f"),
    "wrong_speed_s": ("At wrong speed", "s", ".1f"),
}
_COMPARED = ("time_s", "commands", "path_ratio", "collisions")


def write_report(bags: Sequence[Path], page: Path, labels: Sequence[str] = ()) -> list[Chapter]:
    chapters = []
    with house_style():
        for path in bags:
            with Bag(path) as bag:
                chapters.append(Chapter(bag, labels))
        if len({chapter.name for chapter in chapters}) < len(chapters):
            for chapter in chapters:
                chapter.name = str(chapter.path)
        comparison = _compare(chapters) if len(chapters) > 1 else None

    pages = Environment(
        loader=PackageLoader(__name__.rpartition(".")[0]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"figure": in_figures, "plain": _plain}
    pages.globals |= {"indices": INDICES, "slots": SLOTS, "colour_of": colour_of, "version": __version__}
    text = pages.get_template("page.html").render(chapters=chapters, comparison=comparison)
    with write_whole(page) as partial:
        partial.write_text(text, encoding="utf-8", errors="replace")
    return chapters


def in_figures(value: float | None, key: str) -> str:
    """Rounded twice, as `drive` does, so that the last digit is the same."""
    _, unit, style = INDICES[key]
    if value is None:
        return "–"
    style = ".0f" if key == "commands" and value == round(value) else style
    return f"{round(value, 4):{style}} {unit}".strip()


def _plain(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(_plain, value))
    return printable(f"{value:.4g}" if isinstance(value, float) else str(value))


def _compare(chapters: Sequence[Chapter]) -> dict[str, Any]:
    figures = [chapter.score.figures for chapter in chapters]
    titles = {key: f"{title} ({unit})" if unit else title for key, (title, unit, _) in INDICES.items()}
    columns = {titles[key]: [each[key] for each in figures] for key in _COMPARED}
    # Two worlds may share a name, so they are told apart by their shape as well.
    worlds: dict[tuple[str, object], dict[int, tuple[str, Array]]] = defaultdict(dict)
    courses: dict[tuple[str, object], Course] = {}
    for index, chapter in enumerate(chapters):
        if chapter.course and chapter.trail is not None:
            world = chapter.course.world
            courses[world.name, world.obstacles] = chapter.course
            worlds[world.name, world.obstacles][index] = chapter.name, chapter.trail
    return {
        "means": means(figures),
        "bars": as_address(draw_comparison([chapter.name for chapter in chapters], columns)),
        "maps": [
            (key[0], as_address(draw_paths(courses[key], trails)))
            for key, trails in worlds.items()
            if len(trails) > 1
        ],
    }
