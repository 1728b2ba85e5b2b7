"""Plausibility checks on odometry: NaN, jumps, and no progress under a commanded velocity."""

import math

from neurochair.core.geometry import Pose, Velocity, wrap
from neurochair.navigation.footprint import swing_radius
from neurochair.safety.limits import SafetySettings

# A chair may be this much faster than its limits, and odometry this far off in one step.
_OVERSPEED, _SLIP, _SKID = 2.0, 0.1, 0.2  # times; metres; radians

# At the chair's fastest corner.
_CREEP = 0.02  # m/s, to which motors may not respond
_PROGRESS, _COMMANDED = 0.03, 0.25  # m: the first must show before the second has been asked for
_RESPONSE = 0.8  # seconds that a chair may take to release its brakes and move


class OdometryWatch:
    def __init__(self, limits: SafetySettings) -> None:
        self._limits, self._radius = limits, swing_radius(limits)
        self._last: tuple[Pose, float] | None = None
        self._progressed = Pose()
        self._metres = self._seconds = 0.0
        #: Whether the newest pose does not follow on from the one before.
        self.jumped = False

    def command(self, velocity: Velocity, seconds: float) -> None:
        if (speed := abs(velocity.linear) + self._radius * abs(velocity.angular)) > _CREEP:
            self._metres += speed * seconds
            self._seconds += seconds

    def check(self, pose: Pose, time: float, *, touching: bool = False) -> str:
        """What is wrong with `pose`, or nothing. A chair that is `touching` something need not get on."""
        if not all(map(math.isfinite, pose)):
            return "Odometry is not a number."
        (last, then), self._last = self._last or (pose, time), (pose, time)
        metres, radians = last.distance_to(pose.point), abs(wrap(pose.yaw - last.yaw))
        allowed = _OVERSPEED * max(time - then, 0)
        self.jumped = (
            metres > allowed * max(self._limits.max_speed, self._limits.max_reverse_speed) + _SLIP
            or radians > allowed * self._limits.max_turn_rate + _SKID
        )
        turned = abs(wrap(pose.yaw - self._progressed.yaw))
        moved = self._progressed.distance_to(pose.point) + self._radius * turned > _PROGRESS
        stalled = not (moved or touching) and self._metres > _COMMANDED and self._seconds > _RESPONSE
        if moved or touching or stalled:
            self._progressed, self._metres, self._seconds = pose, 0.0, 0.0
        if self.jumped:
            return f"Odometry jumped by {metres:.2f} m and {math.degrees(radians):.0f} degrees."
        return "Odometry shows no progress: it is frozen, or the chair is stuck." if stalled else ""
