"""Evidence, commands, motion and stops on one time line."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from neurochair.eeg.signal import Array
from neurochair.evaluation.report.drawing import ALARM, CAUTION, COLOURS, QUIET, WIDTH, colour_of, label
from neurochair.evaluation.report.questions import Turn
from neurochair.evaluation.report.run import Run
from neurochair.evaluation.report.stops import GUARD, Stop
from neurochair.evaluation.world_plot import INK

MOST_NUMBERED = 60

_SECONDS_A_PAGE, _MOST_PAGES = 300, 6  # A longer run is drawn wider, to be scrolled.
_MOST_ROWS = 16
_NUMBERS_A_PAGE = 50
_SILENCE = 0.5  # seconds without a value, after which a line is broken
_DENSE = 3000  # points, above which a line is drawn as pixels


def pages_wide(run: Run) -> float:
    start, end = run.span
    return min(max((end - start) / _SECONDS_A_PAGE, 1.0), _MOST_PAGES)


def draw_timeline(run: Run, stops: Sequence[Stop], turns: Sequence[Turn] = ()) -> Figure:
    commands = _rows([(command.name, command.time) for command in run.commands])
    cues = _rows([(m.name, m.time) for m in run.markers if not m.is_flash])
    heights = {"stops": 0.3} | ({"cues": 0.2 + 0.16 * len(cues)} if cues else {})
    heights |= {"questions": 0.35} if turns else {}
    heights |= {kind: max(1.2, 0.16 * min(len(beliefs), 8)) for kind, beliefs in run.beliefs.items()}
    heights |= {"commands": 0.3 + 0.17 * len(commands)} | ({"m/s": 0.8, "rad/s": 0.8} if run.motion else {})
    figure = Figure(figsize=(WIDTH * pages_wide(run), sum(heights.values()) + 0.12 * len(heights) + 0.5))
    column = figure.subplots(len(heights), sharex=True, height_ratios=list(heights.values()))
    panels: dict[str, Axes] = dict(zip(heights, column, strict=True))

    for kind, beliefs in run.beliefs.items():
        for index, (name, series) in enumerate(beliefs.items()):
            stamps, shares = series.columns
            _line(panels[kind], run.since_start(stamps), shares.clip(0, 1), colour_of(name, index), name)
        panels[kind].set(ylim=(-0.03, 1.03), yticks=[0, 0.5, 1])
    for name, rows in {"cues": cues, "commands": commands}.items():
        if name in panels:
            _events(panels[name], {row: run.since_start(stamps) for row, stamps in rows.items()})
    if turns:
        _questions(panels["questions"], [turn for turn in turns if turn.number], run)
    if run.motion:
        _velocities(run, panels["m/s"], panels["rad/s"])
    for name, axes in panels.items():
        _finish(axes, {"m/s": "speed\n(m/s)", "rad/s": "turn\n(rad/s)"}.get(name, name), stops)
    panels["stops"].set(yticks=[], ylim=(0, 1))
    for number, stop in enumerate(stops[:MOST_NUMBERED], 1):
        number_stop(panels["stops"], number, stop, (max(stop.start, run.span[0]), 0.5))
    column[-1].set(xlim=run.span, xlabel="seconds since the first sample" if run.eeg else "seconds")
    column[-1].locator_params(axis="x", nbins=round(10 * pages_wide(run)))
    figure.align_ylabels()
    return figure


def number_stop(axes: Axes, number: int, stop: Stop, at: tuple[float, float]) -> None:
    disc = {"boxstyle": "circle,pad=0.25", "facecolor": _colour(stop), "edgecolor": "white"}
    axes.text(
        *at, str(number), color="white", size=7, weight="bold", ha="center", va="center", bbox=disc, zorder=6
    )


def _colour(stop: Stop) -> str:
    return CAUTION if stop.kind == GUARD else ALARM


def _rows(events: Sequence[tuple[str, float]]) -> dict[str, list[float]]:
    rows = defaultdict[str, list[float]](list)
    for name, stamp in events:
        rows[name if name in rows or len(rows) < _MOST_ROWS else "others"].append(stamp)
    return dict(sorted(rows.items()))


def _events(axes: Axes, rows: dict[str, Array]) -> None:
    for row, times in enumerate(rows.values()):
        axes.plot(
            times, [row] * len(times), "|", color=INK, markersize=8, mew=1.3, rasterized=len(times) > 300
        )
    axes.set_yticks(range(len(rows)), list(map(label, rows)), size=8)
    axes.set_ylim(max(len(rows), 1) - 0.4, -0.6)
    axes.grid(axis="y")


def _questions(axes: Axes, questions: Sequence[Turn], run: Run) -> None:
    pauses = [(q.start, min(q.reading, q.end - q.start)) for q in questions]
    axes.broken_barh(
        [(q.start, q.end - q.start) for q in questions], (0, 0.4), color=COLOURS[0], lw=0, label="answer"
    )
    axes.broken_barh(pauses, (0, 0.4), color=QUIET, lw=0, label="read")
    spacing, free = (run.span[1] - run.span[0]) / pages_wide(run) / _NUMBERS_A_PAGE, -np.inf
    for question in questions:
        if question.start >= free:
            axes.text(question.start, 0.5, str(question.number), size=7, clip_on=True)
            free = question.start + spacing
    axes.set(yticks=[], ylim=(0, 1))


def _velocities(run: Run, forward: Axes, turning: Axes) -> None:
    (asked_at, *asked), (sent, _, _, _, *driven) = run.requests.columns, run.motion.columns
    for axes, request, actual in zip((forward, turning), asked, driven, strict=True):
        _line(axes, run.when(asked_at), request, QUIET, "asked for")
        _line(axes, run.when(sent), actual, COLOURS[0], "driven")
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, -0.01), max(high, 0.1))


def _line(axes: Axes, times: Array, values: Array, colour: str, name: str) -> None:
    breaks = np.flatnonzero(np.diff(times) > _SILENCE) + 1
    times, values = np.insert(times, breaks, np.nan), np.insert(values, breaks, np.nan)
    axes.plot(times, values, color=colour, label=label(name), linewidth=1.1, rasterized=len(times) > _DENSE)


def _finish(axes: Axes, title: str, stops: Sequence[Stop]) -> None:
    axes.set_ylabel(title, rotation=0, ha="right", va="center", weight="bold")
    axes.grid(axis="x")
    if stops:
        spans, colours = [(stop.start, stop.end - stop.start) for stop in stops], list(map(_colour, stops))
        axes.broken_barh(
            spans, (0, 1), transform=axes.get_xaxis_transform(), color=colours, alpha=0.16, lw=0.6
        )
    if names := axes.get_legend_handles_labels()[1]:
        columns = 1 + (len(names) - 1) // 8
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, labelspacing=0.2, ncols=columns)
