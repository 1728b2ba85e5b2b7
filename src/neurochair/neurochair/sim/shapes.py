"""SDF's shapes as solids, and the outline that a solid has on the floor between two heights."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from neurochair.sim.sdf_frames import Transform
from neurochair.sim.sdf_xml import Element

# A convex body as a stack of rings, (rings, corners, 3). Edges run round each ring and from ring to ring.
Rings = NDArray[np.float64]

SIDES = 32  # A circle's polygon then falls short by at most 0.5 % of the radius.
PLANE_THICKNESS = 0.01
SEAM = 1e-7  # Rounding leaves cracks narrower than this between the pieces of one solid.

_AROUND = np.linspace(0, math.tau, SIDES, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])
_SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_LATITUDES = np.linspace(0, math.pi / 2, SIDES // 4 + 1)


@dataclass(frozen=True, eq=False)
class Solid:
    pieces: Sequence[Rings]

    @cached_property
    def heights(self) -> tuple[float, float]:
        levels = np.concatenate([piece[..., 2].ravel() for piece in self.pieces])
        return float(levels.min()), float(levels.max())

    def outline(self, low: float = -math.inf, high: float = math.inf) -> BaseGeometry:
        """The shadow of what lies from `low` to `high`: polygons, or empty."""
        bottom, top = self.heights
        if top < low or high < bottom:
            return shapely.GeometryCollection()
        hulls = [shapely.multipoints(_between(piece, low, high)).convex_hull for piece in self.pieces]
        areas = [hull for hull in hulls if hull is not None and hull.area > 0]
        if len(areas) > 1:
            areas = [area.buffer(SEAM, join_style="mitre") for area in areas]
        return shapely.union_all(areas).simplify(10 * SEAM)


def read_solid(geometry: Element, transform: Transform) -> Solid | None:
    """The solid that a <geometry> describes, or None for a kind that is not supported."""
    if polylines := geometry.find_all("polyline"):
        pieces = _polylines(polylines)
    elif shapes := geometry.find_all(*_CONVEX):
        pieces = [_CONVEX[shapes[0].tag](shapes[0])]
    else:
        return None
    return Solid([piece @ transform[:3, :3].T + transform[:3, 3] for piece in pieces])


def _between(rings: Rings, low: float, high: float) -> NDArray[np.float64]:
    """The x and y of the corners between two heights, and of the edges where they cross those heights."""
    corners = rings.reshape(-1, 3)
    if low <= corners[:, 2].min() and corners[:, 2].max() <= high:
        return corners[:, :2]
    starts = np.concatenate([corners, rings[:-1].reshape(-1, 3)])
    ends = np.concatenate([np.roll(rings, 1, axis=1).reshape(-1, 3), rings[1:].reshape(-1, 3)])
    points = [corners[(low <= corners[:, 2]) & (corners[:, 2] <= high)]]
    for height in (low, high):
        crosses = (starts[:, 2] < height) != (ends[:, 2] < height)
        start, along = starts[crosses], (ends - starts)[crosses]
        points.append(start + along * (height - start[:, 2:]) / along[:, 2:])
    return np.concatenate(points)[:, :2]


def _stack(section: NDArray[np.float64], heights: ArrayLike, scales: ArrayLike = 1.0) -> Rings:
    levels = np.reshape(heights, (-1, 1))
    rings = np.empty((len(levels), len(section), 3))
    rings[..., :2] = section * np.reshape(scales, (-1, 1, 1))
    rings[..., 2] = levels
    return rings


def _rounded(radius: float, length: float = 0.0) -> Rings:
    heights, radii = length / 2 + radius * np.sin(_LATITUDES), radius * np.cos(_LATITUDES)
    return _stack(_CIRCLE, [*-heights[::-1], *heights], [*radii[::-1], *radii])


def _box(box: Element) -> Rings:
    return _stack(_SQUARE, [-0.5, 0.5]) * box.lengths("size", 3)


def _cylinder(cylinder: Element) -> Rings:
    (radius,), (length,) = cylinder.lengths("radius"), cylinder.lengths("length")
    return _stack(_CIRCLE, [-length / 2, length / 2], radius)


def _plane(plane: Element) -> Rings:
    """A thin slab behind the plane's face, as large as its <size>."""
    given = plane.find("normal")
    normal = np.array(given.numbers(3) if given else [0.0, 0.0, 1.0])
    if np.linalg.norm(normal) < 1e-9:
        raise plane.error("has a <normal> of zero length. For a floor write 0 0 1.")
    normal /= np.linalg.norm(normal)
    level = np.cross([0, 0, 1], normal) if math.hypot(*normal[:2]) > 1e-9 else np.array([1.0, 0.0, 0.0])
    level /= np.linalg.norm(level)
    size = plane.lengths("size", 2) if plane.find("size") else (1.0, 1.0)
    axes: NDArray[np.float64] = np.array([level, np.cross(normal, level), normal])
    return _stack(_SQUARE * size, [-PLANE_THICKNESS, 0]) @ axes


def _polylines(polylines: Sequence[Element]) -> list[Rings]:
    """One extrusion, in which a polyline inside another is a hole, cut into convex strips."""
    (height,) = polylines[0].lengths("height")
    section: BaseGeometry = shapely.Polygon()
    for polyline in polylines:
        points = [point.numbers(2) for point in polyline.find_all("point")]
        if len(points) < 3 or not shapely.Polygon(points).is_valid:
            raise polyline.error(
                "encloses no simple area. Give three or more points whose sides do not cross."
            )
        section = section.symmetric_difference(shapely.Polygon(points))
    if section.is_empty:
        raise polylines[0].error("is cancelled by a copy of itself. Remove the copy.")
    _, south, _, north = section.bounds
    cuts = np.unique(shapely.get_coordinates(section)[:, 0])
    strips = [section.intersection(shapely.box(west, south, east, north)) for west, east in pairwise(cuts)]
    return [
        _stack(shapely.get_coordinates(part), [0, height])
        for part in shapely.get_parts(strips)
        if part.area > 0
    ]


_CONVEX: dict[str, Callable[[Element], Rings]] = {
    "box": _box,
    "cylinder": _cylinder,
    "sphere": lambda sphere: _rounded(*sphere.lengths("radius")),
    "capsule": lambda capsule: _rounded(*capsule.lengths("radius"), *capsule.lengths("length")),
    "ellipsoid": lambda ellipsoid: _rounded(1.0) * ellipsoid.lengths("radii", 3),
    "plane": _plane,
}
