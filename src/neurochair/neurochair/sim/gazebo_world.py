"""The copy of a world that Gazebo is given, and what Gazebo cannot simulate."""

import math
from pathlib import Path
from xml.etree import ElementTree as ET

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.pipeline.config import Config
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.flats import random_flat
from neurochair.sim.gazebo import SYSTEMS
from neurochair.sim.sdf import Reader
from neurochair.sim.sdf_copy import Copier, to_etree
from neurochair.sim.sdf_frames import on_floor
from neurochair.sim.sdf_xml import read_xml
from neurochair.sim.world import CHAIR, SILL, World

#: The launch file must name the world's control service to the bridge before anything has read the world.
NAME = "neurochair"

_DEFAULT_STEP = 0.001  # s, SDF's
_LONGEST_STEP = 0.025  # s. With longer ones the world could not stop short of a watchdog's timeout.
_EMPTY = '<sdf version="1.9"><world name="map"/></sdf>'
# Its visual lies low, so that a world's own floor hides it.
_FLOOR = """
<model name="neurochair_floor"><static>true</static><pose>{x} {y} 0 0 0 0</pose><link name="link">
  <collision name="floor"><geometry><plane><normal>0 0 1</normal></plane></geometry></collision>
  <visual name="floor"><pose>0 0 -0.01 0 0 0</pose>
    <geometry><plane><normal>0 0 1</normal><size>{width} {depth}</size></plane></geometry>
    <material><ambient>0.8 0.8 0.78 1</ambient><diffuse>0.8 0.8 0.78 1</diffuse></material></visual>
</link></model>
"""


def check(world: World, config: Config) -> None:
    """Refuses the built-in simulator's disturbances, and a step that lockstep cannot use."""
    asked, none = config.get("simulator", Disturbances), Disturbances()
    if names := [name for name in Disturbances.model_fields if getattr(asked, name) != getattr(none, name)]:
        raise UserError(
            f"Gazebo cannot honour the setting simulator.{names[0]}. "
            "Leave the `simulator` settings out, or use the built-in simulator."
        )
    if not world.is_map and _flat_seed(world) is None:
        _step_of(to_etree(read_xml(world.path).require("world")), world)


def write(world: World, path: Path, speed: float = 1.0) -> float:
    """Write `world` under `NAME`, to run at most `speed` times real time. Returns its step, in seconds.

    The chair is put at the world's start, and what it needs is added. Other files are written beside `path`.
    """
    source, seed = world.path, _flat_seed(world)
    if world.is_map or seed is not None:
        (source := path).write_text(_EMPTY if seed is None else random_flat(seed))
    element, had_chair = _with_chair(source, world, path.parent)
    element.set("name", NAME)
    if world.is_map:
        from neurochair.sim.gazebo_walls import walls_model  # trimesh is slow to import

        element.append(walls_model(world, path.parent))
    elif seed is not None:
        _remove_mats(element)
    if not any(_system(plugin) == "Physics" for plugin in element.findall("plugin")):
        # Classic's settings are for another engine, and its usual step costs ten times as much as ours.
        element[:] = [*_template().findall("physics"), *(e for e in element if e.tag != "physics")]
    if _add_missing_systems(element) or not had_chair:
        _add_floor_and_light(element, world)

    physics = _child(element, "physics")  # Gazebo reads only the first.
    physics.attrib.setdefault("type", "ignored")
    _child(physics, "real_time_factor").text = str(speed)
    root = ET.Element("sdf", read_xml(source).attributes)
    root.append(element)
    ET.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
    return _step_of(element, world)


def _flat_seed(world: World) -> int | None:
    return None if world.path.is_absolute() else int(world.path.name.removeprefix("flat:"))


def _with_chair(source: Path, world: World, folder: Path) -> tuple[ET.Element, bool]:
    """A copy of the file's <world> with the chair at the start, and whether the file had a chair."""
    scope = Reader().read(source, "world")
    element = Copier(source, folder).copy(scope.element)
    model = next((m for m in scope.models.values() if CHAIR in (m.name, m.element.name)), None)
    if model is None:
        chair = ET.SubElement(element, "include")
        ET.SubElement(chair, "uri").text = str(share("worlds", CHAIR))
    elif on_floor(scope.locate(model.name, model.element)) == world.start:
        return element, True
    else:
        chair = element[scope.element.children.index(model.include or model.element)]
        chair.attrib.pop("placement_frame", None)
        chair[:] = [child for child in chair if child.tag not in {"pose", "placement_frame"}]
    ET.SubElement(chair, "pose").text = "{0} {1} {z} 0 0 {2}".format(*world.start, z=world.floor)
    return element, model is not None


def _remove_mats(flat: ET.Element) -> None:
    """The mat that marks a room would be a step to climb."""
    for link in flat.iter("link"):
        for collision in link.findall("collision"):
            if (size := collision.findtext("geometry/box/size")) and float(size.split()[2]) < SILL:
                link.remove(collision)


def _add_missing_systems(element: ET.Element) -> bool:
    """Whether any was missing. All are then added, since naming one turns off Gazebo's defaults."""
    loaded = {_system(plugin) for plugin in element.findall("plugin")}
    if loaded.issuperset(SYSTEMS):
        return False
    element.extend(plugin for plugin in _template().findall("plugin") if _system(plugin) not in loaded)
    return True


def _system(plugin: ET.Element) -> str:
    return plugin.get("name", "").rpartition("::")[2]


def _add_floor_and_light(element: ET.Element, world: World) -> None:
    """The built-in simulator takes a floor for granted, so a world that was written for it may have none."""
    west, south, east, north = world.bounds
    floor = _FLOOR.format(x=(west + east) / 2, y=(south + north) / 2, width=east - west, depth=north - south)
    element.append(ET.fromstring(floor))
    for tag in ("physics", "scene", "light"):
        if element.find(tag) is None:
            element.extend(_template().findall(tag))


def _template() -> ET.Element:
    return to_etree(read_xml(share("worlds", "grid.sdf")).require("world"))


def _step_of(element: ET.Element, world: World) -> float:
    try:
        step = float(_child(element, "physics").findtext("max_step_size", _DEFAULT_STEP))
    except ValueError:
        step = math.nan
    if not 1e-6 <= step <= _LONGEST_STEP:
        raise UserError(f"{world.path}: set <max_step_size> to a time of at most {_LONGEST_STEP} s.")
    return step


def _child(parent: ET.Element, tag: str) -> ET.Element:
    found = parent.find(tag)
    return ET.SubElement(parent, tag) if found is None else found
