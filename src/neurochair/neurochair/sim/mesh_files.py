"""Reads the triangles of STL, OBJ and COLLADA files, in the units and axes that Gazebo gives them."""

import io
import math
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from xml.etree import ElementTree as ET

import numpy as np
from numpy.typing import NDArray

from neurochair.core.files import decode_text
from neurochair.sim.sdf_frames import Transform
from neurochair.sim.sdf_xml import LARGEST_NUMBER

Triangles = NDArray[np.float64]  # (triangles, 3 corners, xyz), anticlockwise as seen from outside

LARGEST_FILE = 100_000_000  # bytes
MOST_TRIANGLES = 1_000_000
_MOST_NODES = 20_000


class MeshError(Exception):
    """Why a mesh cannot be used, as the rest of a sentence that begins with its name."""


def read_triangles(file: Path, submesh: str = "") -> Triangles:
    """Those of the whole file, or of the COLLADA node, OBJ object or group, or STL solid named `submesh`."""
    read = {".dae": _read_collada, ".obj": _read_obj, ".stl": _read_stl}.get(file.suffix.lower())
    if read is None or not file.is_file():
        raise MeshError("is not an STL, OBJ or DAE file")
    if file.stat().st_size > LARGEST_FILE:
        raise MeshError(f"is over the limit of {LARGEST_FILE // 10**6} MB")
    parts, count = [], 0
    try:
        with np.errstate(all="ignore"):
            for part in read(file.read_bytes(), submesh):
                parts.append(part)
                if (count := count + len(part)) > MOST_TRIANGLES:
                    raise MeshError(f"is over the limit of {MOST_TRIANGLES:,} triangles")
    except MeshError:
        raise
    except Exception as error:  # The parsers raise whatever a damaged file leads them to.
        raise MeshError(f"cannot be read ({' '.join(str(error).split())[:80]})") from error
    if not count:
        raise MeshError(f"has no submesh '{submesh}'" if submesh else "holds no triangles")
    triangles = np.concatenate(parts, dtype=np.float64)
    if not (np.abs(triangles) <= LARGEST_NUMBER).all():
        raise MeshError(f"has coordinates that are not finite numbers within ±{LARGEST_NUMBER:.0f}")
    return triangles


def transformed(triangles: Triangles, transform: Transform) -> Triangles:
    """A mirror image has its corners reversed, so that its normals still point outwards."""
    moved = (triangles.reshape(-1, 3) @ transform[:3, :3].T + transform[:3, 3]).reshape(-1, 3, 3)
    return moved[:, ::-1] if np.linalg.det(transform) < 0 else moved


def _read_stl(data: bytes, submesh: str) -> Iterator[Triangles]:
    from trimesh.exchange.stl import load_stl

    loaded = load_stl(io.BytesIO(data))
    for solid in loaded["geometry"].values() if "geometry" in loaded else [loaded]:
        if submesh in ("", solid.get("metadata", {}).get("name")):
            yield solid["vertices"][solid["faces"]]


def _read_obj(data: bytes, submesh: str) -> Iterator[Triangles]:
    from trimesh.exchange.obj import load_obj
    from trimesh.geometry import triangulate_quads

    loaded = load_obj(io.StringIO("\n".join(_obj_geometry(decode_text(data), submesh))), skip_materials=True)
    for part in loaded.get("geometry", {}).values():
        yield part["vertices"][triangulate_quads(part["faces"])]


def _obj_geometry(text: str, submesh: str) -> Iterator[str]:
    """The vertices and the submesh's faces. trimesh would count negative indices from the file's end."""
    name, vertices = "", 0
    for line in re.sub(r"\\\r?\n", " ", text).splitlines():
        keyword, *words = line.partition("#")[0].split() or [""]
        if keyword in ("o", "g"):
            name = " ".join(words)
        elif keyword == "v":
            vertices += 1
            yield f"v {words[0]} {words[1]} {words[2]}"
        elif keyword == "f" and submesh in ("", name):
            indices = (int(word.partition("/")[0]) for word in words)
            yield "f " + " ".join(str(index if index > 0 else vertices + 1 + index) for index in indices)


def _read_collada(data: bytes, submesh: str) -> Iterator[Triangles]:
    """As gz-common's ColladaLoader: <unit> scales the scene, and <up_axis> is ignored.

    trimesh drops the nodes' names, and silently any node whose material is broken. So the scene graph is
    walked here, and pycollada, trimesh's own parser, reads only the geometries.
    """
    import collada

    root, document = ET.fromstring(data.lstrip()), collada.Collada()
    namespace = root.tag.removesuffix("COLLADA")
    document.tag = lambda tag: namespace + tag
    by_url = {(entry.tag, f"#{entry.get('id')}"): entry for entry in root.iterfind(".//*[@id]")}

    def instances(parent: ET.Element, tag: str) -> list[ET.Element]:
        return [by_url[namespace + tag, at.attrib["url"]] for at in parent.iterfind(f"{{*}}instance_{tag}")]

    @cache
    def triangles_of(geometry: ET.Element) -> list[Triangles]:
        if geometry.find("{*}mesh") is None:
            return []
        primitives = collada.geometry.Geometry.load(document, {}, geometry).primitives
        faces = [each for each in primitives if len(each) and not isinstance(each, collada.lineset.LineSet)]
        sets = [each.triangleset() if hasattr(each, "triangleset") else each for each in faces]
        return [each.vertex[each.vertex_index] for each in sets]

    unit = root.find("{*}asset/{*}unit")
    metres = 1.0 if unit is None else float(unit.get("meter", "1").replace(",", "."))
    scenes = [scene for entry in root.iterfind("{*}scene") for scene in instances(entry, "visual_scene")]
    pending = [(scene, np.diag([metres, metres, metres, 1.0]), "") for scene in scenes]
    for _ in range(_MOST_NODES):
        if not pending:
            return
        parent, transform, name = pending.pop()
        if parent.find("{*}instance_controller") is not None:
            raise MeshError("is skinned, which is not supported")
        if submesh in ("", name):
            for geometry in instances(parent, "geometry"):
                yield from (transformed(part, transform) for part in triangles_of(geometry))
        nodes = [*parent.iterfind("{*}node"), *instances(parent, "node")]
        pending += [(node, transform @ _node_transform(node), node.get("name", name)) for node in nodes]
    raise MeshError(f"is over the limit of {_MOST_NODES:,} nodes")


def _node_transform(node: ET.Element) -> Transform:
    """Gazebo takes the <matrix>, or else translates, rotates and scales, whatever their order in the file."""

    def values(tag: str) -> list[list[float]]:
        return [[*map(float, (entry.text or "").split())] for entry in node.iterfind(f"{{*}}{tag}")]

    if matrices := values("matrix"):
        return np.reshape(matrices[0], (4, 4))
    transform = np.eye(4)
    transform[:3, 3] = next(iter(values("translate")), 0.0)
    for *axis, degrees in values("rotate"):
        # Rodrigues' formula.
        skew, angle = np.cross(np.eye(3), np.divide(axis, math.hypot(*axis) or 1.0)), math.radians(degrees)
        transform[:3, :3] @= np.eye(3) + math.sin(angle) * skew + (1 - math.cos(angle)) * skew @ skew
    transform[:3, :3] *= next(iter(values("scale")), 1.0)
    return transform
