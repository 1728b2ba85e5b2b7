"""Simulated runs."""

import argparse
from pathlib import Path

from neurochair.cli.arguments.common import AddCommand, add_json, add_labels, between, list_lazily
from neurochair.schemes import SCHEME_REGISTRY


def add(command: AddCommand) -> None:
    demo = command("demo", "One run through the ROS 2 graph, in the built-in simulator or in Gazebo")
    _add_scenario(demo, picture=Path("neurochair-demo.png"))
    demo.add_argument(
        "--simulator", choices=["built-in", "gazebo"], default="built-in", help="where to drive (built-in)"
    )
    demo.add_argument("--headless", action="store_true", help="run Gazebo without its window")
    demo.add_argument(
        "--speed", type=between(0.1, 10.0), default=1.0, metavar="X", help="times real time (1)"
    )
    demo.add_argument("--record", type=Path, metavar="BAG", help="a new folder for a bag of the run")
    demo.add_argument(
        "--console", type=between(0, 65535), metavar="PORT", help="serve the console there; 0 for any"
    )

    drive = command("drive", "Closed-loop runs in one process, faster than real time")
    _add_scenario(drive, picture=None)

    reproduce = command("reproduce", "Run the papers' experiments, and print each table beside the paper's")
    reproduce.add_argument("--paper", action="append", default=[], help="only this scheme's; may be repeated")
    reproduce.add_argument(
        "--runs", type=between(1, 10**6), default=20, metavar="N", help="for each row (20)"
    )
    reproduce.add_argument("--trials", type=between(1, 10**6), default=400, metavar="N", help="offline (400)")
    reproduce.add_argument("--data", type=Path, metavar="FOLDER", help="the public recordings, for real rows")


def _add_scenario(parser: argparse.ArgumentParser, picture: Path | None) -> None:
    schemes = "%(names)s (shared for a plain demo, a flat, places or no imagery; else tanaka)"
    list_lazily(parser.add_argument("--scheme", metavar="S", help=schemes), SCHEME_REGISTRY)
    parser.add_argument(
        "--world",
        metavar="W",
        help="a bundled world, flat:SEED for a random one, an SDF file or a ROS map (the scheme's own)",
    )
    parser.add_argument("--places", metavar="FILE", help="the start and named goals (MAP.places.yaml)")
    parser.add_argument("--start", metavar="X,Y,YAW", help="where the chair starts, in metres and radians")
    parser.add_argument("--goal", metavar="X,Y", help="where to drive to, in metres")
    parser.add_argument(
        "--map", metavar="FILE", help="the ROS map that destinations drives by, if it is not the world's own"
    )
    parser.add_argument("--keepout", metavar="FILE", help="a Nav2 keep-out mask, for destinations")
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        metavar="M",
        help="a model file, once for each kind; or synthetic:DECODER. Without it, calibrate on synthetic EEG",
    )
    parser.add_argument(
        "--pilot",
        choices=["ideal", "human"],
        default="ideal",
        help="the simulated driver: ideal is quick and never slips, human has a person's pace (ideal)",
    )
    parser.add_argument(
        "--pilot-eeg",
        action="extend",
        nargs="+",
        default=[],
        metavar="FILE",
        help="recordings for the pilot to play, which the model has not seen. Without them, synthetic EEG",
    )
    add_labels(parser)
    parser.add_argument("--scramble", action="store_true", help="the control: play EEG of a random class")
    parser.add_argument(
        "--guard", action="store_true", help="turn on the lidar guard, which the papers lacked"
    )
    parser.add_argument("--runs", type=between(1, 10**6), default=1, metavar="N", help="how many runs (1)")
    parser.add_argument("--seed", type=between(0, 2**31), default=0, metavar="N", help="of the first run (0)")
    parser.add_argument("--config", default="", metavar="FILE", help="settings, as YAML")
    parser.add_argument(
        "--picture", type=Path, default=picture, metavar="PNG", help="where to draw the path; a GIF moves"
    )
    add_json(parser)
