"""The command line, gathered from the modules in `arguments`."""

import argparse
import pkgutil
import re
from importlib import import_module
from typing import Any, NoReturn

from neurochair import __version__
from neurochair.cli import arguments as groups


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Before Python 3.14, argparse takes the value in `--goal -8,-2.9` for an unknown option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}. See '{self.prog} --help'.\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="neurochair",
        description="Drive a powered wheelchair with EEG. Research software, not a medical device.",
    )
    parser.add_argument("--version", action="version", version=f"neurochair {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    for module in pkgutil.iter_modules(groups.__path__):
        if add := getattr(import_module(f"{groups.__name__}.{module.name}"), "add", None):
            add(command)
    return parser
