"""What the report's pictures share."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from neurochair.core.errors import printable
from neurochair.evaluation.world_plot import FAINT, INK

#: Told apart with any kind of colour vision (Okabe and Ito), as far as eight can be.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#8a7a00")
QUIET, ALARM, CAUTION = "#9aa5ab", "#c62828", "#b36b00"
WIDTH = 10.4  # inches: the page's

_LONGEST_LABEL = 24
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,  # A bag's names stay text.
    "text.usetex": False,
    "axes.edgecolor": "#c5cdd1",
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "grid.color": "#e8ecee",
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "figure.constrained_layout.use": True,
    "svg.fonttype": "path",
    "svg.hashsalt": "neurochair",
}


@contextmanager
def house_style() -> Iterator[None]:
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def colour_of(name: str, index: int) -> str:
    return QUIET if name in {"rest", "nontarget"} else COLOURS[index % len(COLOURS)]


def label(name: str) -> str:
    """Matplotlib would leave a name that begins with `_` out of a legend."""
    text = printable(name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…")
    return f" {text}" if text.startswith("_") else text


def as_address(figure: Figure) -> str:
    """For an <img>, in which nothing can run."""
    picture = io.BytesIO()
    nothing = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.savefig(picture, format="svg", dpi=170, metadata=nothing, bbox_inches="tight", pad_inches=0.05)
    return f"data:image/svg+xml;base64,{base64.b64encode(picture.getvalue()).decode()}"
