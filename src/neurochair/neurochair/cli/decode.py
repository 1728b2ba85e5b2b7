"""`neurochair decode`."""

import csv
import sys
from argparse import Namespace
from collections.abc import Iterator

from neurochair.api import decoding
from neurochair.cli.assignments import parse_assignments
from neurochair.core.files import csv_text

Rows = Iterator[list[str]]

_FORMATS = {"time": ".6f", "command": "s"}


def run(arguments: Namespace) -> int:
    settings = parse_assignments(arguments.set)
    table = decoding.decode(
        arguments.model,
        arguments.file,
        labels=arguments.label,
        settings=settings,
        commands=arguments.commands,
    )
    csv.writer(sys.stdout, lineterminator="\n").writerows(_rows(table))
    return 0


def _rows(table: decoding.Table) -> Rows:
    yield [_cell(name, "s") for name in table]
    for row in zip(*table.values(), strict=True):
        yield [_cell(value, _FORMATS.get(name, ".6g")) for name, value in zip(table, row, strict=True)]


def _cell(value: str | float, form: str) -> str:
    return csv_text(value) if isinstance(value, str) else format(value, form)
