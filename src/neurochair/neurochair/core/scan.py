"""A planar scan, and how its scanner is mounted on the chair."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose


@dataclass(frozen=True, eq=False)
class Scan:
    """One sweep, as in sensor_msgs/LaserScan. A beam without a return may be ±inf, NaN or 0."""

    ranges: NDArray[np.float64]
    angle_min: float
    angle_increment: float
    range_min: float
    range_max: float
    origin: Pose  # The lidar's pose on the chair.
    frame: str = ""
    #: Whether +inf always means free floor, as REP-117 asks. That holds only for an ideal, simulated lidar.
    inf_is_valid: bool = False
    #: Only in a fused scan: the beams that end at floor that was never seen, rather than at an obstacle.
    unseen: NDArray[np.bool_] | None = None
    #: Only in a fused scan: the beams that end at an obstacle that is out of view, and placed by odometry.
    remembered: NDArray[np.bool_] | None = None

    @property
    def bearings(self) -> NDArray[np.float64]:
        """Each beam's direction, from the chair's heading."""
        return self.origin.yaw + self.angle_min + self.angle_increment * np.arange(len(self.ranges))

    def returns(self, furthest: float, most: int) -> NDArray[np.complex128]:
        """At most so many of the points that it shows, as x + iy on the chair, for a picture."""
        shown = (self.ranges > 0) & (self.ranges >= self.range_min) & (self.ranges <= furthest)
        beams = np.flatnonzero(shown if self.unseen is None else shown & ~self.unseen)
        beams = beams[:: max(1, math.ceil(len(beams) / most))]
        return np.asarray(
            complex(*self.origin.point) + self.ranges[beams] * np.exp(1j * self.bearings[beams])
        )


class Mount(NamedTuple):
    pose: Pose = Pose()
    upside_down: bool = False

    def place(self, scan: Scan) -> Scan:
        """A driver's scan as seen from above the chair. Upside down, its angles run clockwise."""
        sense = -1 if self.upside_down else 1
        return replace(
            scan,
            origin=self.pose,
            angle_min=sense * scan.angle_min,
            angle_increment=sense * scan.angle_increment,
        )
