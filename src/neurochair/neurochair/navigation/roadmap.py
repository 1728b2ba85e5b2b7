"""The global planner: Dijkstra's algorithm on a roadmap of the building's floor.

A node stands for the connected floor within one block of cells, at its roomiest spot. So a search takes a
few milliseconds in any building, and doors are still judged at the map's own resolution. Points are x + iy.
"""

import math
from functools import lru_cache

import numpy as np
import scipy  # Its parts load on first use.
from numpy.typing import NDArray

from neurochair.navigation.beams import Mask
from neurochair.navigation.footprint import NO_POINTS, Floats, Points
from neurochair.navigation.keep_out import SETBACK
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap

# Metres.
_CELL = 0.05  # Coarser maps are divided, so that a door's middle has a cell.
_BLOCK = 0.25
_BLUR = 0.04  # by which a map may draw a wall too near
_ROOMY = 0.5  # of slack, from which more makes no difference
_ENTRY = 0.6  # from a node, at which the chair or its goal may be. The far side of a wall is further.
_UNMAPPED = 0.15  # from the map's obstacles, beyond which a return is of something else

_MOST_NODES = 15_000  # about. A larger building has larger blocks.

# Added to the cost of a metre of open floor.
_TIGHT = 2.0
_DOUBTFUL = 300.0  # too narrow by the map, though by no more than `_BLUR`
_MASKED = 10.0  # at the highest cost that a keep-out mask gives short of forbidding


