"""`neurochair bench`."""

import json
import logging
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from neurochair.cli.arguments.bench import PARTS
from neurochair.cli.tables import Table
from neurochair.core.errors import UserError
from neurochair.evaluation.bench import Figure
from neurochair.launching import why_no_ros

log = logging.getLogger(__name__)

_GRAPH_BENCH = "neurochair_nodes.bench"  # run as a program, since the core never imports the nodes


def run(arguments: Namespace) -> int:
    if lacking := [name for name in ("psutil", "pyriemann") if not find_spec(name)]:
        raise UserError(f"The benchmark needs {' and '.join(lacking)}: pip install {' '.join(lacking)}")
    table = Table(("Synthetic EEG", "Measured", "Baseline", "Ratio", "Limit", "Met"), {})
    figures: list[Figure] = []
    for part in arguments.only or PARTS:
        in_graph = PARTS[part].startswith(_GRAPH_BENCH)
        if in_graph and (obstacle := why_no_ros()):
            log.warning("The graph's %s is not measured: %s.", part, obstacle)
            continue
        measure = partial(_measure_graph, part) if in_graph else import_module(PARTS[part]).measure
        for figure in measure(arguments.seconds):
            figures.append(figure)
            table.add(_cells(figure), {})
    if arguments.json:
        rows = [f._asdict() | {"ratio": f.ratio, "met": f.ratio <= f.limit} for f in figures]
        print(json.dumps({"eeg": "synthetic", "figures": rows}))
    return 0


def _measure_graph(part: str, seconds: float) -> Iterator[Figure]:
    command = [sys.executable, "-P", "-m", _GRAPH_BENCH, part, str(seconds)]
    # In a group of its own it gets one signal at Ctrl-C, from us, and can shut its graph down in peace.
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, process_group=0) as bench:
        try:
            # Middleware may log to stdout as well.
            yield from (Figure(**json.loads(line)) for line in bench.stdout or () if line.startswith('{"'))
            if status := bench.wait():
                raise SystemExit(status if status > 0 else 128 - status)  # It has said why, if it could.
        finally:
            bench.terminate()
            bench.wait()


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
