"""Lidars as labs have them: on a mount, in the chair's shadow, and with the quirks of their ROS 2 drivers."""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from neurochair.core.geometry import Pose
from neurochair.core.scan import Mount, Scan
from neurochair.navigation.footprint import from_local
from neurochair.pipeline.simulator_settings import DriverName, LidarSettings
from neurochair.sim.lidar import Edges, Lidar, edges_of

# Metres.
_BRACKET = 0.01  # by which a lidar at the footprint's edge stands clear of the bodywork
_SEAT_POSTS, _POST_RADIUS = [(x, y) for x in (-0.2, 0.2) for y in (-0.18, 0.18)], 0.015

_LATE = 0.25  # seconds


@dataclass(frozen=True)
class Profile:
    """What a driver publishes. `range_min` is what it claims, and `nearest` what the device can measure."""

    samples: int
    degrees: tuple[float, float]
    rate: float
    range_min: float
    nearest: float
    range_max: float
    no_return: float
    dropouts: float = 0.02  # the share of beams that fail
    late_every: int = 0
    blank_every: int = 0


PROFILES: dict[DriverName, Profile] = {
    "sllidar": Profile(720, (-180, 180), 5.5, 0.05, 0.15, 12, math.inf, late_every=5),
    "ldlidar": Profile(450, (0, 360), 10, 0.02, 0.03, 12, math.nan),
    "ydlidar": Profile(500, (-180, 180), 7, 0.1, 0.12, 10, 0.0, blank_every=20),
    "urg": Profile(1081, (-135, 135), 40, 0.02, 0.06, 10, math.nan),
    "sick": Profile(811, (-135, 135), 15, 0.0, 0.05, 10, 0.0),
    # Through pointcloud_to_laserscan, which flattens every height into one scan.
    "depth_camera": Profile(175, (-43.5, 43.5), 15, 0.3, 0.3, 4, math.inf, dropouts=0),
}


class Published(NamedTuple):
    """A scan in its own frame, as its driver sends it; the mount that TF would give; and its stamp."""

    scan: Scan
    mount: Mount
    time: float


class LidarDriver:
    def __init__(
        self, settings: LidarSettings, frame: str, footprint: shapely.Polygon, noise: float, seed: list[int]
    ) -> None:
        self.frame, self.mount = frame, settings.mount
        self.sees_every_height = settings.driver == "depth_camera"
        self._profile = profile = PROFILES[settings.driver]
        self.range_max = profile.range_max
        self._noise, self._random = noise, np.random.default_rng(seed)
        first, last = map(math.radians, profile.degrees)
        step = (last - first) / (profile.samples - 1)
        self._fan = first, step, profile.range_min, profile.range_max
        # Every fan is symmetric, so one that is upside down is the same fan, read backwards.
        self._lidar = Lidar(self.mount.pose, 0.0, profile.samples, first, step, 0.0, math.inf, profile.rate)
        self._shadow = edges_of(_own_parts(footprint, self.mount.pose))
        self._count, self._due = 0, 0.0
        self._sending: deque[tuple[float, Published]] = deque()

    def poll(self, time: float, chair: Pose, edges: Edges) -> list[Published]:
        """The scans that arrive by `time`. One is taken now, if it is due."""
        profile = self._profile
        if time + 1e-9 >= self._due:
            self._count += 1
            self._due = max(self._due + 1 / profile.rate, time)
            late = profile.late_every and not self._count % profile.late_every
            published = Published(self._scan(chair, edges), self.mount, time)
            self._sending.append((time + _LATE * bool(late), published))
        arrived = []
        while self._sending and self._sending[0][0] <= time + 1e-9:
            arrived.append(self._sending.popleft()[1])
        return arrived

    def _scan(self, chair: Pose, edges: Edges) -> Scan:
        profile = self._profile
        scan = self._lidar.scan(chair, np.vstack([edges, from_local(chair, self._shadow)]))
        ranges = scan.ranges[:: -1 if self.mount.upside_down else 1]
        ranges = ranges + self._random.normal(0, self._noise, len(ranges))
        blank = bool(profile.blank_every) and not self._count % profile.blank_every
        failed = self._random.random(len(ranges)) < (1 if blank else profile.dropouts)
        ranges[failed | (ranges < profile.nearest) | (ranges > profile.range_max)] = profile.no_return
        return Scan(ranges, *self._fan, Pose(), self.frame)


def _own_parts(footprint: shapely.Polygon, mount: Pose) -> list[shapely.Polygon]:
    """At an edge, a lidar has the whole chair behind it. Under the seat, it looks out between four posts."""
    body = footprint.buffer(-_BRACKET, join_style="mitre")
    if not shapely.intersects_xy(body, *mount.point):
        return [body]
    return [shapely.Point(post).buffer(_POST_RADIUS, quad_segs=2) for post in _SEAT_POSTS]
