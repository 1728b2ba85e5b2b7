"""Scores a run on the ground-truth pose: success, time, path ratio and collisions."""

import json
import math
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import pairwise, starmap
from typing import Self

import shapely

from neurochair.core.geometry import Point, Pose, Velocity
from neurochair.sim.routes import routes_in
from neurochair.sim.task import Step, Task, is_in
from neurochair.sim.world import World

WRONG_WAY = "went the wrong way"

_AT_REST = 0.01  # m/s, and rad/s
_SCRAPE = 1.0  # seconds: touches closer together than this are one collision
_TRAIL_SPACING = 0.02  # metres, or radians


@dataclass(frozen=True)
class Outcome:
    """`path_ratio` is the way driven, plus any that was still to go, over the length of the route."""

    route: str
    success: bool
    ending: str
    time_s: float
    path_m: float
    path_ratio: float
    slow_s: float
    wrong_speed_s: float
    collisions: int
    commands: int
    goals: tuple[str, ...]
    path: tuple[Pose, ...]
    #: A sentence on each thing in the world's file that the built-in simulator, pilot and referee ignore.
    left_out: tuple[str, ...] = ()

    def to_json(self) -> str:
        return json.dumps({"version": 2, **asdict(self)})

    @classmethod
    def from_json(cls, text: str) -> Self:
        values = json.loads(text)
        del values["version"]
        path = tuple(Pose(*pose) for pose in values["path"])
        left_out = tuple(values.get("left_out", ()))  # Version 1 has none.
        return cls(**values | {"goals": tuple(values["goals"]), "path": path, "left_out": left_out})


class Referee:
    def __init__(self, world: World, task: Task, seed: int) -> None:
        self.route_name, self._route = task.route_for(seed)
        self.ahead: Sequence[Step] = self._route.steps
        #: Why the run is over; empty while it goes on.
        self.ending = ""
        self.time = 0.0
        self._world, self._task = world, task
        self._fast_zones, self._slow_zones = (
            shapely.union_all([world.places[name].outline for name in zones])
            for zones in (task.fast_zones, task.slow_zones)
        )
        self._trail = [world.start]
        self._pose = world.start
        self._judged: tuple[Pose, int] | None = None  # with the steps that were left
        self._began: float | None = None
        self._metres = self._slow_time = self._wrong_speed_time = 0.0
        self._collisions = self._commands = 0
        self._commanded = False
        self._moved_at = 0.0
        self._touching = False
        self._last_touch = -math.inf

    def begin(self, time: float) -> None:
        """Start the clock, the first time that the chair is armed."""
        if self._began is None:
            self._began = time

    def hear(self, command: str) -> None:
        self._commands += 1
        self._commanded |= bool(self.ahead) and command in self.ahead[0].command

    def feel(self, contacts: Collection[str]) -> None:
        if contacts and not self._touching and self.time - self._last_touch > _SCRAPE:
            self._collisions += 1
        if contacts or self._touching:
            self._last_touch = self.time
        self._touching = bool(contacts)

    def see(self, time: float, pose: Pose, velocity: Velocity) -> None:
        if self.ending or self._began is None:
            return
        slow, resting = abs(velocity.linear) <= self._task.low_speed, max(map(abs, velocity)) < _AT_REST
        self._measure(time - self._began, pose, slow)

        step = self.ahead[0]
        if self._judged != (pose, len(self.ahead)):
            self._judged = pose, len(self.ahead)
            self._standing = step.holds(self._world, pose), self._in_trap(pose)
        there, trapped = self._standing
        if step.stay and not (there or trapped):
            self._commanded = False
        moving_rightly = (resting or not step.rest) and (slow or not step.slow)
        if not (moving_rightly and (there or trapped)):
            self._moved_at = self.time
        stayed = self.time - self._moved_at >= step.stay
        done = moving_rightly and stayed and (self._commanded or not step.command)
        if done and there:
            self.ahead, self._commanded, self._moved_at = self.ahead[1:], False, self.time
        if not self.ahead:
            self.ending = "reached the goal"
        elif trapped and (done if self._route.steps[-1].stay else resting):
            self.ending = WRONG_WAY
        elif self._collisions and self._task.collision_fails:
            self.ending = "collided"
        elif self.time >= self._task.time_limit:
            self.ending = f"ran out of time ({self._task.time_limit:g} s)"

    def _in_trap(self, pose: Pose) -> bool:
        """A trap that is a point has the same range as the goal."""
        last, traps = self._route.steps[-1], self._route.traps
        return last.is_near(self._world, traps, pose) if last.along_floor else is_in(self._world, traps, pose)

    def _measure(self, time: float, pose: Pose, slow: bool) -> None:
        seconds, self.time = time - self.time, time
        self._metres += self._pose.distance_to(pose.point)
        self._pose = pose
        if math.dist(pose, self._trail[-1]) > _TRAIL_SPACING:
            self._trail.append(pose)
        if slow and self._task.low_speed:
            self._slow_time += seconds
        zones = self._fast_zones if slow else self._slow_zones
        if zones and shapely.intersects_xy(zones, *pose.point):
            self._wrong_speed_time += seconds

    def outcome(self) -> Outcome:
        route = self._corners(self._world.start.point, self._route.steps)
        if not self.ahead and len(route) > 1:
            route[-1] = self._pose.point  # a wide goal is reached before its middle
        shortest, remaining = self._length(route), self._length(self._corners(self._pose.point, self.ahead))
        return Outcome(
            route=self.route_name,
            success=not self.ahead,
            ending=self.ending,
            time_s=self.time,
            path_m=self._metres,
            path_ratio=(self._metres + remaining) / shortest if shortest else 1.0,
            slow_s=self._slow_time,
            wrong_speed_s=self._wrong_speed_time,
            collisions=self._collisions,
            commands=self._commands,
            goals=self._route.steps[-1].reach,
            path=(*self._trail, self._pose),
            left_out=self._world.unused,
        )

    def _corners(self, start: Point, steps: Sequence[Step]) -> list[Point]:
        """From `start` through the middle of each step's nearest place."""
        corners = [start]
        for step in (step for step in steps if step.reach):
            middles = (self._world.places[name].pose.point for name in step.reach)
            corners.append(min(middles, key=partial(math.dist, corners[-1])))
        return corners

    def _length(self, corners: Sequence[Point]) -> float:
        if not self._task.shortest:
            return sum(starmap(math.dist, pairwise(corners)))
        routes = routes_in(self._world)
        # A place that is walled off has no route, and the ratio must still be a number.
        return sum(
            routes.length(*leg) if routes.route(*leg) else math.dist(*leg) for leg in pairwise(corners)
        )
