"""A triangle mesh's 2D outline between two heights. The mesh may be concave, and need not be watertight."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from neurochair.sim.mesh_files import Triangles, transformed
from neurochair.sim.sdf_frames import Transform

Segments = NDArray[np.float64]  # (segments, 2 ends, xy)

SKIN = 5e-4  # m. Every surface is grown by this, so that a wall of one sheet has an area.
_WELD = 1e-4  # m. Corners are rounded to this, so that neighbouring triangles share their edges.
_CAVITY = 0.3  # m. A narrower enclosed space is no room, and is filled without a test.
_LATTICE = 0.02  # m
_MOST_OVERLAPS = 200_000
_MOST_STEPS = 1_000_000


@dataclass(frozen=True, eq=False)
class Mesh:
    """One instance of a mesh. Instances share their `triangles`, which are in the file's frame."""

    triangles: Triangles
    transform: Transform

    @cached_property
    def heights(self) -> tuple[float, float]:
        levels = self.triangles.reshape(-1, 3) @ self.transform[2, :3] + self.transform[2, 3]
        return float(levels.min()), float(levels.max())

    def outline(self, low: float = -math.inf, high: float = math.inf) -> BaseGeometry:
        """The projection onto the floor of what lies from `low` to `high`: polygons, or empty.

        A union of all the triangles would be slow. So only the silhouette's edges are drawn, and one
        vertical ray decides for each area that they enclose whether it is a room or a part of the body.
        """
        bottom, top = self.heights
        if top < low or high < bottom:
            return shapely.GeometryCollection()
        low, high = max(low, bottom) - 1e-6, min(high, top) + 1e-6
        triangles = transformed(self.triangles, self.transform)
        triangles[..., :2] = np.round(triangles[..., :2] / _WELD) * _WELD
        edges = _untangled(_silhouette(triangles, low, high))
        if not len(edges):
            return shapely.GeometryCollection()
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges)))
        skin = shapely.union_all(shapely.buffer(lines, SKIN, cap_style="square", join_style="bevel"))
        extents = triangles[..., :2].min(axis=1), triangles[..., :2].max(axis=1)

        def is_room(space: shapely.Polygon) -> bool:
            if space.area < _CAVITY**2 or (core := space.buffer(-_CAVITY / 2, quad_segs=1)).is_empty:
                return False
            # Off centre, since a ray through the diagonal of a rectangle would meet both of its triangles.
            point = shapely.get_coordinates(core.point_on_surface())[0] + (1.3e-5, 2.9e-5)
            near = ((extents[0] <= point) & (point <= extents[1])).all(axis=1)
            return not _is_occupied(triangles[near] - (*point, 0), low, high)

        frame = shapely.box(*np.add(skin.bounds, (-1, -1, 1, 1)))
        free = [space for space in shapely.get_parts(frame.difference(skin)) if is_room(space)]
        return frame.difference(shapely.MultiPolygon(free)).simplify(SKIN / 2)


def _silhouette(triangles: Triangles, low: float, high: float) -> Segments:
    """Clips the triangles to two heights, and projects those of their edges that can bound the outline."""
    triangles = triangles[(triangles[..., 2].max(axis=1) > low) & (triangles[..., 2].min(axis=1) < high)]
    starts, ends = triangles, np.roll(triangles, -1, axis=1)
    rises = ends[..., 2:] - starts[..., 2:]
    cuts, clipped = [], np.stack([starts, ends], axis=2)  # (triangles, 3 edges, 2 ends, xyz)
    for height, is_beyond in ((low, np.less), (high, np.greater)):
        crossing = starts + (ends - starts) * (height - starts[..., 2:]) / np.where(rises, rises, 1)
        beyond = is_beyond(np.stack([starts, ends], axis=2)[..., 2], height)
        cuts.append(crossing[beyond[..., 0] != beyond[..., 1]].reshape(-1, 2, 3))  # Two to a cut triangle.
        clipped = np.where(beyond[..., None], crossing[:, :, None], clipped)
        clipped[beyond.all(axis=2)] = 0  # Of no length, and so dropped below.

    area = _cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    edges = np.concatenate([clipped.reshape(-1, 2, 3), *cuts])[..., :2]
    sides = np.zeros(len(edges))  # 1 where the triangle lies to its edge's left, -1 to its right, else 0.
    sides[: 3 * len(area)] = np.repeat(np.sign(area) * (np.abs(area) > _WELD**2 / 2), 3)
    unique, index, reversed_ = _deduplicated(edges, _WELD)
    sides[reversed_] *= -1
    # An edge with as many triangles to its left as to its right is an inner one, unless a wall stands on it.
    bounding = (np.bincount(index, sides) != 0) | (np.bincount(index, sides == 0) > 0)
    return unique.compress(bounding & (unique[:, 0] != unique[:, 1]).any(axis=1), axis=0)


def _untangled(edges: Segments) -> Segments:
    """Foliage and the like has millions of crossings. Such edges are redrawn as steps on a lattice."""
    along = edges[:, 1] - edges[:, 0]
    lengths = np.abs(along).max(axis=1)
    cell = max(_LATTICE, lengths.sum() / _MOST_STEPS)
    steps = np.ceil(lengths / cell).astype(int)
    edge = np.repeat(np.arange(len(edges)), steps)
    step = np.arange(len(edge)) - (steps.cumsum() - steps)[edge]
    shares = (step[:, None] + (0, 1)) / steps[edge, None]
    lattice, index, _ = _deduplicated(edges[edge, :1] + shares[..., None] * along[edge, None], cell)
    overlaps = np.square(np.bincount(index) - 1).sum()
    return lattice if overlaps > _MOST_OVERLAPS else edges


def _deduplicated(edges: Segments, cell: float) -> tuple[Segments, NDArray[np.intp], NDArray[np.bool_]]:
    """The distinct edges on a grid; and for each given edge, which that is and whether it runs backwards."""
    points, ends = np.unique(np.round(edges / cell).reshape(-1, 2) @ (1, 1j), return_inverse=True)
    first, second = ends.reshape(-1, 2).T
    keys = np.minimum(first, second) * len(points) + np.maximum(first, second)
    keys, index = np.unique(keys, return_inverse=True)
    corners = points[np.column_stack(np.divmod(keys, len(points)))] * cell
    return np.stack([corners.real, corners.imag], axis=2), index, first > second


def _is_occupied(triangles: Triangles, low: float, high: float) -> bool:
    """Whether the z axis meets a surface from `low` to `high`, or there runs inside a closed body."""
    weights = _cross(np.roll(triangles, -1, axis=1), np.roll(triangles, -2, axis=1))  # barycentric
    hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    areas = weights[hit].sum(axis=1)  # Positive where the normal points up.
    heights = (weights[hit] * triangles[hit, :, 2]).sum(axis=1) / areas
    above, below = heights > high, heights < low
    # The winding numbers of both half rays must agree, so that a lone roof or floor encloses nothing.
    enclosed = np.sign(areas[above]).sum() > 0 > np.sign(areas[below]).sum()
    return bool(enclosed or not (above | below).all())


def _cross(a: NDArray[np.float64], b: NDArray[np.float64]) -> NDArray[np.float64]:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
