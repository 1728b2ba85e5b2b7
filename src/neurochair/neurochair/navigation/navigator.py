"""The local navigator: it remembers the floor, says which goals can be driven to, and drives to one."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from neurochair.core.geometry import STOP, Velocity
from neurochair.navigation.approach import GOAL_MOVED, PINCH, Approach, Progress, ProgressChecker
from neurochair.navigation.costmap import Costmap
from neurochair.navigation.footprint import pivoting_room
from neurochair.navigation.hybrid_astar import Search
from neurochair.navigation.jobs import Job
from neurochair.navigation.local_map import LocalMap, within_limits
from neurochair.navigation.path import Arc, Path
from neurochair.navigation.path_follower import advance, follow
from neurochair.navigation.settings import ChairSettings
from neurochair.navigation.surroundings import Surroundings
from neurochair.navigation.trail import Trail

_CLOSED_FOR = 30.0  # seconds after a first failure at a place. Each further one there doubles it.
_SPARE = 0.02  # m beyond the margin, for a pivot
_HELD = 3.0  # seconds, after which a manoeuvre is given up


class Navigator:
    """Call `see` at every tick, and `drive` at each in which the chair may move. Places are x + iy.

    A place where the chair has stuck is closed to all plans for a while. It is not closed for good, since
    it may be the only way out, and what stood in it may have been a person.
    """

    def __init__(self, around: Surroundings, chair: ChairSettings, time: float) -> None:
        self.chair, self.map, self._trail = chair, LocalMap(around, chair), Trail()
        self._failures: list[tuple[complex, float]] = []  # each place, and until when it is closed
        self._time = time
        self._approach = Approach(self.map, self.costmap, around.chair)
        self.see(around, time)

    def see(self, around: Surroundings, time: float) -> None:
        self._time = time
        self.map.see(around)
        if not self._trail.is_at(around.pose):
            self._trail.extend(around.pose, self.can_turn)

    @property
    def can_turn(self) -> bool:
        room = np.abs(self.map.present - self.map.around.chair).min(initial=math.inf)
        return bool(room > pivoting_room(self.chair) + _SPARE)

    @property
    def progress(self) -> Progress:
        return self._approach.progress

    def costmap(self) -> Costmap:
        return Costmap(self.map, self._closed)

    def drivable(self, goals: Sequence[complex], costmap: Costmap) -> Job[list[bool]]:
        """Which goals a path leads to, from where the chair stands."""
        search, found = Search(costmap, self.map.around.pose, self.map.limits(hopeful=True)), []
        for goal in goals:
            reached = yield from search.reaches(goal)
            found.append(reached)
        return found

    def way_back(self) -> Path | None:
        """The trail to back out along, unless that too has just failed."""
        path = self._trail.way_back() if self.chair.max_reverse_speed else None
        closed = path and any(np.abs(path.places - place).min() < PINCH / 2 for place in self._closed)
        return None if closed else path

    def go_to(self, goal: complex) -> None:
        self._approach = Approach(self.map, self.costmap, goal)

    def move_goal(self, goal: complex, tolerance: float = GOAL_MOVED) -> None:
        self._approach.move_goal(goal, tolerance)

    def back_out(self) -> None:
        trail = self._trail.way_back() or Path.along(self.map.around.pose)
        self._approach = Approach(self.map, self.costmap, complex(trail.places[-1]), trail)

    def manoeuvre(self, *arcs: Arc) -> Iterator[Velocity]:
        """Each tick's velocity along the first of these arcs for which there is room, if any."""
        start, velocity, checker = self.map.around.pose, STOP, ProgressChecker(0.05, _HELD)
        ways = (Path.along(start, [arc]) for arc in arcs)
        path = next(filter(self._has_room, ways), None)
        while path and len(path) > 1 and not checker.has_stalled(pose := self.map.around.pose, self._time):
            slack = float(self.map.slack(path).min())
            path = advance(path, pose, slack)
            yield (velocity := follow(path, pose, slack, self.map.limits(), self.chair, velocity))

    def pinch(self) -> complex | None:
        """Where the last drive was blocked, if that is known."""
        return self._approach.pinch()

    def reopen(self) -> None:
        """Forgets where the chair has stuck."""
        self._failures.clear()

    def drive(self) -> Velocity:
        was_driving, velocity = self.progress is Progress.DRIVING, self._approach.drive(self._time)
        if (
            was_driving
            and self.progress is Progress.BLOCKED
            and (pinch := self._approach.pinch()) is not None
        ):
            earlier = sum(abs(place - pinch) < PINCH for place, _ in self._failures)
            self._failures.append((pinch, self._time + _CLOSED_FOR * 2**earlier))
        return velocity

    @property
    def _closed(self) -> list[complex]:
        return [place for place, until in self._failures if until > self._time]

    def _has_room(self, path: Path) -> bool:
        clear = self.map.slack(path).min() >= 0
        return bool(clear and within_limits(path, self.map.limits(), self.chair).all())
