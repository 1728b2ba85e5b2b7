"""Navigation on a map: a global route, which the local navigator follows on what the lidar sees."""

import math
from collections.abc import Generator

import numpy as np

from neurochair.core.geometry import STOP, Pose, Velocity, wrap
from neurochair.navigation.approach import Progress
from neurochair.navigation.building import Building
from neurochair.navigation.costmap import load_scipy
from neurochair.navigation.footprint import NO_POINTS, Points, from_local, to_local
from neurochair.navigation.keep_out import KeepOut
from neurochair.navigation.navigator import Navigator
from neurochair.navigation.places import Goal
from neurochair.navigation.roadmap import roadmap_of
from neurochair.navigation.route import Route
from neurochair.navigation.settings import ChairSettings
from neurochair.navigation.surroundings import Surroundings

#: Why a trip ended as `BLOCKED`.
IN_ZONE, NO_ROUTE, OBSTRUCTED = "in a keep-out zone", "no route on the map", "every route is blocked"

# Metres.
_PARKED = 0.2  # from the place
_NEAR_ENOUGH = 0.45  # where something keeps the chair from getting nearer
_HEADWAY = 1.0  # along the route, after which a hold-up is a new one
_NOTED_WITHIN = 4.0  # of the chair, an obstacle that the map lacks
_THINNING = 0.1

_PARKING_TRIES = 3
_PATIENCE = 30.0  # seconds for which the last route is tried again
_MOST_HOLD_UPS = 20  # in a trip

#: A part of a trip. It yields each tick's velocity, and returns whether it succeeded.
Manoeuvre = Generator[Velocity, None, bool]


class MapNavigator:
    """Call `see` at every tick with a pose, and `drive` at each in which the chair may move.

    The first one for a building takes up to a second to make, and later ones no time.
    """

    _local: Navigator
    _pose: Pose

    def __init__(self, building: Building, chair: ChairSettings) -> None:
        load_scipy()
        self.progress, self.reason = Progress.ARRIVED, ""
        self._mask, self._chair = building.keep_out, chair
        self._roadmap = roadmap_of(building.grid, building.keep_out, chair.width / 2 + chair.margin)
        self._keep_out = KeepOut(self._mask, chair)
        self._obstacles = NO_POINTS  # in the map: what has held the chair up, until it is seen to be gone
        self._trip: Manoeuvre | None = None
        self._time: float | None = None

    def see(self, around: Surroundings, pose_in_map: Pose, time: float) -> None:
        if self._time is None:
            self._local = Navigator(around, self._chair, time)
        self._pose, self._time = pose_in_map, time
        self._local.map.virtual_walls = from_local(around.pose, self._keep_out.walls(pose_in_map))
        self._local.see(around, time)

    def go_to(self, goal: Goal) -> None:
        self._keep_out = KeepOut(self._mask, self._chair)
        self._trip, self.progress, self.reason = self._travel(goal), Progress.DRIVING, ""

    def drive(self) -> Velocity:
        if not self._trip or self._time is None:
            return STOP
        if self._keep_out.forbids(self._pose):
            self._trip, self.progress, self.reason = None, Progress.BLOCKED, IN_ZONE
            return STOP
        try:
            return next(self._trip)
        except StopIteration as ended:
            self._trip, self.progress = None, Progress.ARRIVED if ended.value else Progress.BLOCKED
            return STOP

    def _travel(self, goal: Goal) -> Manoeuvre:
        arrived = self._pose.distance_to(goal.point) < _PARKED or (yield from self._reach(goal))
        if arrived and goal.heading is not None:
            yield from self._local.pivot(wrap(goal.heading - self._pose.yaw))
        return arrived

    def _reach(self, goal: Goal) -> Manoeuvre:
        """After each hold-up it takes another route. With none left it waits, and keeps trying the last."""
        yield STOP  # for `see` to set the walls of this trip
        place, give_up, pinches = complex(*goal.point), math.inf, NO_POINTS
        corners = self._plan(place, self._obstacles)
        if corners is None:  # Closed doors may have opened since an earlier trip.
            yield STOP
            self._obstacles, corners = NO_POINTS, self._plan(place, NO_POINTS)
        if corners is None:
            self.reason = NO_ROUTE
            return False
        route = Route(corners, self._chair)
        for _ in range(_MOST_HOLD_UPS):
            yield STOP
            start = complex(*self._pose.point)
            if (yield from self._follow(route)) or self._pose.distance_to(goal.point) < _NEAR_ENOUGH:
                return True
            if abs(complex(*self._pose.point) - start) > _HEADWAY:
                give_up = math.inf
            elif (pinch := self._local.pinch()) is not None:  # Nothing need be in sight that explains it.
                pinches = np.append(pinches, self._in_map(np.array([pinch])))
            self._note_obstacles()
            yield STOP
            corners = self._plan(place, np.append(self._obstacles, pinches))
            if corners is not None:
                route = Route(corners, self._chair)
            elif self._now >= (give_up := min(give_up, self._now + _PATIENCE)):
                break
        self.reason = OBSTRUCTED
        return False

    def _follow(self, route: Route) -> Manoeuvre:
        local, tries = self._local, 0
        local.reopen()
        local.go_to(route.sub_goal(local.map.around, self._pose, afresh=True))
        while tries < _PARKING_TRIES:
            local.move_goal(sub_goal := route.sub_goal(local.map.around, self._pose))
            yield local.drive()
            if local.progress is Progress.BLOCKED:
                return False
            if local.progress is Progress.ARRIVED:
                if route.aims_at_end and abs(sub_goal - local.map.around.chair) < _PARKED:
                    return True
                tries += 1
                local.go_to(route.sub_goal(local.map.around, self._pose, afresh=True))
        return False

    def _plan(self, place: complex, obstacles: Points) -> Points | None:
        return self._roadmap.route(complex(*self._pose.point), place, obstacles)

    def _note_obstacles(self) -> None:
        around = self._local.map.around
        gone = around.in_sight(from_local(around.pose, to_local(self._pose, self._obstacles)), _THINNING)
        near = around.obstacles[np.abs(around.obstacles - around.chair) < _NOTED_WITHIN]
        points = np.append(self._obstacles[~gone], self._roadmap.unmapped(self._in_map(near)))
        self._obstacles = points[np.unique(np.round(points / _THINNING), return_index=True)[1]]

    def _in_map(self, points: Points) -> Points:
        return from_local(self._pose, self._local.map.around.local(points))

    @property
    def _now(self) -> float:
        return self._time or 0.0
