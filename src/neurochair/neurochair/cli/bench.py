"""`neurochair bench`."""

import json
import logging
from argparse import Namespace
from importlib import import_module
from importlib.util import find_spec

from neurochair.cli.arguments.bench import PARTS
from neurochair.cli.tables import Table
from neurochair.core.errors import UserError
from neurochair.evaluation.bench import Figure
from neurochair.launching import why_no_ros

log = logging.getLogger(__name__)


def run(arguments: Namespace) -> int:
    if lacking := [name for name in ("psutil", "pyriemann") if not find_spec(name)]:
        raise UserError(f"The benchmark needs {' and '.join(lacking)}: pip install {' '.join(lacking)}")
    table = Table(("Synthetic EEG", "Measured", "Baseline", "Ratio", "Limit", "Met"), {})
    figures: list[Figure] = []
    for part in arguments.only or PARTS:
        if PARTS[part].startswith("neurochair_nodes") and (obstacle := why_no_ros()):
            log.warning("The graph's %s is not measured: %s.", part, obstacle)
            continue
        for figure in import_module(PARTS[part]).measure(arguments.seconds):
            figures.append(figure)
            table.add(_cells(figure), {})
    if arguments.json:
        rows = [f._asdict() | {"ratio": f.ratio, "met": f.ratio <= f.limit} for f in figures]
        print(json.dumps({"eeg": "synthetic", "figures": rows}))
    return 0


def _cells(figure: Figure) -> tuple[str, ...]:
    return (
        figure.name,
        f"{_short(figure.value)} {figure.unit}",
        f"{_short(figure.baseline)} {figure.unit}: {figure.baseline_name}",
        _short(figure.ratio),
        _short(figure.limit),
        "yes" if figure.ratio <= figure.limit else "**no**",
    )


def _short(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"
