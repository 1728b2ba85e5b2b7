"""Poses and velocities on the floor, in SI units: x forward, y left, yaw anticlockwise (REP-103)."""

import math
from typing import NamedTuple

Point = tuple[float, float]


def wrap(angle: float) -> float:
    """The same angle between -pi and pi."""
    return math.remainder(angle, math.tau)


class Velocity(NamedTuple):
    linear: float = 0.0
    angular: float = 0.0


STOP = Velocity()


class Pose(NamedTuple):
    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0

    @property
    def point(self) -> Point:
        return self.x, self.y

    def distance_to(self, point: Point) -> float:
        return math.dist(self.point, point)

    def bearing_to(self, point: Point) -> float:
        """The turn that would face `point`; positive is left."""
        return wrap(math.atan2(point[1] - self.y, point[0] - self.x) - self.yaw)

    def compose(self, local: "Pose") -> "Pose":
        """Where `local`, given in this pose's frame, lies in the outer frame."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        return Pose(
            self.x + cos * local.x - sin * local.y,
            self.y + sin * local.x + cos * local.y,
            wrap(self.yaw + local.yaw),
        )

    def seen_from(self, frame: "Pose") -> "Pose":
        """This pose in the frame of another: the inverse of `compose`."""
        return Pose(yaw=-frame.yaw).compose(Pose(self.x - frame.x, self.y - frame.y, self.yaw))

    def advance(self, velocity: Velocity, seconds: float) -> "Pose":
        """The pose after following the arc that `velocity` describes."""
        half_turn = velocity.angular * seconds / 2
        chord = velocity.linear * seconds * (math.sin(half_turn) / half_turn if half_turn else 1.0)
        return self.compose(Pose(chord * math.cos(half_turn), chord * math.sin(half_turn), 2 * half_turn))
