"""Navigation on a map: a global route, which the local navigator follows on what the lidar sees."""

import math
from collections.abc import Generator

import numpy as np

from neurochair.core.geometry import STOP, Pose, Velocity, wrap
from neurochair.navigation.approach import GOAL_MOVED, Progress, ProgressChecker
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
_AIM, _RUN_IN = 0.08, (1.0, 2.0)  # Odometry's drift is corrected to this, this far from the place.
_NEAR_ENOUGH = 0.45  # where something keeps the chair from getting nearer
_HEADWAY = 1.0  # after which a hold-up is a new one
_ROLL_CLEAR = 0.4  # straight on, away from unseen floor that may be what keeps the chair from turning
_NOTED_WITHIN = 5.5  # of the chair, an obstacle that the map lacks
_THINNING = 0.1

_PATIENCE = 30.0  # seconds of hold-ups at one spot
_RETRY = 3.0  # seconds at least, from one hold-up to the next
_SHORT_STOPS = 3  # at a sub-goal or short of the place, which make a hold-up
_MOST_HOLD_UPS = 20  # in a trip

#: A part of a trip. It yields each tick's velocity, and returns whether it succeeded.
Manoeuvre = Generator[Velocity, None, bool]


class MapNavigator:
    """Call `see` at every tick with a pose, and `drive` at each in which the chair may move.

    The first one for a building takes up to a second to make, and later ones no time.
    """

    _local: Navigator
    _pose: Pose
    _time: float

    def __init__(self, building: Building, chair: ChairSettings) -> None:
        load_scipy()
        self.progress, self.reason = Progress.ARRIVED, ""
        self._mask, self._chair = building.keep_out, chair
        self._roadmap = roadmap_of(building.grid, building.keep_out, chair.width / 2 + chair.margin)
        self._keep_out = KeepOut(self._mask, chair)
        self._obstacles = NO_POINTS  # in the map: what has held the chair up, until it is seen to be gone
        self._trip: Manoeuvre | None = None
        self._goal: Goal | None = None
        self._has_seen = False

    def see(self, around: Surroundings, pose_in_map: Pose, time: float) -> None:
        if not self._has_seen:
            self._local = Navigator(around, self._chair, time)
        self._pose, self._time, self._has_seen = pose_in_map, time, True
        self._local.map.virtual_walls = from_local(around.pose, self._keep_out.walls(pose_in_map))
        self._local.see(around, time)

    def go_to(self, goal: Goal) -> None:
        """Going on to the same goal, as after a brake, it still knows which ways it found closed."""
        if goal != self._goal or self.progress is Progress.ARRIVED:
            self._obstacles = NO_POINTS
        self._goal, self._keep_out = goal, KeepOut(self._mask, self._chair)
        self._trip, self.progress, self.reason = self._travel(goal), Progress.DRIVING, ""

    def drive(self) -> Velocity:
        if not (self._trip and self._has_seen):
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
            turn = wrap(goal.heading - self._pose.yaw)
            yield from self._local.manoeuvre((0.0, turn), (0.0, turn - math.copysign(math.tau, turn)))
        return arrived

    def _reach(self, goal: Goal) -> Manoeuvre:
        """After each hold-up it takes another route. With none left it waits, and keeps trying the last."""
        yield STOP  # A search of the roadmap has a tick to itself.
        route = self._plan(goal, self._obstacles)
        if not route:  # Closed doors may have opened since the last try.
            yield STOP
            self._obstacles, route = NO_POINTS, self._plan(goal, NO_POINTS)
        if not route:
            self.reason = NO_ROUTE
            return False
        waiting, pinches = ProgressChecker(_HEADWAY, _PATIENCE, lever=0.0), NO_POINTS
        for _ in range(_MOST_HOLD_UPS):
            yield STOP
            start, retry = self._pose, self._time + _RETRY
            if (yield from self._follow(route)) or self._pose.distance_to(goal.point) < _NEAR_ENOUGH:
                return True
            if waiting.has_stalled(self._pose, self._time):
                break
            # A gap may be too tight although the map shows all that is there.
            if self._pose.distance_to(start.point) < _HEADWAY and (pinch := self._local.pinch()) is not None:
                pinches = np.append(pinches, self._in_map(np.array([pinch])))
            if len(self._local.map.around.unseen):
                yield from self._local.manoeuvre((_ROLL_CLEAR, 0.0))
            while self._time < retry:
                yield STOP
            self._note_obstacles()
            yield STOP
            route = self._plan(goal, np.append(self._obstacles, pinches)) or route
        self.reason = OBSTRUCTED
        return False

    def _follow(self, route: Route) -> Manoeuvre:
        local, tries = self._local, 0
        local.reopen()
        local.go_to(route.sub_goal(local.map.around, self._pose, afresh=True))
        while tries < _SHORT_STOPS:
            sub_goal = route.sub_goal(local.map.around, self._pose)
            left = abs(sub_goal - local.map.around.chair) if route.aims_at_end else math.inf
            local.move_goal(sub_goal, _AIM if _RUN_IN[0] < left < _RUN_IN[1] else GOAL_MOVED)
            yield local.drive()
            if local.progress is Progress.BLOCKED:
                return False
            if local.progress is Progress.ARRIVED:
                if left < _PARKED:
                    return True
                tries += 1
                local.go_to(route.sub_goal(local.map.around, self._pose, afresh=True))
        return False

    def _plan(self, goal: Goal, obstacles: Points) -> Route | None:
        corners = self._roadmap.route(complex(*self._pose.point), complex(*goal.point), obstacles)
        return None if corners is None else Route(corners, self._chair)

    def _note_obstacles(self) -> None:
        around = self._local.map.around
        gone = around.in_sight(from_local(around.pose, to_local(self._pose, self._obstacles)), _THINNING)
        near = around.obstacles[np.abs(around.obstacles - around.chair) < _NOTED_WITHIN]
        points = np.append(self._obstacles[~gone], self._roadmap.unmapped(self._in_map(near)))
        self._obstacles = points[np.unique(np.round(points / _THINNING), return_index=True)[1]]

    def _in_map(self, points: Points) -> Points:
        return from_local(self._pose, self._local.map.around.local(points))
