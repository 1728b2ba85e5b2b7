"""Clearance and visibility queries on one fused scan. Points are x + iy in the odom frame."""

import cmath
import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.navigation.footprint import Floats, Points

AMPLE = 1.0  # m. More clearance than this makes no difference.

_FARTHEST = 12.0  # m
_NEAR, _CHANGE, _CHANGED_BEAMS = 5.0, 0.2, 3  # within so many metres, by so many, in so many beams
_BLIND = math.radians(10)  # between two beams, from which nothing is known of the floor between them


class Surroundings:
    def __init__(self, scan: Scan, pose: Pose) -> None:
        self.pose = pose
        self.chair, self.heading = complex(*pose.point), cmath.rect(1, pose.yaw)
        lidar = pose.compose(scan.origin)
        self.lidar = complex(*lidar.point)
        # A beam that is NaN or too near shows nothing, not even free floor.
        unseen = np.zeros(len(scan.ranges), bool) if scan.unseen is None else scan.unseen
        valid = np.flatnonzero((scan.ranges >= scan.range_min) & ~unseen)
        valid = valid[:: 1 if scan.angle_increment > 0 else -1]
        #: In the chair's frame: where the floor that it has seen ends, within its swing.
        self.unseen: Points = np.asarray(scan.ranges[unseen] * np.exp(1j * scan.bearings[unseen]))
        self._hits = scan.ranges[valid] <= _FARTHEST
        self._angles = lidar.yaw + scan.angle_min + scan.angle_increment * valid
        self.ranges: Floats = np.minimum(scan.ranges[valid], min(scan.range_max, _FARTHEST))

    @cached_property
    def ends(self) -> Points:
        """Where each beam ends, anticlockwise."""
        return np.asarray(self.lidar + self.ranges * np.exp(1j * self._angles), np.complex128)

    @cached_property
    def obstacles(self) -> Points:
        return self.ends[self._hits]

    def local(self, places: ArrayLike) -> Points:
        """In the chair's frame."""
        return np.asarray((np.asarray(places) - self.chair) / self.heading, np.complex128)

    def differs_from(self, earlier: "Surroundings") -> bool:
        """Whether something has come or gone, by more than a lidar's noise."""
        pairs = (self, earlier), (earlier, self)
        gaps = (a.clearance(b.obstacles[np.abs(b.obstacles - b.chair) < _NEAR]) for a, b in pairs)
        return any((each > _CHANGE).sum() >= _CHANGED_BEAMS for each in gaps)

    def clearance(self, places: ArrayLike) -> Floats:
        """The distance to the nearest obstacle, up to `AMPLE`."""
        offsets = np.asarray(places) - self.chair
        # |p - o|² = |p|² + (|o|² - 2 p·o): for a scan's few points, one product beats any tree.
        rows = np.ones((offsets.size, 3), np.float32)
        rows[:, 0], rows[:, 1] = offsets.real.ravel(), offsets.imag.ravel()
        nearest = (rows @ self._columns).min(axis=1, initial=math.inf).reshape(offsets.shape)
        return np.asarray(np.sqrt(np.clip(nearest + np.abs(offsets) ** 2, 0, AMPLE**2)))

    def clearance_towards(self, places: Points) -> Floats:
        """The least clearance on the straight line to each place, from what is not behind the chair."""
        lines = places - self.chair
        lengths = np.maximum(np.abs(lines), 1e-6)
        x, y, squares = self._columns[:, self._columns[2] < (lengths.max(initial=0) + AMPLE) ** 2]
        along = np.outer(lines.real / lengths / -2, x) + np.outer(lines.imag / lengths / -2, y)
        foot = np.minimum(along, lengths[:, None])
        gaps = (squares - foot * (2 * along - foot)).min(axis=1, initial=AMPLE**2, where=along > 0)
        return np.asarray(np.sqrt(np.maximum(gaps, 0)))

    def in_sight(self, places: ArrayLike, beyond: float = 0.0) -> NDArray[np.bool_]:
        """Which places the beams pass over, or end less than `beyond` short of."""
        rays = np.asarray(places) - self.lidar
        gaps = np.diff(self._angles, append=self._angles[0] + math.tau) > _BLIND
        ranges = np.where(gaps | np.roll(gaps, 1), 0, self.ranges + beyond)
        return np.asarray(np.abs(rays) < np.interp(np.angle(rays), self._angles, ranges, period=math.tau))

    @cached_property
    def _columns(self) -> NDArray[np.float32]:
        """-2x, -2y and x² + y² of each obstacle, from the chair."""
        offsets = self.obstacles - self.chair
        return np.array([-2 * offsets.real, -2 * offsets.imag, np.abs(offsets) ** 2], np.float32)
