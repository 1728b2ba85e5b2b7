"""What a driver is asked to do in a world. Only the pilot and the referee ever see it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Self

import numpy as np
import shapely
from pydantic import Field

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_yaml
from neurochair.core.geometry import Point, Pose
from neurochair.core.resources import share
from neurochair.core.settings import Settings, setting
from neurochair.sim.world import World

VERSION = 1

_DESTINATION_TIME, _DESTINATION_STAY = 300.0, 10.0  # seconds


class Step(Settings):
    """A goal of a route. It is met as soon as all its conditions hold."""

    reach: tuple[str, ...] = setting((), "Places of the world, any of which will do")
    within: float = setting(0.0, "How far outside a place the chair's centre may be", "m", 0, 10)
    rest: bool = setting(False, "Whether the chair must be at rest")
    slow: bool = setting(False, "Whether the chair must be at low speed")
    face: str = setting("", "A place that the chair must face")
    face_within: float = setting(10.0, "How far it may face away from that", "degrees", 0.5, 180)
    command: tuple[str, ...] = setting((), "Commands, any of which must be given during this step")
    stay: float = setting(
        0.0, "How long all this must hold. The command then counts only if it is given there", "s", 0, 600
    )

    def centre(self, world: World) -> Point:
        x, y = np.mean([world.places[name].pose.point for name in self.reach or [self.face]], axis=0)
        return float(x), float(y)

    def holds(self, world: World, pose: Pose) -> bool:
        """Whether the chair stands where, and as, it should."""
        askew = abs(pose.bearing_to(world.places[self.face].pose.point)) if self.face else 0.0
        if askew > math.radians(self.face_within):
            return False
        return not self.reach or is_in(world, self.reach, pose, self.within)


def is_in(world: World, places: Sequence[str], pose: Pose, within: float = 0.0) -> bool:
    outlines = [world.places[name].outline for name in places]
    if not within:
        return bool(outlines) and bool(shapely.intersects_xy(outlines, *pose.point).any())
    return bool((shapely.distance(outlines, shapely.points(pose.point)) <= within).any())


class Route(Settings):
    steps: tuple[Step, ...] = Field(min_length=1, description="What to do, in order")
    traps: tuple[str, ...] = setting(
        (), "Places where coming to rest fails; if the last step has a `stay`, only staying as it asks"
    )


class Task(Settings):
    routes: dict[str, Route] = Field(min_length=1, description="Each run takes one of these")
    time_limit: float = setting(600.0, "A run that takes longer has failed", "s", 1, 36000)
    collision_fails: bool = setting(False, "Whether a collision ends the run as a failure")
    shortest: bool = setting(False, "Whether the path ratio is against the shortest way round the obstacles")
    low_speed: float = setting(0.0, "Up to this speed the chair is slow; 0 if it has one speed", "m/s", 0, 2)
    slow_zones: tuple[str, ...] = setting((), "Places to cross at low speed")
    fast_zones: tuple[str, ...] = setting((), "Places to cross at high speed")

    @classmethod
    def load(cls, world: World, scheme: str = "") -> Self:
        """`WORLD.task.yaml` beside a user's world, or a bundled one's task, which may be the scheme's own."""
        bundled = world.path.resolve().parent == share("worlds").resolve()
        path = world.path.with_suffix(".task.yaml")
        if bundled:
            own = share("config", "tasks") / f"{scheme}_{world.path.stem}.yaml"
            path = own if own.exists() else own.with_stem(world.path.stem)
        if not bundled and not path.exists():
            return cls._from_places(world, path)
        content = read_yaml(path, "task for this world")
        check_version(content, path, VERSION)
        task = cls.parse(content, str(path))
        task._check_places(world, path)
        return task

    @classmethod
    def _from_places(cls, world: World, path: Path) -> Self:
        """Without a task file: pass the places named `waypoint...` in order, and end at `goal`."""
        if "goal" not in world.places:
            if rooms := [name for name in world.places if name.startswith("destination")]:
                return cls._among(rooms)
            raise UserError(
                f'{world.path} has nowhere to drive to. Add a <frame name="goal"> with a <pose>, '
                f"or write a task to {path}."
            )
        waypoints = [name for name in world.places if name.startswith("waypoint")]
        steps = tuple(Step(reach=(name,), within=0.5) for name in [*waypoints, "goal"])
        return cls(routes={"goal": Route(steps=steps)})

    @classmethod
    def _among(cls, rooms: Sequence[str]) -> Self:
        """Each run is to stay in one room. Staying in any other fails."""
        routes = {
            room: Route(
                steps=(Step(reach=(room,), rest=True, command=("stop",), stay=_DESTINATION_STAY),),
                traps=tuple(other for other in rooms if other != room),
            )
            for room in rooms
        }
        return cls(routes=routes, time_limit=_DESTINATION_TIME, shortest=True)

    def route_for(self, seed: int) -> tuple[str, Route]:
        """Routes take turns, so that a sweep of seeds is balanced."""
        return list(self.routes.items())[seed % len(self.routes)]

    def _check_places(self, world: World, path: Path) -> None:
        names = [*self.slow_zones, *self.fast_zones]
        for route in self.routes.values():
            names += [*route.traps, *(name for step in route.steps for name in (*step.reach, step.face))]
        for name in filter(None, names):
            if name not in world.places:
                raise UserError(f"{path}: the world has no place '{name}'. {suggest(name, world.places)}")
