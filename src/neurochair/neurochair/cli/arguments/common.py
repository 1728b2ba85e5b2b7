"""Arguments that several subcommands take."""

import argparse
from collections.abc import Callable
from typing import TypeVar

#: Adds a subcommand, given its name and a summary.
AddCommand = Callable[[str, str], argparse.ArgumentParser]
Number = TypeVar("Number", int, float)


def add_labels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--label",
        action="append",
        default=[],
        metavar="OLD=NEW",
        help="rename a marker, such as T1=left; T2=feet@*run-06* does so in the files named like that",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="end with the result as one line of JSON")


def list_lazily(argument: argparse.Action, registry: object) -> None:
    """Fill `%(names)s` in its help. Plug-ins are then searched for only if that help is shown."""
    vars(argument).update(names=registry)


def between(low: Number, high: Number) -> Callable[[str], Number]:
    def number(text: str) -> Number:
        value = type(low)(text)
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text} is not between {low} and {high}")
        return value

    return number
