"""Pick the way that leaves least to go, and perform the mental task of its selector."""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely

from neurochair.core.geometry import Point, Pose
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import IMAGERY, REST, frequency_of
from neurochair.schemes.base import Choice
from neurochair.schemes.shared.scheme import HALT, MOVING
from neurochair.schemes.shared.ways import WayKind
from neurochair.sim.pilot.strategies.base import Strategy, View
from neurochair.sim.routes import routes_in

# Metres.
_LANDMARK = 1.0  # of detour that a door or a corridor is worth, since the chair then knows where to stop
_ASTRAY = 1.5  # lost by going on, at which the driver brakes
_ROOM_FOR_ERROR = 0.15

_EFFORT = 0.5  # the share of a way's own length that counts against it


class SharedStrategy(Strategy):
    """Knows the building, as its resident would, and reads the screen. It sees no belief of the scheme's."""

    _offered: tuple[object, ...] = ()
    _wanted = HALT

    def intend(self, view: View) -> Intent:
        choices = {choice.name: choice for choice in view.screen.choices}
        moving = view.screen.state == MOVING
        offered = (tuple(choices), len(view.ahead), moving and int(view.time))
        if offered != self._offered and choices:
            self._wanted = (_go_on_or_brake if moving else _choose)(view)
        self._offered = offered
        return intent_for(choices[self._wanted].selector) if self._wanted in choices else RESTING

    def repertoire(self) -> Sequence[Intent]:
        selectors = (name for names in self.needs.values() for name in names if name != REST)
        return [RESTING, *map(intent_for, selectors)]


def intent_for(selector: str) -> Intent:
    if selector == REST or selector in IMAGERY:
        return Intent(imagery=selector)
    return Intent(gaze=selector) if frequency_of(selector) else Intent(attention=selector)


def _choose(view: View) -> str:
    ways = [choice for choice in view.screen.choices if choice.name != HALT]
    if not ways or (len(view.ahead) == 1 and view.ahead[0].holds(view.world, view.pose)):
        return HALT
    routes, to_go = routes_in(view.world), _left_after(view, view.pose.point)

    def cost(way: Choice) -> float:
        end, landmark = _end(view, way), way.name.startswith((WayKind.DOOR, WayKind.CORRIDOR))
        left, length = _left_after(view, end), routes.length(view.pose.point, end)
        detour = max(0.0, length + left - to_go - _LANDMARK)
        return left + _EFFORT * length + detour - _LANDMARK * landmark

    return min(ways, key=cost).name


def _go_on_or_brake(view: View) -> str:
    way = view.screen.choices[0]
    astray = _left_after(view, _end(view, way)) > _left_after(view, view.pose.point) + _ASTRAY
    return HALT if astray else way.name


def _end(view: View, way: Choice) -> Point:
    return view.pose.compose(Pose(yaw=way.bearing)).compose(Pose(way.distance)).point


def _left_after(view: View, end: Point) -> float:
    """How far there would still be to go, once the chair had gone to `end`."""
    routes, world = routes_in(view.world), view.world
    steps = [step for step in view.ahead if step.reach]
    passed = shapely.LineString(routes.route(view.pose.point, end) or None)
    points = [end, *(step.centre(world) for step in steps)]
    for step in steps:
        track = shapely.Point(end) if step.rest else passed
        gap = min(world.places[name].outline.distance(track) for name in step.reach)
        if not gap <= max(step.within - _ROOM_FOR_ERROR, 0):
            break
        del points[1]
    return math.fsum(routes.length(*leg) for leg in pairwise(points))
