"""`python -m neurochair.launching FILE [name:=value]...`: our own runner, whatever is installed."""

import sys
from pathlib import Path

from neurochair.core.errors import UserError
from neurochair.core.program import run_program
from neurochair.launching.launcher import launch_arguments, run_ourselves


def main(words: list[str]) -> int:
    if not words:
        raise UserError("give a launch file, then its arguments as name:=value")
    return run_ourselves(Path(words[0]), launch_arguments(words[1:]))


if __name__ == "__main__":
    sys.exit(run_program(lambda: main(sys.argv[1:])))
