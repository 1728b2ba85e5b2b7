"""A simulated 2D lidar, by ray casting against the edges of polygons."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from neurochair.core.geometry import Point, Pose
from neurochair.core.scan import Scan

# Each edge's two ends as x + iy, (edges, 2).
Edges = NDArray[np.complex128]

PIECE = 8  # edges in one of `boundary_pieces`
SLACK = 1.0  # m that the chair moves before the edges are culled again
OVERLAP = 1e-9  # rad. Keeps a beam from slipping between two edges at their shared corner.


@dataclass(frozen=True)
class Lidar:
    """An ideal one. As in REP-117, a range is inf for no return, and -inf for one nearer than `range_min`."""

    origin: Pose
    height: float
    samples: int
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    rate: float  # Scans a second.

    def scan(self, chair: Pose, edges: Edges) -> Scan:
        x, y, yaw = chair.compose(self.origin)
        # In this frame the lidar is at zero and its first beam lies along the real axis.
        start, end = ((edges - complex(x, y)) * np.exp(-1j * (yaw + self.angle_min))).T
        edge, beam = self._crossings(start, end)
        direction = np.exp(1j * self.angle_increment * np.arange(self.samples))
        along = end - start
        ranges = np.full(self.samples, math.inf)
        np.minimum.at(ranges, beam, np.abs(_cross(start, along)[edge] / _cross(direction[beam], along[edge])))
        ranges[ranges > self.range_max] = math.inf
        ranges[ranges < self.range_min] = -math.inf
        fan = self.angle_min, self.angle_increment, self.range_min, self.range_max
        return Scan(ranges, *fan, self.origin, inf_is_valid=True)

    def _crossings(self, start: Edges, end: Edges) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Every pair of an edge and a beam that meets it. Most edges span few beams, so the pairs are few."""
        sweep = np.angle(end * start.conj())
        facing = np.flatnonzero((sweep > OVERLAP) & (sweep < math.pi - OVERLAP))
        opens = np.angle(start[facing]) % math.tau
        # Each edge stands twice, a turn apart, since it may straddle the first beam.
        edges, opens = np.tile(facing, 2), np.concatenate([opens, opens - math.tau])
        first = np.ceil((opens - OVERLAP) / self.angle_increment).clip(min=0).astype(np.intp)
        last = np.floor((opens + sweep[edges] + OVERLAP) / self.angle_increment).astype(np.intp)
        counts = (last.clip(max=self.samples - 1) - first + 1).clip(min=0)
        beams = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
        return np.repeat(edges, counts), beams


class NearbyEdges:
    """Culls a large world's edges to those that may lie within `reach` metres of a moving point."""

    def __init__(self, edges: Edges, reach: float) -> None:
        self._edges = self._nearby = edges
        self._middles = edges.mean(axis=1)
        self._limits = reach + SLACK + np.abs(edges[:, 1] - edges[:, 0]) / 2
        self._culled_at = complex(math.inf)

    def around(self, point: Point) -> Edges:
        if abs((here := complex(*point)) - self._culled_at) > SLACK:
            self._culled_at, self._nearby = here, self._edges[np.abs(self._middles - here) <= self._limits]
        return self._nearby


def merge(outlines: Iterable[BaseGeometry]) -> BaseGeometry:
    """Their union. A single one, such as a map's, is spared that work."""
    parts = list(outlines)
    return parts[0] if len(parts) == 1 else shapely.union_all(parts)


def edges_of(outlines: Iterable[BaseGeometry]) -> Edges:
    """The edges of polygons, each running anticlockwise as seen from outside its polygon."""
    # Shapely's normal form has shells clockwise and holes anticlockwise, which is just that.
    rings = shapely.get_rings(shapely.get_parts(merge(outlines).normalize()))
    coordinates, ring = shapely.get_coordinates(rings, return_index=True)
    corners = coordinates[:, 0] + 1j * coordinates[:, 1]
    edges: Edges = np.column_stack([corners[:-1], corners[1:]])[ring[:-1] == ring[1:]]
    return edges


def boundary_pieces(outline: BaseGeometry) -> list[shapely.LineString]:
    """The rings of polygons, cut into short lines. A spatial index cannot narrow down one long ring."""
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(outline)))
    return [
        shapely.LineString(ring[first : first + PIECE + 1])
        for ring in rings
        for first in range(0, len(ring) - 1, PIECE)
    ]


def _cross(a: Edges, b: Edges) -> NDArray[np.float64]:
    return (a.conj() * b).imag
