"""Measuring shared control."""

from pathlib import Path

from neurochair.cli.arguments.common import AddCommand, between

PARTS = ("people", "brake", "dong", "elsewhere", "clench", "plot")


def add(command: AddCommand) -> None:
    assess = command("assess", "Measure shared control on the public recordings: tables, and a plot")
    assess.add_argument("folder", type=Path, metavar="FOLDER", help="laid out as docs/data.md says")
    assess.add_argument("--part", action="append", choices=PARTS, help="only this one; may be repeated")
    assess.add_argument(
        "--runs", type=between(1, 1000), default=5, metavar="N", help="for each recording (5)"
    )
    assess.add_argument(
        "--plot", type=Path, default=Path("arrival.png"), metavar="PNG", help="where to draw (arrival.png)"
    )
    assess.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="for models and finished runs, to go on after a break. Empty it when the code or data change",
    )
