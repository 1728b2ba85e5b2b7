"""What a driver is asked to do in a world. Only the pilot and the referee ever see it."""

import math
from collections.abc import Sequence
from functools import lru_cache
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
from neurochair.schemes import scheme_class
from neurochair.sim.routes import routes_in
from neurochair.sim.world import GOAL, World

VERSION = 1

#: How near to a named place the chair must come, in metres along the floor.
ARRIVAL_RANGE = 1.5
#: The schemes in which the driver parks the chair, each with its own range.
PARKING_RANGES = {"shared": ARRIVAL_RANGE, "destinations": 0.5}

_ROOM_TIME, _PLACE_TIME, _STAY = 300.0, 600.0, 10.0  # seconds


class Step(Settings):
    """A goal of a route. It is met as soon as all its conditions hold."""

    reach: tuple[str, ...] = setting((), "Places of the world, any of which will do")
    within: float = setting(0.0, "How far outside a place the chair's centre may be", "m", 0, 10)
    along_floor: bool = setting(False, "Whether `within` is measured round obstacles, to the place's middle")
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
        return not self.reach or self.is_near(world, self.reach, pose)

    def is_near(self, world: World, places: Sequence[str], pose: Pose) -> bool:
        """Whether the chair is `within` reach of one of these places."""
        if not self.along_floor:
            return is_in(world, places, pose, self.within)
        return any(
            routes_in(world).floor_distance(pose.point, middle) <= self.within
            for middle in (world.places[name].pose.point for name in places)
            if pose.distance_to(middle) <= self.within
        )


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
        """To the world's destinations; or else `WORLD.task.yaml`, or the bundled task for this scheme.

        `world` is as `world_for` gives it.
        """
        if _drives_on_map(scheme):
            return cls._on_map(world, scheme)
        if world.destinations:
            return cls._among_places(world, world.destinations, scheme)
        bundled = world.path.resolve().parent == share("worlds").resolve()
        path = world.task_file
        if bundled:
            own = share("config", "tasks") / f"{scheme}_{world.path.stem}.yaml"
            path = own if own.exists() else own.with_stem(world.path.stem)
        if not bundled and not path.exists():
            return cls._from_frames(world, scheme)
        content = read_yaml(path, "task for this world")
        check_version(content, path, VERSION)
        task = cls.parse(content, str(path))
        task._check_places(world, path)
        return task

    @classmethod
    def _from_frames(cls, world: World, scheme: str) -> Self:
        """Without a task file: pass the places named `waypoint...` in order, and end at `goal`."""
        if GOAL not in world.places:
            names = [name for name in world.places if name.startswith("destination")]
            if not names:
                raise UserError(
                    f"{world.path} has nowhere to drive to. Give --goal X,Y or --places FILE, "
                    f"or write a task to {world.task_file}."
                )
            if all(world.places[name].outline.area for name in names):
                return cls._among_rooms(names)
            return cls._among_places(world, names, scheme)
        waypoints = [name for name in world.places if name.startswith("waypoint")]
        steps = tuple(Step(reach=(name,), within=0.5) for name in [*waypoints, GOAL])
        return cls(routes={"goal": Route(steps=steps)})

    @classmethod
    def _on_map(cls, world: World, scheme: str) -> Self:
        """A place at which the chair starts is not on offer. So it is no trip, and staying is no mistake."""
        if not world.destinations:
            raise UserError(f"{world.path} has no named places. Give --places FILE or --goal X,Y.")
        at_start = Step(within=PARKING_RANGES.get(scheme, ARRIVAL_RANGE), along_floor=True)
        away = [name for name in world.goals if not at_start.is_near(world, [name], world.start)]
        trips = [name for name in world.destinations if name in away]
        return cls._among_places(world, trips or world.destinations, scheme, traps=away)

    @classmethod
    def _among_rooms(cls, rooms: Sequence[str]) -> Self:
        """Each run is to stay in one room. Staying in any other fails."""
        routes = {
            room: Route(
                steps=(Step(reach=(room,), rest=True, command=("stop",), stay=_STAY),),
                traps=tuple(other for other in rooms if other != room),
            )
            for room in rooms
        }
        return cls(routes=routes, time_limit=_ROOM_TIME, shortest=True)

    @classmethod
    def _among_places(
        cls, world: World, names: Sequence[str], scheme: str, traps: Sequence[str] | None = None
    ) -> Self:
        """Each run is to park near one point, and not near another. Other schemes need only get there."""
        parks = not scheme or scheme in PARKING_RANGES
        within = PARKING_RANGES.get(scheme, ARRIVAL_RANGE)
        parking = Step(rest=True, command=("stop",), stay=_STAY) if parks else Step()
        routes, traps = {}, names if traps is None else traps
        for name in names:
            _require_reachable(world, name, within)
            step = parking.model_copy(update={"reach": (name,), "within": within, "along_floor": True})
            if step.holds(world, world.start):  # It starts parked there, so nobody will stop it.
                step = step.model_copy(update={"command": ()})
            routes[name] = Route(steps=(step,), traps=tuple(n for n in traps if parks and n != name))
        return cls(routes=routes, time_limit=_PLACE_TIME, shortest=True)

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


@lru_cache(maxsize=4)  # The same world again keeps its routes.
def world_for(world: World, scheme: str) -> World:
    """The world to set this scheme's task in. One that drives on a map needs named places."""
    return world.with_named_places() if _drives_on_map(scheme) else world


def _drives_on_map(scheme: str) -> bool:
    return bool(scheme) and scheme_class(scheme).maps


def _require_reachable(world: World, name: str, within: float) -> None:
    point, routes = world.places[name].pose.point, routes_in(world)
    if world.is_outside(point):
        cause = "is outside the mapped floor"
    elif shapely.intersects_xy(world.occupied, *point):
        cause = "is on an occupied or unknown cell" if world.is_map else "is inside an obstacle"
    elif (
        not (way := routes.route(world.start.point, point)) or routes.floor_distance(way[-1], point) > within
    ):
        cause = "is walled off: no way from the start is as wide as the chair"
    else:
        return
    at = "({:g}, {:g})".format(*point)
    raise UserError(f"{world.path}: '{name}' at {at} {cause}. Move it to floor that the chair can reach.")
