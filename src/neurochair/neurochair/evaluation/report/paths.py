"""The chair's path from above."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from neurochair.core.geometry import Pose
from neurochair.eeg.signal import Array
from neurochair.evaluation.report.building import draw_building
from neurochair.evaluation.report.drawing import QUIET, colour_of, label
from neurochair.evaluation.report.run import Run, Series
from neurochair.evaluation.report.stops import Stop
from neurochair.evaluation.report.timeline import MOST_NUMBERED, number_stop
from neurochair.evaluation.world_plot import INK, _draw_chair, _draw_goals, _draw_start, _floor_plan
from neurochair.navigation.building import Building
from neurochair.sim.bag_notes import Course

_SPACING = 0.02  # metres, or radians
_MOST_POINTS = 20_000
_LEAP = 0.5  # metres between two poses, which the chair did not drive: it was lost, or its pose was set


def trail_of(run: Run) -> Array:
    return _trail(run.motion)


def _trail(motion: Series) -> Array:
    """Rows of x, y, yaw and speed, without the poses at which nothing changed."""
    _, x, y, yaw, linear, _ = motion.columns
    steps = np.diff([x, y, np.unwrap(yaw)], prepend=np.c_[[x[0], y[0], yaw[0]]])
    way = np.cumsum(np.linalg.norm(steps, axis=0))
    _, kept = np.unique(way // max(_SPACING, way[-1] / _MOST_POINTS), return_index=True)
    return np.column_stack([x, y, yaw, np.abs(linear)])[[*kept, -1]]


def draw_path(run: Run, trail: Array, stops: Sequence[Stop]) -> Figure:
    figure, axes = _on_the_map(run.course, [trail]) if run.course else _among_returns(run, trail)
    if run.course:
        _draw_chair(axes, run.course.world, Pose(*trail[-1, :3]), facecolor="none", edgecolor=INK)
    _draw_trail(axes, trail)
    _number_stops(axes, run, run.motion, stops)
    return figure


def draw_located(run: Run, building: Building, stops: Sequence[Stop]) -> Figure:
    """In the map's frame, by the scheme's own localisation, and so by neither odometry nor the truth."""
    figure, axes = draw_building(building)
    if run.located:
        trail = _trail(run.located)
        axes.plot(*trail[0, :2], "o", color=INK, fillstyle="none", markersize=12, zorder=5)
        _draw_trail(axes, trail, _LEAP)
        _number_stops(axes, run, run.located, stops)
    return figure


def _draw_trail(axes: Axes, trail: Array, leap: float = np.inf) -> None:
    points = trail[:, :2]
    driven = np.linalg.norm(np.diff(points, axis=0), axis=1) < leap
    speeds = np.maximum(trail[:-1, 3], trail[1:, 3])[driven]
    line = LineCollection(list(np.stack([points[:-1], points[1:]], axis=1)[driven]), linewidths=3.5, zorder=4)
    line.set(array=speeds, cmap="viridis", norm=Normalize(0, speeds.max(initial=0.1)), capstyle="round")
    line.set_rasterized(len(speeds) > 300)
    axes.add_collection(line)
    bar = axes.figure.colorbar(line, cax=axes.inset_axes((1.03, 0.15, 0.025, 0.7)), label="speed (m/s)")
    bar.outline.set_visible(False)


def _number_stops(axes: Axes, run: Run, motion: Series, stops: Sequence[Stop]) -> None:
    sent, x, y, *_ = motion.columns
    times = run.when(sent)
    for number, stop in enumerate(stops[:MOST_NUMBERED], 1):
        number_stop(axes, number, stop, (np.interp(stop.start, times, x), np.interp(stop.start, times, y)))


def draw_paths(course: Course, trails: Mapping[int, tuple[str, Array]]) -> Figure:
    """Several runs in one world, each under its number in the comparison."""
    figure, axes = _on_the_map(course, [trail for _, trail in trails.values()], goals=False)
    for index, (name, trail) in trails.items():
        axes.plot(
            *trail[:, :2].T, color=colour_of("", index), linewidth=2, alpha=0.85, label=label(name), zorder=4
        )
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    return figure


def _on_the_map(course: Course, trails: Sequence[Array], *, goals: bool = True) -> tuple[Figure, Axes]:
    figure, axes = _floor_plan(course.world, [[Pose(*row[:3]) for row in trail] for trail in trails], "")
    legend = _draw_start(axes, course.world)
    if goals:
        legend += _draw_goals(axes, course.world, course.referee().outcome().goals)
        axes.legend(handles=legend, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return figure, axes


def _among_returns(run: Run, trail: Array) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7, 5.5))
    axes = figure.add_subplot(xlabel="x (m), by odometry", ylabel="y (m)")
    axes.set_aspect("equal", "datalim")
    axes.grid()
    axes.update_datalim([trail[:, :2].min(axis=0) - 0.5, trail[:, :2].max(axis=0) + 0.5])
    if run.surroundings.points:
        points = np.concatenate(run.surroundings.points)
        axes.plot(points.real, points.imag, ".", color=QUIET, markersize=1.5, rasterized=True, label="lidar")
    axes.plot(*trail[0, :2], "o", color=INK, fillstyle="none", markersize=10, label="start", zorder=5)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return figure, axes
