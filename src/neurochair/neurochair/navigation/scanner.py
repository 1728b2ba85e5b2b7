"""One scanner's obstacle layer, as in a Nav2 costmap: hits mark it, and raytracing clears it.

Each scanner has its own, or a lidar that looks under a table would erase the top that a camera saw.
"""

import math

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose
from neurochair.navigation.beams import Beams, Mask, Ranges
from neurochair.navigation.footprint import NO_POINTS, Points, clearance, from_local, to_local
from neurochair.navigation.scan_matching import ScanMatcher
from neurochair.navigation.settings import ScanSettings

# Metres.
_KEPT_WITHIN = 6.0
_SAME_SURFACE = 0.1  # behind a new return, within which it replaces an old one
_THINNING = 0.02
_NEAR = 0.1  # beyond the blind range: what was seen there may since have entered it

_MOST_REMEMBERED = 2000
_SUDDEN = math.radians(15)  # of view that is lost from one scan to the next, when something covers the lidar


class Scanner:
    """Points are in the dead reckoning's frame."""

    def __init__(self, beams: Beams, chair: ScanSettings) -> None:
        self._chair = chair
        self.beams, self.pose = beams, Pose()
        self.matcher = ScanMatcher()
        self.obstacles: Points = NO_POINTS
        #: Those of them that the newest scan shows.
        self.in_view: Points = NO_POINTS
        #: Where the beams end that met nothing.
        self.open_ends: Points = NO_POINTS
        self._free: Ranges = np.zeros(len(beams.ranges))
        # By degree, since some drivers' beams vary in number.
        self._has_hit = np.zeros(360, bool)
        self._watched = np.zeros(360, bool)
        self._polar_of: object = None  # the view and the grid that `_squares` and `_sectors` hold for

    def see(self, beams: Beams, pose: Pose) -> None:
        """`pose` is the chair's when the scan was taken."""
        self.beams, self.pose = beams, pose
        degrees = np.round(np.degrees(beams.bearings)).astype(np.intp) % 360
        outward, old = beams.outward, to_local(pose, self.obstacles)
        self._has_hit[degrees[beams.hits]] = True
        self._free, clear = beams.free_ranges(outward | self._has_hit[degrees])

        distances = np.abs(old - beams.origin)
        near = distances < beams.blind_range + _NEAR
        kept, found = ~self._seen_through(old, clear), beams.ends[beams.hits]
        silent = outward & ~beams.returned & ((self._free == 0) | clear)
        # Beams that have lost their return since something came near, and so may be blocked by it.
        blocked = silent & (self._watched[degrees] | beams.too_near)
        if beams.is_camera:
            kept |= near
        elif not near.any():
            blocked &= beams.too_near | (~clear & ((blocked & ~clear).sum() * beams.step >= _SUDDEN))
            found = np.append(found, self._stand_ins(blocked))
        elif blocked.any():  # Odometry is not exact enough to say which of the near points block them.
            kept |= distances < beams.blind_range
        else:
            kept[near] &= clearance(old[near], self._chair) > 0
        self._watched[degrees] = beams.hits | blocked
        kept &= distances < _KEPT_WITHIN

        self.obstacles = np.append(_thinned(self.obstacles[kept]), from_local(pose, found))
        self.in_view = from_local(pose, beams.ends[beams.hits])
        self.open_ends = from_local(pose, beams.origin + _KEPT_WITHIN * 10 * beams.directions[clear])

    def shows_free(self, east: NDArray[np.float32], north: NDArray[np.float32]) -> Mask:
        """Which of some places the newest scan shows to be free floor."""
        beams = self.beams
        view = self.pose, beams.scan.origin, beams.bearings.tobytes(), east.tobytes(), north.tobytes()
        if view != self._polar_of:  # It stays the same while the chair stands.
            x, y, _ = self.pose.compose(beams.scan.origin)
            east, north = east - np.float32(x), north - np.float32(y)
            self._polar_of, self._squares = view, east**2 + north**2
            self._sectors = beams.sectors(np.arctan2(north, east) - self.pose.yaw)
        reach = np.minimum(*beams.flanks(self._free)).astype(np.float32) ** 2
        return np.asarray(self._squares < reach.take(self._sectors))

    def has_no_return_towards(self, place: complex) -> bool:
        """Whether beams look that way, clear of the chair, and nothing comes back."""
        beams = self.beams
        bearing = np.angle(to_local(self.pose, np.array([place])) - beams.origin)
        dark = beams.outward & (self._free == 0)
        return bool(np.maximum(*beams.flanks(dark.astype(float)))[beams.sectors(bearing)[0]])

    def _seen_through(self, points: Points, clear: Mask) -> Mask:
        beams = self.beams
        if beams.is_camera:  # Its +inf says that the picture holds no point in that direction.
            clear = clear | (beams.scan.ranges == math.inf)
        proven = np.where(beams.hits, beams.ranges, np.where(clear, beams.scan.range_max, 0))
        rays = points - beams.origin
        left, right = beams.flanks(proven)
        reach = np.where(left * right > 0, np.maximum(left, right) + _SAME_SURFACE, 0)
        return np.asarray(np.abs(rays) < reach[beams.sectors(np.angle(rays))])

    def _stand_ins(self, blocked: Mask) -> Points:
        """For something that came into the blind range unseen. They stay until a beam passes through them."""
        beams = self.beams
        depths = beams.blind_range * np.array([[0.15], [0.5], [0.9]])
        points = (beams.origin + depths * beams.directions[blocked]).ravel()
        return np.asarray(points[clearance(points, self._chair) > 0])


def _thinned(points: Points) -> Points:
    if len(points) < _MOST_REMEMBERED:
        return points
    _, first = np.unique(np.round(points / _THINNING), return_index=True)
    return points[first]
