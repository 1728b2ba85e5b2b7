"""Arrival against decoder accuracy: a panel for each scheme, and a point for each person."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from neurochair.evaluation.assessment import Point
from neurochair.evaluation.world_plot import FAINT, INK, PATH, save
from neurochair.schemes import scheme_class

_STYLES = {"SSVEP": {"color": "#d9730d", "marker": "^"}, "imagery": {"color": PATH, "marker": "o"}}
_PANELS = ("shared", "tanaka", "long", "su", "huang", "dong")
_COMPOSITE = {"long": "P300", "su": "P300", "dong": "SSVEP"}


def plot_arrivals(points: Sequence[Point], file: Path) -> None:
    figure = Figure(figsize=(8.4, 5.4), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, sharey=True).ravel()
    for axes, scheme in zip(panels, _PANELS, strict=True):
        for signal, style in _STYLES.items():
            if own := [p for p in points if (p.scheme, p.signal) == (scheme, signal)]:
                x, y = [p.accuracy for p in own], [p.success for p in own]
                axes.scatter(x, y, label=signal, alpha=0.7, linewidths=0, s=46, **style)
        helped = f", with {_COMPOSITE[scheme]}" if scheme in _COMPOSITE else ""
        axes.set_title(f"{scheme} in {scheme_class(scheme).arena}{helped}", color=INK, fontsize=10)
        axes.set(xlim=(min(0.45, *(p.accuracy for p in points)) - 0.04, 1.04), ylim=(-0.07, 1.07))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.grid(color="#e3e7e9")
        axes.set_axisbelow(True)
        axes.spines[:].set_visible(False)
        axes.tick_params(colors=FAINT, labelsize=9, length=0)
    panels[0].legend(loc="upper left", framealpha=1, fontsize=9)
    figure.suptitle(
        "One point a person, on real or composite EEG. Each scheme has its own task\n"
        "shared has the human pilot, noise and drift; the papers' schemes have the ideal pilot",
        color=INK,
        fontsize=11,
    )
    figure.supxlabel(
        "Accuracy on the runs that drove (left or right hand; for SSVEP, three flickers)",
        color=INK,
        fontsize=10,
    )
    figure.supylabel("Runs that arrived", color=INK, fontsize=10)
    save(figure, file, dpi=110)
