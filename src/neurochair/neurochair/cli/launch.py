"""`neurochair launch`."""

from argparse import Namespace
from pathlib import Path

from neurochair import launching
from neurochair.core.errors import UserError, suggest
from neurochair.core.resources import share
from neurochair.launching.building_files import BuildingFiles
from neurochair.launching.launcher import launch_arguments
from neurochair.launching.plan import defaults

_SUFFIX = ".launch.yaml"


def run(arguments: Namespace) -> int:
    file, values = _find(arguments.file), launch_arguments(arguments.arguments)
    launching.require_ros("Launching", "`neurochair drive` runs without it.")
    _check_building(file, values)
    return launching.run(file, values)


def _check_building(file: Path, given: dict[str, str]) -> None:
    """Fusion would refuse a bad map too, but only after the other nodes, or Gazebo, had started."""
    if file.parent == share("launch") and "map" in (declared := defaults(file)):
        values = {name: given.get(name, default or "") for name, default in declared.items()}
        world = values.get("world") or values.get("simulated_world", "")
        BuildingFiles(values["map"], values["places"], values["keepout"], world).load(values["scheme"])


def _find(name: str) -> Path:
    if Path(name).is_file():
        return Path(name)
    bundled = {path.name.removesuffix(_SUFFIX): path for path in share("launch").glob(f"*{_SUFFIX}")}
    short = name.removeprefix("launch/").removesuffix(_SUFFIX)
    if short not in bundled:
        raise UserError(f"There is no launch file '{name}'. {suggest(short, bundled)}")
    return bundled[short]
