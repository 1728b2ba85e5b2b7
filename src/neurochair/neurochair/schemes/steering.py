"""Turning by fixed steps, as Long's, Su's and Dong's chairs do."""

import math

from neurochair.core.geometry import Pose, wrap

SIDES = {"left": 1, "right": -1}  # the sign of each hand's turn

_GAIN = 4.0  # per second
_NEAR = math.radians(0.5)


class Heading:
    """A proportional heading controller on odometry. Each command moves its set point by a step."""

    def __init__(self, turn_rate: float, most_ahead: float) -> None:
        """`most_ahead` is how many radians commands may run ahead of the chair: turns must not queue up."""
        self._turn_rate, self._most_ahead = turn_rate, most_ahead
        self._wanted: float | None = None

    def turn(self, pose: Pose, angle: float) -> None:
        ahead = max(-self._most_ahead, min(self._most_ahead, self._error(pose) + angle))
        self._wanted = pose.yaw + ahead

    def turn_rate(self, pose: Pose) -> float:
        """The angular velocity that closes on the heading."""
        error = self._error(pose)
        return math.copysign(min(self._turn_rate, _GAIN * abs(error)), error) if abs(error) > _NEAR else 0.0

    def _error(self, pose: Pose) -> float:
        if self._wanted is None:
            self._wanted = pose.yaw
        return wrap(self._wanted - pose.yaw)
