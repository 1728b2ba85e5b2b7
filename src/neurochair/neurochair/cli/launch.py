"""`neurochair launch`."""

from argparse import Namespace
from pathlib import Path

from neurochair import launching
from neurochair.core.errors import UserError, suggest
from neurochair.core.resources import share
from neurochair.launching.launcher import launch_arguments

_SUFFIX = ".launch.yaml"


def run(arguments: Namespace) -> int:
    file, values = _find(arguments.file), launch_arguments(arguments.arguments)
    launching.require_ros("Launching", "`neurochair drive` runs without it.")
    return launching.run(file, values)


def _find(name: str) -> Path:
    if Path(name).is_file():
        return Path(name)
    bundled = {path.name.removesuffix(_SUFFIX): path for path in share("launch").glob(f"*{_SUFFIX}")}
    short = name.removeprefix("launch/").removesuffix(_SUFFIX)
    if short not in bundled:
        raise UserError(f"There is no launch file '{name}'. {suggest(short, bundled)}")
    return bundled[short]
