"""Recordings and models."""

import argparse
from pathlib import Path

from neurochair.cli.arguments.common import AddCommand, add_json, add_labels, list_lazily
from neurochair.decoders import DECODER_REGISTRY


def add(command: AddCommand) -> None:
    inspect = command("inspect", "Say what a recording holds, and what is doubtful in it")
    inspect.add_argument("file", type=Path, metavar="FILE")
    add_labels(inspect)
    add_json(inspect)

    train = command("train", "Fit a decoder, and print its cross-validated quality")
    list_lazily(train.add_argument("decoder", metavar="DECODER", help="%(names)s"), DECODER_REGISTRY)
    train.add_argument("files", nargs="*", type=Path, metavar="FILE", help="recordings of one person")
    train.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL", help="the model to write")
    add_labels(train)
    _add_settings(train)
    add_json(train)

    decode = command("decode", "Decode a recording as if it were live, and print CSV")
    decode.add_argument("model", type=Path, metavar="MODEL")
    decode.add_argument("file", type=Path, metavar="FILE")
    add_labels(decode)
    _add_settings(decode)
    decode.add_argument(
        "--commands", action="store_true", help="print only the commands, or P300's selections"
    )

    evaluate = command("evaluate", "Score decoders on the public recordings, and print the table")
    evaluate.add_argument("folder", type=Path, metavar="FOLDER", help="laid out as docs/data.md says")
    evaluate.add_argument("--decoder", action="append", default=[], help="only this one; may be repeated")


def _add_settings(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting, such as false_per_minute=0.5",
    )
