"""A world from above, with the paths that the chair took through it."""

import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.animation import PillowWriter
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Curve
from shapely.geometry.base import BaseGeometry

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import write_whole
from neurochair.core.geometry import Pose
from neurochair.sim.world import World

INK = "#263238"
FAINT = "#78858c"
PATH = "#1458c8"
GOAL: dict[str, Any] = {"facecolor": "#a9e3bf", "edgecolor": "#0b7a3b", "linewidth": 2.0}
FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "webp", "tif", "tiff", "eps", "gif")
FRAMES = 60  # of a GIF, evenly spaced along the path
MARGIN = 0.25  # m
GOAL_RADIUS = 0.2  # m, for a goal that is only a point.
LONGER_SIDE = 7.0  # inches

_NAME: dict[str, Any] = {
    "color": GOAL["edgecolor"],
    "fontsize": 8,
    "ha": "center",
    "va": "top",
    "bbox": {"facecolor": "white", "alpha": 0.85, "linewidth": 0, "pad": 1},
    "parse_math": False,  # A place's name may hold a dollar sign.
    "usetex": False,
    "zorder": 5,
}


def draw_paths(
    world: World, paths: Sequence[Sequence[Pose]], file: Path, title: str, goals: Sequence[str] = ()
) -> None:
    """Write the picture in the format that the suffix of `file` names. `goals` are places to highlight."""
    paths = [path for path in paths if len(path)]
    figure, axes = _floor_plan(world, paths, title)
    start, aims = _draw_start(axes, world), _draw_goals(axes, world, goals)
    scenery = set(axes.get_children())
    legend = [*start, *_draw_runs(axes, world, paths), *aims]
    scenery.add(
        axes.legend(handles=legend, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
    )
    if picture_format(file) != "gif":
        save(figure, file, dpi=150)
        return

    writer = PillowWriter(fps=12)
    with write_whole(file) as temporary, _any_script(), writer.saving(figure, temporary, dpi=80):
        # The last frame is held for a moment.
        for share in np.minimum(np.arange(1, 1.2 * FRAMES) / FRAMES, 1):
            for artist in set(axes.get_children()) - scenery:
                artist.remove()
            _draw_runs(axes, world, [path[: math.ceil(share * len(path))] for path in paths])
            writer.grab_frame()
            figure.set_layout_engine("none")


def picture_format(file: Path) -> str:
    suffix = file.suffix.lower().removeprefix(".") or "png"
    if suffix not in FORMATS:
        raise UserError(f"Cannot write {file}: '{suffix}' is no picture format. {suggest(suffix, FORMATS)}")
    return suffix


def save(figure: Figure, file: Path, dpi: int) -> None:
    with write_whole(file) as temporary, _any_script():
        figure.savefig(temporary, format=picture_format(file), dpi=dpi, bbox_inches="tight", pad_inches=0.2)


@contextmanager
def _any_script() -> Iterator[None]:
    """A place's name may be in a script that the font lacks."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _floor_plan(world: World, paths: Sequence[Sequence[Pose]], title: str) -> tuple[Figure, Axes]:
    ends = [world.chair.outline(path[-1]) for path in paths]
    points = [shapely.multipoints([pose.point for pose in path]) for path in paths]
    west, south, east, north = shapely.total_bounds([shapely.box(*world.bounds), *ends, *points])
    width, height = east - west + 2 * MARGIN, north - south + 2 * MARGIN
    scale = LONGER_SIDE / max(width, height)
    inches = max(width * scale + 0.8, 5.5)
    lines = [part for line in title.splitlines() for part in textwrap.wrap(line, int(inches * 10))]
    figure = Figure(figsize=(inches, height * scale + 1.1 + 0.22 * len(lines)), layout="constrained")
    figure.suptitle("\n".join(lines), color=INK, fontsize=12, parse_math=False, usetex=False)
    axes = figure.add_subplot(aspect="equal")
    axes.set(xlim=(west - MARGIN, east + MARGIN), ylim=(south - MARGIN, north + MARGIN))
    axes.set_xlabel("x (m)", color=FAINT)
    axes.set_ylabel("y (m)", color=FAINT)
    axes.tick_params(colors=FAINT, labelsize=9)
    axes.spines[:].set_visible(False)
    for marking in world.markings:
        paled = tuple(0.45 + 0.55 * channel for channel in marking.colour)
        _fill(axes, marking.outline, facecolor=paled, linewidth=0, zorder=0)
    for obstacle in sorted(world.obstacles, key=lambda obstacle: obstacle.heights[1]):
        _fill(axes, obstacle.outline, facecolor=obstacle.colour, edgecolor=INK, linewidth=0.8)
    return figure, axes


def _draw_start(axes: Axes, world: World) -> list[Artist]:
    style: dict[str, Any] = {"facecolor": "none", "edgecolor": INK, "linewidth": 1.2, "linestyle": "--"}
    _draw_chair(axes, world, world.start, **style)
    return [Patch(label="start", **style)]


def _draw_runs(axes: Axes, world: World, paths: Sequence[Sequence[Pose]]) -> list[Artist]:
    if not paths:
        return []
    opacity = max(len(paths) ** -0.5, 0.1)  # Well-trodden ways come out darker.
    lines = [[pose.point for pose in path] for path in paths]
    axes.add_collection(LineCollection(lines, colors=PATH, linewidths=2.2, alpha=opacity, zorder=4))
    fill = to_rgba(PATH, 0.2 if len(paths) == 1 else 0)  # Many fills would hide the floor.
    for path in paths:
        _draw_chair(axes, world, path[-1], facecolor=fill, edgecolor=to_rgba(PATH, opacity))
    return [
        Line2D([], [], color=PATH, linewidth=2.2, label="path" if len(paths) == 1 else f"{len(paths)} paths"),
        Patch(facecolor=fill, edgecolor=PATH, label="end"),
    ]


def _draw_goals(axes: Axes, world: World, goals: Sequence[str]) -> list[Artist]:
    for name in goals:
        place = world.place(name)
        if not place.outline.area:
            _fill(axes, place.outline.buffer(GOAL_RADIUS), zorder=2, **GOAL)
            axes.annotate(name, place.pose.point, (0, -9), textcoords="offset points", **_NAME)
            continue
        # A room's furniture stays in sight, and so does a goal that is itself a piece of furniture.
        solid = any(obstacle.name == name for obstacle in world.obstacles)
        _fill(axes, place.outline, zorder=2 if solid else 0.5, **GOAL)
    return [Patch(label="goal", **GOAL)] if goals else []


def _draw_chair(axes: Axes, world: World, pose: Pose, **style: Any) -> None:
    """The footprint, with an arrowhead that shows which way it faces."""
    _fill(axes, world.chair.outline(pose), zorder=3, **style)
    nose = world.chair.footprint.bounds[2]
    arrow = [pose.compose(Pose(x * nose, y * nose)).point for x, y in ((0.5, 0.25), (0.85, 0), (0.5, -0.25))]
    _fill(axes, shapely.Polygon(arrow), zorder=3, facecolor=style["edgecolor"], linewidth=0)


def _fill(axes: Axes, outline: BaseGeometry, **style: Any) -> None:
    # The normal form winds holes against their shells, which is how Matplotlib tells them apart.
    rings = shapely.get_rings(shapely.get_parts(outline.normalize()))
    curves = [Curve(shapely.get_coordinates(ring), closed=True) for ring in rings]
    axes.add_artist(PathPatch(Curve.make_compound_path(*curves), **style))
