"""The local costmap: a snapshot of the local map, laid out for planning.

A feature transform gives each cell of 2.5 cm its nearest obstacle as an exact point. So the rectangular
footprint is checked to a few millimetres, by a few look-ups around its outline.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy  # Its parts load on first use: see `load_scipy`.
from numpy.typing import ArrayLike, NDArray

from neurochair.navigation.beams import Mask
from neurochair.navigation.footprint import Floats, Points, clearance, corners, pivoting_room
from neurochair.navigation.local_map import CELL, ROOMY, LocalMap
from neurochair.navigation.settings import ChairSettings

Cells = NDArray[np.intp]

_FINE = 4  # cells of the feature transform, each way, to one of the floor
# Metres.
_PROBE_SPACING = 0.16
_UNSEEN_REACH = 1.2  # beyond the floor that was seen, as behind a door that is seen at a slant
_GRAZE = 0.04  # of slack, within which the guard slows the chair to a crawl
_CLOSED = 0.3  # around a place that is closed

# Added to the cost of a metre of open floor.
_TIGHT, _GRAZING, _UNSEEN = 3.0, 6.0, 1.0


def load_scipy() -> None:
    """It takes longer than a tick."""
    _ = scipy.ndimage, scipy.sparse.csgraph


def travel_cost(slack: Floats) -> Floats:
    """Of a metre, as a multiple of one on open floor. It keeps the chair to the middle of a passage."""
    tight, grazing = (np.maximum(1 - slack / enough, 0) ** 2 for enough in (ROOMY, _GRAZE))
    return np.asarray(1 + _TIGHT * tight + _GRAZING * grazing)


class Costmap:
    """Cells are flat indices. The chair's centre stays off the `closed` places."""

    def __init__(self, local_map: LocalMap, closed: Sequence[complex] = ()) -> None:
        self.chair = chair = local_map.chair
        seen, first = local_map.floor()
        rows, columns = (_span(np.asarray(seen.any(axis=axis))) for axis in (1, 0))
        self._seen = seen[rows, columns]
        self._shape = height, width = self._seen.shape
        first += CELL * complex(rows.start, columns.start)
        self._corner = first - CELL * (0.5 + 0.5j)
        grid = np.arange(height)[:, None] + 1j * np.arange(width)
        self.places: Points = np.asarray(first + CELL * grid.ravel(), complex)
        self._closed, self._probes = closed, _outline(chair)
        self._nearest = self._feature_transform(local_map.obstacles())

    @property
    def seen(self) -> Mask:
        return self._seen.ravel()

    @cached_property
    def room(self) -> Floats:
        """For each cell, the greatest distance to an obstacle that a point in it has."""
        height, width = self._shape
        x, y = ((np.arange(size * _FINE, dtype=np.float32) + 0.5) * (CELL / _FINE) for size in self._shape)
        fine = np.abs(self._nearest.reshape(len(x), len(y)) - (x[:, None] + 1j * y))
        rows = fine.reshape(height, _FINE, -1).max(axis=1).reshape(height, width, _FINE)
        return np.asarray(np.maximum.reduce([rows[..., k] for k in range(_FINE)]).ravel(), float)

    @cached_property
    def passable(self) -> Mask:
        """Where the chair's centre may be, at some heading."""
        fits = self.room >= self.chair.width / 2 + self.chair.margin - CELL / _FINE / 2
        for place in self._closed:
            fits &= np.abs(self.places - place) > _CLOSED
        fits = np.pad(fits.reshape(self._shape)[1:-1, 1:-1], 1)
        steps = round(_UNSEEN_REACH / CELL)
        return np.asarray(scipy.ndimage.binary_dilation(fits & self._seen, None, steps, fits).ravel())

    @cached_property
    def open_areas(self) -> Cells:
        """Labels the connected areas in which the chair can turn, and so get anywhere. 0 is none."""
        roomy = self.passable & self.seen & (self.room > pivoting_room(self.chair) + CELL)
        return np.asarray(scipy.ndimage.label(roomy.reshape(self._shape))[0].ravel())

    def cells(self, places: ArrayLike) -> Cells:
        """A place beyond the map falls on its rim, which is never passable."""
        return self._cells(np.asarray(places) - self._corner, 1)

    def nearest_passable(self, place: complex, within: float) -> int | None:
        distances = np.where(self.passable, np.abs(self.places - place), math.inf)
        return int(distances.argmin()) if distances.min() <= within else None

    def slack(self, places: Points, headings: Points) -> Floats:
        """At each pose, the gap from the footprint to the nearest obstacle, less the margin."""
        centres = (places - self._corner).astype(np.complex64)[:, None]
        turns = headings.astype(np.complex64)[:, None]
        nearest = self._nearest[self._cells(centres + turns * self._probes, _FINE)]
        gaps = clearance((nearest - centres) * turns.conj(), self.chair).min(axis=1)
        return np.asarray(gaps - self.chair.margin, float)

    def costs_from(self, cell: int) -> tuple[Floats, Cells]:
        """Dijkstra, for a disc as wide as the chair: each cell's cost, and its neighbour towards `cell`."""
        costs, onward = scipy.sparse.csgraph.dijkstra(self._graphs[1], indices=cell, return_predecessors=True)
        return costs, np.where(onward < 0, np.arange(len(onward)), onward)

    def distances_from(self, cells: Sequence[int], limit: float) -> Floats:
        """Metres along the floor from the nearest of `cells`; infinite beyond `limit`."""
        graph = self._graphs[0]
        return np.asarray(scipy.sparse.csgraph.dijkstra(graph, indices=cells, limit=limit, min_only=True))

    @cached_property
    def _graphs(self) -> tuple["scipy.sparse.csr_matrix", ...]:
        """The 8-connected passable cells, weighted by length, and by cost."""
        passable, width, count = self.passable, self._shape[1], len(self.places)
        moves = np.array([(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c])
        cells = np.flatnonzero(passable)
        neighbours = cells[:, None] + moves @ (width, 1)
        linked = passable[neighbours]
        starts = np.zeros(count + 1, np.int32)
        starts[cells + 1] = linked.sum(axis=1)
        layout = neighbours[linked].astype(np.int32), starts.cumsum(dtype=np.int32)
        lengths = np.broadcast_to(CELL * np.hypot(*moves.T), linked.shape)[linked]
        rates = travel_cost(self.room - self.chair.width / 2 - self.chair.margin) + _UNSEEN * ~self.seen
        weights = lengths, lengths * rates[layout[0]]
        return tuple(scipy.sparse.csr_matrix((each, *layout), (count, count)) for each in weights)

    def _cells(self, offsets: Points, division: int) -> Cells:
        height, width = (size * division for size in self._shape)
        scale = division / CELL
        rows = np.minimum(np.maximum(offsets.real * scale, 0), height - 1).astype(np.intp)
        return np.asarray(
            rows * width + np.minimum(np.maximum(offsets.imag * scale, 0), width - 1).astype(np.intp)
        )

    def _feature_transform(self, obstacles: Points) -> NDArray[np.complex64]:
        """For each fine cell, its nearest obstacle, from the map's corner."""
        height, width = (size * _FINE for size in self._shape)
        # One far away, so that there is always a nearest.
        points = np.append(-1e3, obstacles - self._corner)
        held = np.zeros(height * width, np.complex64)
        held[self._cells(points, _FINE)] = points
        rows, columns = scipy.ndimage.distance_transform_edt(
            (held == 0).reshape(height, width), return_distances=False, return_indices=True
        )
        return np.asarray(held[(rows * width + columns).ravel()])


def _span(seen: Mask) -> slice:
    """Of the rows that hold seen floor, and those that the chair may venture into."""
    rows, more = np.append(np.flatnonzero(seen), len(seen) // 2), round(_UNSEEN_REACH / CELL)
    return slice(max(int(rows.min()) - more, 0), int(rows.max()) + more + 1)


def _outline(chair: ChairSettings) -> NDArray[np.complex64]:
    edges = (
        np.linspace(a, b, math.ceil(abs(b - a) / _PROBE_SPACING), endpoint=False)
        for a, b in zip(corners(chair), np.roll(corners(chair), -1), strict=True)
    )
    return np.concatenate([*edges]).astype(np.complex64)
