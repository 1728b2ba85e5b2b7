"""Pick the way that leaves least to go, and perform the mental task of its selector."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise

import shapely

from neurochair.core.geometry import Point, Pose
from neurochair.core.settings import Settings
from neurochair.eeg.intent import Intent
from neurochair.schemes.base import Choice
from neurochair.schemes.shared.scheme import HALT, MOVING, THAT_FAILED
from neurochair.schemes.shared.ways import WayKind
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.pilot.strategies.selection import SelectionStrategy
from neurochair.sim.routes import Routes, routes_in

# Metres.
_LANDMARK = 1.0  # of detour that a door or a corridor is worth, since the chair then knows where to stop
_ASTRAY = 1.5  # lost by going on, at which the driver brakes
_ROOM_FOR_ERROR = 0.15
_SAME_WAY = 0.6
_TRIED = 1.5  # that a way loses for each time that it was taken in vain
SPARES = (0.05, 0.1, 0.2)  # each side of the chair, on the route that the driver has in mind

_EFFORT = 0.5  # the share of a way's own length that counts against it
_FRUITLESS = 4  # ways that bring the goal no nearer, after which the driver thinks of a wider route


class SharedStrategy(SelectionStrategy):
    """Knows the building, as its resident would, and reads the screen. It sees no belief of the scheme's.

    Like a person, it tries another way when one has led nowhere, and then another route.
    """

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._moving = False
        self._going_on, self._judged_at = True, -math.inf
        self._meant: Point = (math.inf, math.inf)  # the end of the way that is wanted
        self._spares = deque(SPARES)
        self._routes: Routes | None = None
        self._steps_left, self._least_to_go = 0, math.inf
        self._tried: list[Point] = []  # the ends of the ways taken since the goal last came nearer

    def intend(self, view: View) -> Intent:
        moving = view.screen.state == MOVING
        if moving and not self._moving:
            self._note(_end(view, view.screen.choices[0]))
        self._moving = moving
        return super().intend(view)

    def _note(self, end: Point) -> None:
        """A way that is taken up again after a false brake counts once."""
        if not self._tried or math.dist(end, self._tried[-1]) > _SAME_WAY:
            self._tried.append(end)

    def prefer(self, view: View, choices: Sequence[Choice]) -> str:
        if len(view.ahead) == 1 and view.ahead[0].holds(view.world, view.pose):
            return HALT
        routes, to_go = self._take_stock(view)
        in_vain = self._tried if view.screen.prompt.startswith(THAT_FAILED) else self._tried[:-1]

        def cost(way: Choice) -> float:
            end, landmark = _end(view, way), way.name.startswith((WayKind.DOOR, WayKind.CORRIDOR))
            left, length = _left_after(view, routes, end), routes.length(end, view.pose.point)
            detour = max(0.0, length + left - to_go - _LANDMARK)
            tries = sum(math.dist(end, old) < _SAME_WAY for old in in_vain)
            return left + _EFFORT * length + detour - _LANDMARK * landmark + _TRIED * tries

        best = min(choices, key=cost)
        self._meant = _end(view, best)
        return best.name

    def _take_stock(self, view: View) -> tuple[Routes, float]:
        """The routes that the driver has in mind, and how far there is to go."""
        if len(self._tried) > _FRUITLESS or len(view.ahead) != self._steps_left:
            self._spares.rotate(-(len(view.ahead) == self._steps_left))
            self._steps_left, self._least_to_go, self._tried = len(view.ahead), math.inf, []
        for spare in (*self._spares, 0.0):
            self._routes = routes = routes_in(view.world, spare)
            if (to_go := _left_after(view, routes, view.pose.point)) < math.inf:
                break
        if to_go < self._least_to_go - _SAME_WAY:
            self._least_to_go, self._tried = to_go, []
        return routes, to_go

    def goes_on(self, view: View) -> bool:
        if view.time >= self._judged_at + 1:
            self._going_on, self._judged_at = self._leads_on(view), view.time
        return self._going_on

    def _leads_on(self, view: View) -> bool:
        way, routes = view.screen.choices[0], self._routes or routes_in(view.world)
        ends = _end(view, way), view.pose.point
        if math.dist(ends[0], self._meant) < _SAME_WAY:  # Backing out leads away from the goal on purpose.
            return True
        there, here = (_left_after(view, routes, end) for end in ends)
        return not here + _ASTRAY < there < math.inf


def _end(view: View, way: Choice) -> Point:
    return view.pose.compose(Pose(yaw=way.bearing)).compose(Pose(way.distance)).point


def _left_after(view: View, routes: Routes, end: Point) -> float:
    """How far there would still be to go, once the chair had gone to `end`."""
    world = view.world
    steps = [step for step in view.ahead if step.reach]
    passed = shapely.LineString(routes.route(end, view.pose.point) or None)
    points = [end, *(step.centre(world) for step in steps)]
    for step in steps:
        track = shapely.Point(end) if step.rest else passed
        gap = min(world.places[name].outline.distance(track) for name in step.reach)
        if step.along_floor and gap <= step.within:
            gap = routes.floor_distance(end, step.centre(world))
        if not gap <= max(step.within - _ROOM_FOR_ERROR, 0):
            break
        del points[1]
    return math.fsum(routes.length(*leg) for leg in pairwise(points))
