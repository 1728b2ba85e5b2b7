"""The smaller pictures: signal quality, delay, the brain's responses, and runs side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from neurochair.eeg.markers import frequency_of
from neurochair.evaluation.report.delay import Leg
from neurochair.evaluation.report.drawing import COLOURS, QUIET, WIDTH, colour_of, label
from neurochair.evaluation.report.responses import Response
from neurochair.evaluation.report.run import Run

_SCALE = (1, 3, 10, 30, 100, 300)  # µV
_MOST_NAMED = 64


def draw_quality(run: Run) -> Figure:
    channels, ends = run.quality.channels, run.since_start(run.quality.stamps)
    figure = Figure(figsize=(WIDTH, max(1.7, 0.7 + 0.135 * min(len(channels), _MOST_NAMED))))
    axes = figure.add_subplot(xlabel="seconds since the first sample")
    edges = np.maximum.accumulate([0, *ends])
    deviations, rows = run.quality.deviations.clip(_SCALE[0]), np.arange(len(channels) + 1) - 0.5
    norm = LogNorm(_SCALE[0], _SCALE[-1])
    mesh = axes.pcolormesh(edges, rows, deviations, cmap="magma_r", norm=norm, rasterized=True)
    named = range(0, len(channels), 1 + (len(channels) - 1) // _MOST_NAMED)
    axes.set_yticks(named, [label(channels[row]) for row in named], size=7.5)
    axes.invert_yaxis()
    bar = figure.colorbar(mesh, label="SD (µV)", pad=0.015, fraction=0.03, ticks=_SCALE, format="%g")
    bar.minorticks_off()
    return figure


def draw_delay(leg: Leg) -> Figure:
    figure = Figure(figsize=(WIDTH / 2, 2.0))
    axes = figure.add_subplot(xlabel=f"{leg.name} (ms)", ylabel="ticks")
    low, high = min(0, leg.milliseconds.min()), max(leg.milliseconds.max(), 1)
    axes.hist(leg.milliseconds, 50, range=(low, high), color=COLOURS[0])
    axes.grid(axis="y")
    return figure


def draw_response(response: Response, across: str, upwards: str) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.6))
    row = figure.subplots(1, len(response.panels), sharey=True, squeeze=False)[0]
    for axes, (title, curves) in zip(row, response.panels.items(), strict=True):
        for index, (name, trials, values) in enumerate(curves):
            colour = colour_of(name, index)
            axes.plot(response.axis, values, color=colour, label=f"{label(name)} ({trials})")
            if hertz := frequency_of(name):
                axes.axvline(hertz, color=colour, linewidth=0.7, linestyle=":")
        if response.axis[0] < 0:
            axes.axvline(0, color=QUIET, linewidth=0.8)
            axes.axhline(0, color=QUIET, linewidth=0.8)
        axes.set(title=label(title), xlabel=across, xlim=response.axis[[0, -1]])
        axes.grid()
    row[0].set_ylabel(upwards)
    row[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), title="cue (trials)")
    return figure


def draw_comparison(names: Sequence[str], columns: Mapping[str, Sequence[float | None]]) -> Figure:
    figure = Figure(figsize=(WIDTH, 0.7 + 0.27 * len(names)))
    row = figure.subplots(1, len(columns), sharey=True, squeeze=False)[0]
    for axes, (title, values) in zip(row, columns.items(), strict=True):
        colours = [colour_of("", index) for index in range(len(names))]
        bars = axes.barh(range(len(names)), [value or 0 for value in values], 0.65, color=colours)
        numbers = ["–" if value is None else f"{value:.3g}" for value in values]
        axes.bar_label(bars, numbers, padding=3, size=8)
        axes.set(title=title, xticks=[], xlim=(0, 1.25 * max(value or 0 for value in values) or 1))
        axes.spines["bottom"].set_visible(False)
    row[0].set_yticks(range(len(names)), list(map(label, names)))
    row[0].invert_yaxis()
    return figure
