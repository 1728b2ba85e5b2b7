"""What the scans have shown around the chair: obstacles as exact points, and the floor that was seen free."""

import numpy as np

from neurochair.navigation.beams import Mask
from neurochair.navigation.denoising import steadied
from neurochair.navigation.footprint import (
    NO_POINTS,
    Floats,
    Points,
    clearance,
    from_local,
    least_gaps,
    least_gaps_to_unseen,
    swing_radius,
    to_local,
)
from neurochair.navigation.free_space import FreeSpace
from neurochair.navigation.path import Path, separation
from neurochair.navigation.settings import ChairSettings
from neurochair.navigation.surroundings import Surroundings

# Metres.
CELL = 0.1  # of the floor
REACH = 6.4  # each way from the chair
#: The slack, beyond the guard's margin, from which more makes no difference.
ROOMY = 0.2
_KEYFRAME = 0.25  # driven between scans that are remembered
_MEMORY = 10.0  # driven, after which odometry has drifted too far to believe what is out of sight
_SAME_SURFACE = 0.1  # behind a new return, within which it replaces an old one
_THINNING = 0.015
_BEAM_ERROR = 0.006  # by which the fused scan, with a beam to a degree, may misplace a point close by


class LocalMap:
    """Points are x + iy. What is in sight comes from the newest scans, so only hidden things are old."""

    def __init__(self, around: Surroundings, chair: ChairSettings) -> None:
        self.around, self.chair = around, chair
        self._floor = FreeSpace(REACH, CELL)
        self._points, self._stamps = NO_POINTS, np.empty(0)
        self._driven = 0.0
        self.in_sight = around.obstacles
        #: Points to keep clear of that no scan shows. They are never remembered.
        self.virtual_walls = NO_POINTS
        self._remembered: Surroundings | None = None
        self._remember()

    def see(self, around: Surroundings) -> None:
        if around is not self.around:
            self.in_sight = steadied(around.obstacles, self.in_sight, around.lidar)
        self.around, last = around, self._remembered
        if not last or separation(around.pose, last.pose) > _KEYFRAME:
            self._remember()

    @property
    def present(self) -> Points:
        """What is in sight, and the virtual walls."""
        return np.append(self.in_sight, self.virtual_walls)

    def obstacles(self) -> Points:
        self._remember()
        return np.append(self._points, self.virtual_walls)

    def floor(self) -> tuple[Mask, complex]:
        """Which cells, (x, y), were seen to be free; and the middle of the first."""
        self._remember()
        return self._floor.free(self.around.chair, self._driven - _MEMORY)

    def slack(self, path: Path) -> Floats:
        """At each pose, the gap from the footprint to what is in sight, less the margin. At most `ROOMY`."""
        points, most = self.present, self.chair.margin + ROOMY
        near = np.abs(points - path.places[::4, None]).min(axis=0) < swing_radius(self.chair) + most
        gaps = clearance(path.seen_along(points[near]), self.chair)
        return np.asarray(gaps.min(axis=1, initial=most) - self.chair.margin)

    def limits(self, *, hopeful: bool = False) -> tuple[Points, Floats]:
        """What the guard will hold the next moves to: the points close by, and the least gap to each.

        A `hopeful` plan leaves out the unseen floor ahead, which rolling on mostly brings into view.
        """
        around, chair = self.around, self.chair
        near = to_local(around.pose, self.present)
        near, edge = near[clearance(near, chair) < chair.margin + ROOMY], around.unseen
        edge = edge[(clearance(edge, chair) > 0) & ~(hopeful & (edge.real > chair.front))]
        gaps = np.append(least_gaps(near, chair, _BEAM_ERROR), least_gaps_to_unseen(edge, chair))
        return from_local(around.pose, np.append(near, edge)), gaps

    def _remember(self) -> None:
        around, last = self.around, self._remembered
        if around is last:
            return
        self._remembered = around
        self._driven += abs(around.chair - last.chair) if last else 0.0
        self._floor.mark(around.chair, lambda x, y: around.in_sight(x + 1j * y), self._driven)
        kept = ~around.in_sight(self._points, _SAME_SURFACE) & (self._stamps > self._driven - _MEMORY)
        points = np.append(self.in_sight, self._points[kept])
        stamps = np.append(np.full(len(self.in_sight), self._driven), self._stamps[kept])
        _, newest = np.unique(np.round(points / _THINNING), return_index=True)
        self._points, self._stamps = points[newest], stamps[newest]


def within_limits(path: Path, limits: tuple[Points, Floats], chair: ChairSettings) -> Mask:
    """Which poses the guard would allow."""
    points, gaps = limits
    return np.asarray((clearance(path.seen_along(points), chair) >= gaps).all(axis=1))
