"""The drive to one goal: plan, follow, plan anew as the view changes, and arrive or give up."""

import math
from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.navigation.costmap import Costmap
from neurochair.navigation.footprint import Floats
from neurochair.navigation.hybrid_astar import Search, shots
from neurochair.navigation.jobs import Background, Job
from neurochair.navigation.local_map import ROOMY, LocalMap, within_limits
from neurochair.navigation.path import LEVER, Path, separation
from neurochair.navigation.path_follower import advance, follow

_REPLAN = 0.6  # seconds, at least, between plans

# Metres.
#: How far beyond the chair its path is taken to be blocked, when it sticks.
PINCH = 0.5
#: How far a goal must move, as a rule, for the path to follow it.
GOAL_MOVED = 0.3
_SHAVED = 0.02  # of a path's slack, which noise may take before it is planned anew
_OFF_PATH = 0.12

# Poses, 4 cm apart.
_CHECKED = 40  # against the newest scan
_NEXT = 8  # whose slack sets the speed
_COMMITTED = 10  # that are driven while a new path is sought
_LAST = 3  # that are not worth driving


class Progress(Enum):
    DRIVING = auto()
    ARRIVED = auto()
    BLOCKED = auto()


class ProgressChecker:
    """As Nav2's: the chair must move so many metres within so many seconds. A radian counts as `lever`."""

    def __init__(self, metres: float, seconds: float, lever: float = LEVER) -> None:
        self._metres, self._seconds, self._lever = metres, seconds, lever
        self._since: tuple[Pose, float] | None = None

    def reset(self) -> None:
        self._since = None

    def has_stalled(self, pose: Pose, time: float) -> bool:
        if not self._since or separation(pose, self._since[0], self._lever) > self._metres:
            self._since = pose, time
        return time - self._since[1] > self._seconds


class Approach:
    def __init__(
        self, local_map: LocalMap, costmap: Callable[[], Costmap], goal: complex, trail: Path | None = None
    ) -> None:
        """A `trail` to the goal is kept to even where the planner finds no path, if the guard allows."""
        self.progress = Progress.DRIVING
        self._map, self._costmap, self._goal = local_map, costmap, goal
        self._path = trail or Path.along(local_map.around.pose)
        self._planned_slack = local_map.slack(self._path)
        self._intended, self._intended_for = self._path, goal  # the last path that led to a goal, and which
        self._refused = complex(math.inf)  # the last goal that could not be moved to
        self._complete = self._retracing = bool(trail)  # whether the path ends at the goal; and is the trail
        self._planning: Background[Path | None] | None = None
        self._planned_for, self._planned_at = goal, -math.inf
        self._velocity = STOP
        self._held = ProgressChecker(0.005, _REPLAN)
        self._standing, self._shunting = ProgressChecker(0.05, 8.0), ProgressChecker(0.5, 35.0, lever=0.0)

    def move_goal(self, goal: complex, tolerance: float = GOAL_MOVED) -> None:
        """The chair rolls on meanwhile. If no path leads to the new goal, the old one stands."""
        if min(abs(goal - self._goal), abs(goal - self._refused)) <= tolerance:
            return
        self._goal, offsets = goal, np.abs(self._path.places - goal)
        if offsets.min() < tolerance and not self._planning:
            self._adopt(self._path[: int(offsets.argmin()) + 1], complete=True)
        else:
            self._complete = False

    def drive(self, time: float) -> Velocity:
        pose = self._map.around.pose
        slack = self._advance(pose)
        if self._complete and len(self._path) <= _LAST:
            self.progress = Progress.ARRIVED
        elif self._standing.has_stalled(pose, time) or self._shunting.has_stalled(pose, time):
            self.progress = Progress.BLOCKED
        else:
            self.progress = Progress.DRIVING
        if self.progress is not Progress.DRIVING:
            return STOP
        astray = self._held.has_stalled(pose, time) or separation(self._path.pose(0), pose) > _OFF_PATH
        if not self._planning and time - self._planned_at >= _REPLAN:
            self._replan_if_needed(slack, astray=astray)
        if self._planning:
            self._planned_at = time
            self._plan_on(self._planning)
        ahead, limits = float(slack[:_NEXT].min()), self._map.limits()
        self._velocity = follow(self._path, pose, ahead, limits, self._map.chair, self._velocity)
        return self._velocity

    def pinch(self) -> complex | None:
        """Where the way is blocked: just ahead if a path led on, and else where the last one is tightest."""
        ahead = self._rest_of_intended()
        onward = np.abs(ahead.places - self._map.around.chair) > PINCH
        if not onward.any():
            return None
        places, slack = ahead.places[onward], self._map.slack(ahead)[onward]
        return complex(places[0 if self._complete or slack.min() >= ROOMY else slack.argmin()])

    def _rest_of_intended(self) -> Path:
        return self._intended[int(self._intended.offsets(self._map.around.pose).argmin()) :]

    def _advance(self, pose: Pose) -> Floats:
        """Drops what has been driven, and returns the slack that the next stretch has now."""
        slack = self._map.slack(self._path[:_CHECKED])
        left = advance(self._path, pose, float(slack[:_NEXT].min()))
        driven = len(self._path) - len(left)
        self._path, self._planned_slack = left, self._planned_slack[driven:]
        return slack[min(driven, len(slack) - 1) :]

    def _replan_if_needed(self, slack: Floats, *, astray: bool) -> None:
        """The new path starts a little ahead on the old, so that the chair rolls on while it is sought."""
        spoilt = slack < np.minimum(self._planned_slack[: len(slack)] - _SHAVED, ROOMY - 2 * _SHAVED) / 2
        if self._complete and not (astray or spoilt.any()):
            return
        kept = int(np.append(spoilt[:_COMMITTED], True).argmax())
        start = Path.along(self._map.around.pose) if astray or kept < 2 else self._path[:kept]
        self._planned_for = self._goal
        self._planning = Background(self._plan(start.pose(-1), self._goal, hopeful=not astray))
        if not self._retracing:
            self._adopt(start, complete=False)

    def _plan(self, start: Pose, goal: complex, *, hopeful: bool) -> Job[Path | None]:
        """On open floor a shot needs no costmap."""
        limits = self._map.limits(hopeful=hopeful)
        for arcs in shots(start, goal):
            slack = self._map.slack(path := Path.along(start, arcs))
            roomy = slack.min() >= max(min(slack[0], slack[-1]) - _SHAVED, 2 * _SHAVED)
            if roomy and within_limits(path[:_CHECKED], limits, self._map.chair).all():
                return path
        costmap = self._costmap()
        yield
        return (yield from Search(costmap, start, limits).path_to(goal))

    def _plan_on(self, planning: Background[Path | None]) -> None:
        path = planning.step()
        if planning.done:
            self._planning = None
        if path:
            whole = path if self._retracing else self._path + path
            self._adopt(whole, complete=self._planned_for == self._goal)
            self._retracing = False
            self._held.reset()
        elif planning.done and self._planned_for != self._intended_for and len(self._intended) > 1:
            self._refused, self._goal = self._planned_for, self._intended_for
            self._adopt(self._rest_of_intended(), complete=True)

    def _adopt(self, path: Path, *, complete: bool) -> None:
        self._path, self._planned_slack, self._complete = path, self._map.slack(path), complete
        if complete:
            self._intended, self._intended_for = path, self._goal
