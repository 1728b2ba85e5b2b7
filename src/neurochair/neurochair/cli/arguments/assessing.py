"""Measuring `destinations` and `shared`."""

from pathlib import Path

from neurochair.cli.arguments.common import AddCommand, between

PARTS = ("targets", "people", "brake", "dong", "elsewhere", "clench", "plot")


def add(command: AddCommand) -> None:
    assess = command("assess", "Measure destinations and shared on the public recordings: tables, and a plot")
    assess.add_argument("folder", type=Path, metavar="FOLDER", help="laid out as docs/data.md says")
    assess.add_argument("--part", action="append", choices=PARTS, help="only this one; may be repeated")
    assess.add_argument(
        "--scheme",
        action="append",
        choices=["destinations", "shared"],
        help="only its rows among the targets",
    )
    assess.add_argument(
        "--maps",
        type=Path,
        metavar="FOLDER",
        help="ROS maps with their places (maps, beside the EEG's folder)",
    )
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
        help="for models and finished runs, to go on after a break. Those of other code or data are not used",
    )
