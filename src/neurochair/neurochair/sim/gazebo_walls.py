"""An occupancy map's solid cells as an SDF model of STL meshes, for Gazebo."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree as ET

import numpy as np
import trimesh

from neurochair.eeg.signal import Array
from neurochair.navigation.occupancy_map import read_map
from neurochair.sim.lidar import Edges
from neurochair.sim.map_outline import solid_strips
from neurochair.sim.world import World

_TILE = 8.0  # m. Gazebo skips each mesh that is out of the lidar's range, or far from the chair.
_HIDDEN_FROM_LIDAR = "2"  # visibility flags, as on the chair's own visuals


def walls_model(world: World, folder: Path) -> ET.Element:
    """The meshes are written into `folder`."""
    (walls,) = world.obstacles
    height = walls.heights[1]
    model = ET.Element("model", name=walls.name)
    ET.SubElement(model, "static").text = "true"
    link = ET.SubElement(model, "link", name="link")

    def add(tag: str, mesh: Path) -> ET.Element:
        shape = ET.SubElement(link, tag, name=f"{mesh.stem}_{tag}")
        ET.SubElement(ET.SubElement(ET.SubElement(shape, "geometry"), "mesh"), "uri").text = str(mesh)
        if tag == "visual":
            material = ET.SubElement(shape, "material")
            for light in ("ambient", "diffuse"):
                ET.SubElement(material, light).text = "{} {} {} 1".format(*walls.colour)
        return shape

    for number, edges in enumerate(_tiles(world.lidar_edges)):
        sides = _write(folder / f"sides_{number}.stl", edges[:, [1, 0, 0, 1]], [0, 0, height, height])
        add("collision", sides)
        add("visual", sides)
    tops = _write(folder / "tops.stl", solid_strips(read_map(world.path), world.path), [height] * 4)
    ET.SubElement(add("visual", tops), "visibility_flags").text = _HIDDEN_FROM_LIDAR
    return model


def _tiles(edges: Edges) -> Iterator[Edges]:
    middles = edges.mean(axis=1) / _TILE
    _, tile = np.unique(np.floor(middles.real) + 1j * np.floor(middles.imag), return_inverse=True)
    return (edges[tile == number] for number in range(tile.max() + 1))


def _write(path: Path, quads: Edges, heights: list[float]) -> Path:
    """`quads` is (quads, 4) of x + iy, anticlockwise as seen from outside; `heights` is each corner's z."""
    corners: Array = np.stack(np.broadcast_arrays(quads.real, quads.imag, heights), axis=2)
    triangles = corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    trimesh.Trimesh(triangles, np.arange(len(triangles)).reshape(-1, 3), process=False).export(path)
    return path
