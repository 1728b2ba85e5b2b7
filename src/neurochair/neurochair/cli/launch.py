"""`neurochair launch`."""

from argparse import Namespace
from pathlib import Path

from neurochair import launching
from neurochair.core.errors import UserError, suggest
from neurochair.core.resources import share

_SUFFIX = ".launch.yaml"


def run(arguments: Namespace) -> int:
    file = _find(arguments.file)
    values = {}
    for word in arguments.arguments:
        name, separator, value = word.partition(":=")
        if not (name and separator):
            raise UserError(f"The launch argument '{word}' is not of the form name:=value.")
        values[name] = value
    if obstacle := launching.why_no_ros():
        raise UserError(f"Launching needs ROS 2: {obstacle.rstrip('.')}. `neurochair drive` runs without it.")
    return launching.run(file, values)


def _find(name: str) -> Path:
    if Path(name).is_file():
        return Path(name)
    bundled = {path.name.removesuffix(_SUFFIX): path for path in share("launch").glob(f"*{_SUFFIX}")}
    short = name.removeprefix("launch/").removesuffix(_SUFFIX)
    if short not in bundled:
        raise UserError(f"There is no launch file '{name}'. {suggest(short, bundled)}")
    return bundled[short]
