"""Steer when off course. Otherwise keep asking for the right speed, as an idle mind lets it drift."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from neurochair.core.geometry import Velocity
from neurochair.core.settings import Settings
from neurochair.decoders.base import TICK
from neurochair.eeg.intent import RESTING, Intent
from neurochair.schemes.long import BUTTONS, LongSettings
from neurochair.sim.pilot.strategies.base import Strategy, View
from neurochair.sim.pilot.strategies.route import Follower
from neurochair.sim.world import World

LEFT, RIGHT, SLOWER, FASTER = Intent("left"), Intent("right"), Intent("feet"), Intent(attention=BUTTONS[0])

# Seconds.
_TURN_LAG = 0.8  # from meaning a turn to its start
_SWING = 0.5  # for which a turn that has started goes on
_SPEED_LAG = 3.3  # that a change of speed takes: the button's score spans four rounds

# Metres.
_LOOK_AHEAD = 0.65
_BRAKING = 1.5  # before a target that must be passed slowly

# Heading errors. A hand lets the speed drift, so a slow chair is left to wander further.
_ASTRAY_FAST = math.radians(16)
_ASTRAY_SLOW = math.radians(30)
_OFF_TARGET = math.radians(22)

_HEEDED = 0.7  # the share of the turns meant that the decoder notices


class _Course(NamedTuple):
    error: float  # of the heading
    tolerance: float  # how much of that the driver bears
    slow: bool = False


class LongStrategy(Strategy):
    """Slows for steps that ask for it, and on shaded floor: the places whose names begin with `slow`."""

    settings: LongSettings

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._follower = Follower()
        self._side = 0  # 1 while imagining the left hand, -1 for the right
        self._meant: deque[tuple[float, int]] = deque()

    def intend(self, view: View) -> Intent:
        step, meant = view.ahead[0], self._turn_meant(view.time)
        course = _cross_target(view) if step.slow and step.reach else self._follow_route(view, meant)
        error, tolerance, slow = course
        if self._side * error <= tolerance / 2:
            self._side = int(math.copysign(1, error)) if abs(error) > tolerance else 0
        self._meant.append((view.time, self._side))
        return {1: LEFT, -1: RIGHT, 0: SLOWER if slow or _nears_shading(view) else FASTER}[self._side]

    def repertoire(self) -> Sequence[Intent]:
        return RESTING, LEFT, RIGHT, SLOWER, FASTER

    def _turn_meant(self, time: float) -> float:
        """Radians that the driver has asked for, and that the chair has not begun to turn."""
        while self._meant and time - self._meant[0][0] > _TURN_LAG + TICK / 2:
            self._meant.popleft()
        seconds = sum(side * (end - start) for (start, side), (end, _) in pairwise([*self._meant, (time, 0)]))
        return _HEEDED * self.settings.turn_rate * seconds

    def _follow_route(self, view: View, meant: float) -> _Course:
        # Steering only by what the chair does now would overshoot, and weave from wall to wall.
        speed, turn = view.velocity.linear, meant + view.velocity.angular * _SWING
        expected = replace(view, velocity=Velocity(speed, turn / _TURN_LAG))
        error = self._follower.heading_error(expected, _LOOK_AHEAD, _TURN_LAG)
        is_fast = speed > (self.settings.low_speed + self.settings.high_speed) / 2
        return _Course(error, _ASTRAY_FAST if is_fast else _ASTRAY_SLOW)


def _cross_target(view: View) -> _Course:
    """A hand shuts out the feet. So near the target, any course that crosses it will do."""
    step, here = view.ahead[0], shapely.Point(view.pose.point)
    gap = min(view.world.places[name].outline.distance(here) for name in step.reach) - step.within
    if gap <= 0:
        return _Course(0.0, _OFF_TARGET, slow=True)
    centre = step.centre(view.world)
    crossing = math.asin(1 - gap / max(gap, view.pose.distance_to(centre)))
    error = view.pose.bearing_to(centre) - view.velocity.angular * _TURN_LAG
    return _Course(error, max(_OFF_TARGET, crossing), slow=gap < _BRAKING)


def _nears_shading(view: View) -> bool:
    soon = view.pose.advance(Velocity(view.velocity.linear), _SPEED_LAG)
    return bool(shapely.intersects_xy(_shading(view.world), *soon.point))


@lru_cache(maxsize=1)
def _shading(world: World) -> BaseGeometry:
    return shapely.union_all([p.outline for name, p in world.places.items() if name.startswith("slow")])
