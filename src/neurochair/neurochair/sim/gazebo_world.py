"""The copy of a world that Gazebo is given, and what Gazebo cannot simulate."""

import math
from pathlib import Path
from xml.etree import ElementTree as ET
from xml.parsers import expat

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.pipeline.config import Config
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.flats import random_flat
from neurochair.sim.gazebo import require_chair_and_systems
from neurochair.sim.world import SILL, World

#: The launch file must name the world's control service to the bridge before anything has read the world.
NAME = "neurochair"

_DEFAULT_STEP = 0.001  # s, SDF's
_LONGEST_STEP = 0.025  # s. With longer ones the world could not stop short of a watchdog's timeout.
_FLOOR = """
<model name="floor"><static>true</static><link name="link">
  <collision name="floor"><geometry><plane><normal>0 0 1</normal></plane></geometry></collision>
  <visual name="floor"><geometry><plane><normal>0 0 1</normal><size>40 40</size></plane></geometry>
    <material><ambient>0.6 0.6 0.6 1</ambient><diffuse>0.6 0.6 0.6 1</diffuse></material></visual>
</link></model>
"""


def check(world: World, config: Config) -> None:
    """Refuses a world without the chair, lidar or contact sensing, and the built-in disturbances."""
    asked, none = config.get("simulator", Disturbances), Disturbances()
    if names := [name for name in Disturbances.model_fields if getattr(asked, name) != getattr(none, name)]:
        raise UserError(
            f"Gazebo cannot honour the setting simulator.{names[0]}. "
            "Leave the `simulator` settings out, or use the built-in simulator."
        )
    if _flat_seed(world) is None:
        require_chair_and_systems(world.path)


def write(world: World, path: Path, speed: float = 1.0) -> float:
    """Write `world` under `NAME`, to run at most `speed` times real time. Returns its step, in seconds."""
    seed = _flat_seed(world)
    root = _parse(world.path.read_bytes()) if seed is None else _furnished(random_flat(seed))
    element = _child(root, "world")
    element.set("name", NAME)
    for entry in element.iter():
        # A mesh or a texture may be named from the world's own folder, which the copy has left.
        if entry.tag == "uri" or entry.tag.endswith("_map"):
            file = world.path.parent / (name := (entry.text or "").strip().removeprefix("file://"))
            entry.text = str(file) if name and file.exists() else entry.text
    physics = _child(element, "physics")  # Gazebo reads only the first.
    physics.attrib.setdefault("type", "ignored")
    _child(physics, "real_time_factor").text = str(speed)
    try:
        step = float(physics.findtext("max_step_size", _DEFAULT_STEP))
    except ValueError:
        step = math.nan
    if not 1e-6 <= step <= _LONGEST_STEP:
        raise UserError(f"{world.path}: set <max_step_size> to a time of at most {_LONGEST_STEP} s.")
    ET.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
    return step


def _flat_seed(world: World) -> int | None:
    return None if world.path.is_absolute() else int(world.path.name.removeprefix("flat:"))


def _furnished(flat: str) -> ET.Element:
    """A random flat has only walls and furniture. Its physics, systems and light are a bundled world's."""
    root, grid = _parse(flat.encode()), _child(_parse(share("worlds", "grid.sdf").read_bytes()), "world")
    for link in root.iter("link"):
        # The mat that marks a room would be a step to climb.
        if float(link.findtext("collision/geometry/box/size", "").split()[2]) < SILL:
            link.remove(_child(link, "collision"))
    world = _child(root, "world")
    world.extend(entry for entry in grid if entry.tag in {"physics", "plugin", "scene", "light"})
    world.append(ET.fromstring(_FLOOR))
    return root


def _parse(text: bytes) -> ET.Element:
    """Without namespaces: SDF files use the prefix `gz:` and do not declare it."""
    parser, builder = expat.ParserCreate(), ET.TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(text, True)
    return builder.close()


def _child(parent: ET.Element, tag: str) -> ET.Element:
    found = parent.find(tag)
    return ET.SubElement(parent, tag) if found is None else found
