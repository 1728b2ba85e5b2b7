"""Tanaka, Matsunaga and Wang (2005): stand still, decide left or right, move one cell that way."""

import math
from collections.abc import Callable, Mapping

from neurochair.core.geometry import Pose, Velocity, wrap
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Kind
from neurochair.schemes.base import Action, Observation, Scheme, Screen
from neurochair.schemes.steering import SIDES

CHOOSING = Screen("choosing", "Imagine your left or your right hand.")
MOVING = Screen("moving", "Relax.")
SETTLING = Screen("settling", "Relax.")

_GAIN = 2.0  # per second: how briskly the last of a distance or an angle is closed
_NEAR = 0.03  # metres, or radians
# A move is given up once it has taken this many times its way, or its time.
_OVERRUN, _OVERTIME = 1.6, 3.0
_STALLED = 3.0  # seconds without headway, after which it is given up too


class TanakaSettings(Settings):
    cell_length: float = setting(0.9, "How far forward a move goes", "m", 0.1, 5)
    cell_width: float = setting(0.6, "How far sideways a move goes", "m", 0.1, 5)
    speed: float = setting(0.3, "Speed between cells", "m/s", 0.05, 1)
    turn_rate: float = setting(0.6, "Speed of turning on the spot", "rad/s", 0.05, 1.5)
    deaf_time: float = setting(
        1.5, "Commands this soon after the prompt stem from before it, and are ignored", "s", 0, 10
    )
    settling_time: float = setting(4.0, "From arming to the first prompt", "s", 0, 60)


class _Bound:
    """Ends a move that odometry, or an obstacle, would keep from ever ending."""

    def __init__(self, seen: Observation, metres: float, seconds: float) -> None:
        self._metres, self._deadline = _OVERRUN * metres + _NEAR, seen.time + _OVERTIME * seconds
        self._pose, self._headway = seen.pose, seen.time

    def allows(self, seen: Observation) -> bool:
        if math.dist(seen.pose, self._pose) > _NEAR:
            self._metres -= self._pose.distance_to(seen.pose.point)
            self._pose, self._headway = seen.pose, seen.time
        in_time = seen.time < min(self._deadline, self._headway + _STALLED)
        return in_time and self._metres > 0 and all(map(math.isfinite, seen.pose))


class Tanaka(Scheme):
    arena = "grid"
    revision = 2  # Since 2, a move is bounded.
    Options = TanakaSettings
    settings: TanakaSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": tuple(SIDES)}

    def reset(self) -> None:
        self._began: float | None = None
        self._cell: Pose | None = None
        self._prompted: float | None = None
        self._legs: list[Callable[[Pose, Pose], Velocity | None]] = []
        self._bound: _Bound | None = None

    def step(self, seen: Observation) -> Action:
        # The paper's decoder never says rest, so it would choose for a driver who is not ready yet.
        if self._began is None:
            self._began = seen.time
        if seen.time - self._began < self.settings.settling_time:
            return Action(SETTLING)

        if self._legs and self._bound and not self._bound.allows(seen):
            self._legs, self._cell = [], None
        # Each cell is counted from the one before, not from the chair, so small errors do not add up.
        self._cell = self._cell or seen.pose
        while self._legs:
            if velocity := self._legs[0](seen.pose, self._cell):
                return Action(MOVING, velocity)
            del self._legs[0]

        if self._prompted is None:
            self._prompted = seen.time
        command = seen.predictions["mi"].command
        if command not in SIDES or seen.time - self._prompted < self.settings.deaf_time:
            return Action(CHOOSING)
        move = Pose(self.settings.cell_length, SIDES[command] * self.settings.cell_width)
        self._cell = self._cell.compose(move)
        self._legs = [self._face_cell, self._drive_to_cell, self._face_forward]
        self._bound, self._prompted = self._bound_from(seen), None
        return Action(MOVING, commands=(command,))

    def _bound_from(self, seen: Observation) -> _Bound:
        settings = self.settings
        metres = math.hypot(settings.cell_length, settings.cell_width)
        radians = 2 * math.atan2(settings.cell_width, settings.cell_length)
        speed = min(settings.speed, self.chair.max_speed)
        turn_rate = min(settings.turn_rate, self.chair.max_turn_rate)
        return _Bound(seen, metres, metres / speed + radians / turn_rate + 3 / _GAIN)

    # Each leg of a move gives a velocity, or None once it is done.

    def _face_cell(self, pose: Pose, cell: Pose) -> Velocity | None:
        error = pose.bearing_to(cell.point)
        return Velocity(0, self._turn(error)) if abs(error) > 3 * _NEAR else None

    def _drive_to_cell(self, pose: Pose, cell: Pose) -> Velocity | None:
        error = pose.bearing_to(cell.point)
        ahead = pose.distance_to(cell.point) * math.cos(error)
        if ahead < _NEAR:
            return None
        return Velocity(min(self.settings.speed, _GAIN * ahead), self._turn(error) * min(1, ahead / 0.3))

    def _face_forward(self, pose: Pose, cell: Pose) -> Velocity | None:
        error = wrap(cell.yaw - pose.yaw)
        return Velocity(0, self._turn(error)) if abs(error) > _NEAR else None

    def _turn(self, error: float) -> float:
        return math.copysign(min(self.settings.turn_rate, _GAIN * abs(error)), error)