class Roadmap:
    def __init__(self, grid: OccupancyMap, keep_out: OccupancyMap | None, half_width: float) -> None:
        """`half_width` includes the chair's margin."""
        self._half_width, self._grid = half_width, _floor(grid)
        self._room = room = _distances(self._grid.free) * self._grid.resolution
        masked = np.zeros(room.shape, np.int8)
        if keep_out:
            masked = keep_out.values_at(self._grid.centres()).clip(0)
            if (forbidden := self._forbidden(keep_out, masked)).any():
                to_zone = scipy.ndimage.distance_transform_edt(~forbidden) * self._grid.resolution
                room = np.minimum(room, to_zone - SETBACK)
        slack = room - half_width
        nodes = self._nodes(slack)
        cells = np.flatnonzero(nodes >= 0)
        cells = cells[np.lexsort((-room.flat[cells], nodes.flat[cells]))]
        cells = cells[np.diff(nodes.flat[cells], prepend=-1) > 0]
        rows, columns = np.unravel_index(cells, room.shape)
        self.places = self._grid.to_map_frame(columns + 0.5 + 1j * (rows + 0.5))
        self._edges = first, second = _neighbours(nodes)
        rates = 1 + _TIGHT * np.maximum(1 - slack.flat[cells] / _ROOMY, 0) ** 2
        rates += _DOUBTFUL * (slack.flat[cells] < 0) + _MASKED * masked.flat[cells] / OCCUPIED
        self._costs = np.abs(self.places[first] - self.places[second]) * (rates[first] + rates[second]) / 2
        self._middles = scipy.spatial.KDTree(_xy((self.places[first] + self.places[second]) / 2))

    def route(self, start: complex, goal: complex, obstacles: Points = NO_POINTS) -> Points | None:
        """The nodes from `start`, and then `goal`. It keeps clear of `obstacles`, which the map lacks."""
        from_start, from_goal = np.abs(self.places - start), np.abs(self.places - goal)
        entries, exits = np.flatnonzero(from_start < _ENTRY), np.flatnonzero(from_goal < _ENTRY)
        if not len(entries) or not len(exits):
            return None
        usable = np.ones(len(self._costs), bool)
        for edges in self._middles.query_ball_point(_xy(obstacles), self._half_width):
            usable[edges] = False
        shape = (len(self.places),) * 2
        graph = scipy.sparse.csr_matrix((self._costs[usable], tuple(self._edges[:, usable])), shape)
        costs, onward, _ = scipy.sparse.csgraph.dijkstra(
            graph, directed=False, indices=exits, return_predecessors=True, min_only=True
        )
        entries = entries[np.isfinite(costs[entries])]
        if not len(entries):
            return None
        nodes = [entries[(costs[entries] + _TIGHT * from_start[entries]).argmin()]]
        while onward[nodes[-1]] >= 0:
            nodes.append(onward[nodes[-1]])
        return np.append(self.places[nodes], goal)

    def unmapped(self, points: Points) -> Points:
        """Those that lie on the map's open floor."""
        rows, columns, inside = self._grid.cells_at(points)
        return np.asarray(points[inside & (self._room[rows, columns] > _UNMAPPED)])

    def _forbidden(self, keep_out: OccupancyMap, masked: NDArray[np.int8]) -> Mask:
        """The mask has a grid of its own. Sampled both ways, no thin line of it is lost."""
        forbidden = np.asarray(masked == OCCUPIED)
        rows, columns, inside = self._grid.cells_at(keep_out.centres(keep_out.cells == OCCUPIED))
        forbidden[rows[inside], columns[inside]] = True
        return forbidden

    def _nodes(self, slack: Floats) -> NDArray[np.intp]:
        """Each cell's node, or -1. Doubtful floor has nodes of its own, so that no block hides a pinch."""
        passable = slack >= -_BLUR
        size = max(round(_BLOCK / self._grid.resolution), math.ceil(math.sqrt(passable.sum() / _MOST_NODES)))
        height, width = slack.shape
        within_block = np.zeros((3, 3, 3, 3), bool)
        within_block[1, :, 1, :] = True
        nodes, count = np.full(slack.shape, -1), 0
        for part in (slack >= 0, passable & (slack < 0)):
            padded = np.pad(part, ((0, -height % size), (0, -width % size)))
            labels, more = scipy.ndimage.label(
                padded.reshape(len(padded) // size, size, -1, size), within_block
            )
            nodes[part] = labels.reshape(padded.shape)[:height, :width][part] - 1 + count
            count += more
        return nodes


roadmap_of = lru_cache(maxsize=4)(Roadmap)


def _floor(grid: OccupancyMap) -> OccupancyMap:
    """Cropped to the free cells, and divided."""
    free, parts = grid.free, math.ceil(grid.resolution / _CELL - 1e-6)
    box = rows, columns = (scipy.ndimage.find_objects(free.astype(np.int8)) or [np.s_[0:1, 0:1]])[0]
    corner = complex(grid.to_map_frame(np.array(complex(columns.start, rows.start))))
    cells = (OCCUPIED * ~free[box]).astype(np.int8).repeat(parts, axis=0).repeat(parts, axis=1)
    return OccupancyMap(cells, grid.resolution / parts, grid.origin._replace(x=corner.real, y=corner.imag))


def _distances(free: Mask) -> Floats:
    """In cells, to the nearest that is not free. All beyond the map is solid."""
    return np.asarray(scipy.ndimage.distance_transform_edt(np.pad(free, 1))[1:-1, 1:-1])


def _neighbours(nodes: NDArray[np.intp]) -> NDArray[np.intp]:
    """The pairs of nodes whose cells touch, (2, edges)."""
    count, keys = max(int(nodes.max()) + 1, 1), []
    for one, other in (
        (nodes[:, :-1], nodes[:, 1:]),
        (nodes[:-1], nodes[1:]),
        (nodes[:-1, :-1], nodes[1:, 1:]),
        (nodes[:-1, 1:], nodes[1:, :-1]),
    ):
        touch = (one != other) & (one >= 0) & (other >= 0)
        keys.append(np.minimum(one[touch], other[touch]) * count + np.maximum(one[touch], other[touch]))
    return np.array(np.divmod(np.unique(np.concatenate(keys)), count))


def _xy(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])
