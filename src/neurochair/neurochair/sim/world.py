"""A world, from SDF or an occupancy map: a flat floor with obstacles, markings and named places."""

import logging
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import require_file, typed_path
from neurochair.core.geometry import Point, Pose
from neurochair.core.resources import share
from neurochair.navigation.occupancy_map import read_map
from neurochair.navigation.places import (
    Goal,
    Places,
    default_places_file,
    parse_goal,
    parse_start,
    read_places,
)
from neurochair.sim.chair import Chair, read_chair
from neurochair.sim.default_places import choose_places
from neurochair.sim.flats import random_flat
from neurochair.sim.lidar import Edges, edges_of, merge
from neurochair.sim.map_outline import solid_outline
from neurochair.sim.sdf import Colour, Link, Reader
from neurochair.sim.sdf_frames import Scope, on_floor

logger = logging.getLogger(__name__)

#: x, y and perhaps yaw, as numbers or as the text `X,Y,YAW`. An empty text means that none is given.
Coordinates = str | Sequence[float]

CHAIR, GOAL, MAP_WALLS = "wheelchair", "goal", "walls"
SILL = 0.025  # m. The chair rolls over anything lower.
HIGHEST_DROP = 0.3  # m. A chair that starts higher than this is hardly meant to fall to z = 0.

_HOME = "home"
_MOST_WARNINGS = 3
_SMALLEST_FLOOR = 4.0  # m²
_WALL_HEIGHT, _WALL_COLOUR = 1.5, (0.62, 0.64, 0.68)  # of a map's solid cells


@dataclass(frozen=True)
class Body:
    """One shape of a top-level model, which gives it its name."""

    name: str
    outline: BaseGeometry
    heights: tuple[float, float]
    colour: Colour


@dataclass(frozen=True)
class Place:
    pose: Pose
    outline: BaseGeometry  # A point for a frame.


@dataclass(frozen=True, eq=False)
class World:
    name: str
    path: Path
    start: Pose
    chair: Chair
    obstacles: tuple[Body, ...]
    markings: tuple[Body, ...]  # Visuals at floor level, lowest first.
    places: dict[str, Place]
    bounds: tuple[float, float, float, float]  # Least x, least y, greatest x, greatest y.
    lidar_edges: Edges
    unused: tuple[str, ...]  # A sentence on each thing in the file that was left out.
    #: The places that runs take in turn, where a places file or a goal was given.
    destinations: tuple[str, ...] = ()
    floor: float = 0.0  # m. The z of the floor under the start.
    #: The places to offer, with any heading to park in: the `destinations`, and any that a goal overrode.
    goals: dict[str, Goal] = field(default_factory=dict)

    @property
    def is_map(self) -> bool:
        return is_map_file(self.path)

    @property
    def task_file(self) -> Path:
        """Where a user's own task would be."""
        return self.path.with_suffix(".task.yaml")

    def is_outside(self, point: Point) -> bool:
        """Whether it lies beyond the wall that encloses a map's free cells. An SDF world has no edge."""
        return self.is_map and not shapely.intersects_xy(self.occupied.convex_hull, *point)

    @cached_property
    def occupied(self) -> BaseGeometry:
        """The union of the obstacles' outlines."""
        outline = merge(obstacle.outline for obstacle in self.obstacles)
        shapely.prepare(outline)
        return outline

    def with_named_places(self) -> "World":
        """With those that were given, or else those of `WORLD.places.yaml`, or else the world's own.

        A goal only joins them: as the one place on offer, it would be no choice.
        """
        goals, file = self.goals, default_places_file(self.path)
        if set(goals) <= {GOAL}:
            own = {name: place for name, place in self.places.items() if name not in goals}
            goals = (read_places(file).goals if file.exists() else _own_goals(own)) | goals
        placed = _placed(self, Places(goals=goals))
        return replace(placed, destinations=self.destinations or tuple(goals), goals=goals)

    def place(self, name: str) -> Place:
        if name not in self.places:
            raise UserError(f"{self.path} has no model or frame named '{name}'. {suggest(name, self.places)}")
        return self.places[name]


def is_map_file(path: Path) -> bool:
    return path.suffix.lower() in {".yaml", ".yml"}


def bundled_worlds() -> dict[str, Path]:
    return {file.stem: file for file in sorted(share("worlds").glob("*.sdf"))}


def load_world(
    name_or_path: str | Path, places: str | Path = "", start: Coordinates = "", goal: Coordinates = ""
) -> World:
    """A bundled world's name, `flat:SEED`, an SDF file or a map's YAML file. Warns of what it leaves out.

    `places` is a places file; for a map, `MAP.places.yaml` if there is one. `start` and `goal` override it.
    """
    given, in_file = _given_places(typed_path(str(name_or_path)), str(places), start, goal)
    world = _read(str(name_or_path), given.start)
    for sentence in world.unused[:_MOST_WARNINGS]:
        logger.warning("%s", sentence)
    if more := world.unused[_MOST_WARNINGS:]:
        logger.warning("%s: %d more left out.", world.path, len(more))
    # A task file beside a map may use the names of its places, and then says itself where to go.
    own_task = world.is_map and world.task_file.exists() and not (places or str(goal))
    if world.is_map and not (given.start and (given.goals or own_task)):
        given = _completed(given, world)
    world = _placed(world, given)
    _check_start(world)
    goals = in_file | given.goals
    return world if own_task else replace(world, destinations=tuple(given.goals), goals=goals)


def _given_places(
    world: Path, file: str, start: Coordinates, goal: Coordinates
) -> tuple[Places, dict[str, Goal]]:
    """Those that count, and the file's own."""
    if not file and is_map_file(world) and default_places_file(world).exists():
        file = str(default_places_file(world))
    in_file = read_places(typed_path(file)) if file else Places()
    return Places(
        parse_start(start, "The start") if str(start) else in_file.start,
        {GOAL: parse_goal(goal, "The goal")} if str(goal) else in_file.goals,
    ), in_file.goals


def _completed(given: Places, world: World) -> Places:
    start, goal = choose_places(read_map(world.path), world.chair, given.start, world.path)
    options = ["--start {:g},{:g},0".format(*start.point)] * (not given.start)
    options += ["--goal {:g},{:g}".format(*goal)] * (not given.goals)
    logger.warning(
        "Using %s. Give your own, or write them in %s.",
        " ".join(options),
        default_places_file(world.path).name,
    )
    return Places(start, given.goals or {GOAL: Goal(goal)})


def _own_goals(places: Mapping[str, Place]) -> dict[str, Goal]:
    """`destination_front_door` is "Front door", and `destination_3` is "Room 3", or for a frame "Place 3"."""
    goals: dict[str, Goal] = {}
    for name, place in places.items():
        if name in {GOAL, _HOME} or name.startswith("destination"):
            words = name.removeprefix("destination").replace("_", " ").strip() or name
            if words.isdigit():
                words = f"{'room' if place.outline.area else 'place'} {words}"
            spoken = words[0].upper() + words[1:]
            goals[name if spoken in goals else spoken] = Goal(place.pose.point)
    return goals


def _placed(world: World, given: Places) -> World:
    start = given.start or world.start
    places = {CHAIR: Place(start, world.chair.outline(start))} if CHAIR in world.places else {}
    for name, (point, heading) in given.goals.items():
        places[name] = Place(Pose(*point, heading or 0.0), shapely.Point(point))
    extent = shapely.GeometryCollection([shapely.box(*world.bounds), *(p.outline for p in places.values())])
    return replace(world, start=start, places=world.places | places, bounds=extent.bounds)


def _read(given: str, start: Pose | None) -> World:
    if flat := re.fullmatch(r"flat:([0-9]{1,9})", given):
        with tempfile.TemporaryDirectory(prefix="neurochair-") as folder:
            path = Path(folder, "flat.sdf")
            path.write_text(random_flat(int(flat[1])))
            return replace(_read_world(path, start), path=Path(flat[0]))
    try:
        path = _find_world(given)
        return _read_map(path) if is_map_file(path) else _read_world(path, start)
    except RecursionError:
        raise UserError(f"{given} nests its models or frames too deeply. Flatten them.") from None
    except OSError as error:
        raise UserError(f"Cannot read {error.filename}: {error.strerror}. Check the path.") from None


def _check_start(world: World) -> None:
    footprint = world.chair.outline(world.start)
    at, fix = "({:g}, {:g})".format(*world.start.point), "Give a pose on free floor with --start X,Y,YAW"
    if world.is_outside(world.start.point):
        raise UserError(f"{world.path}: the start at {at} is outside the mapped floor. {fix}.")
    for obstacle in world.obstacles:
        if not footprint.intersects(obstacle.outline):
            continue
        if world.is_map:
            raise UserError(
                f"{world.path}: at {at} the wheelchair starts on occupied or unknown cells. {fix}."
            )
        raise UserError(
            f"{world.path}: the wheelchair starts inside '{obstacle.name}'. "
            f"{fix}, or include model://{CHAIR} with a <pose>. The floor lies at z = 0."
        )


def _read_map(path: Path) -> World:
    outline = solid_outline(read_map(path), path)
    reader = Reader()
    model = reader.read(share("worlds") / CHAIR / "model.sdf", "model")
    return World(
        name=path.stem,
        path=path,
        start=Pose(),
        chair=read_chair(model.element, list(reader.links(model, np.eye(4)))),
        obstacles=(Body(MAP_WALLS, outline, (0.0, _WALL_HEIGHT), _WALL_COLOUR),),
        markings=(),
        places={},
        bounds=outline.bounds,
        lidar_edges=edges_of([outline]),
        unused=(),
    )


def _find_world(given: str) -> Path:
    bundled = bundled_worlds()
    if given in bundled:
        return bundled[given]
    path = typed_path(given)
    if path.suffix.lower() in {".pgm", ".png", ".bmp"}:
        raise UserError(f"{path} is an image. Name its map's YAML file, such as {path.stem}.yaml.")
    if is_map_file(path):
        require_file(path, "map")
    if path.is_file():
        return path.absolute()
    raise UserError(f"'{given}' is not a bundled world, an SDF file or a map. {suggest(path.stem, bundled)}")


def _read_world(path: Path, given_start: Pose | None) -> World:
    reader = Reader()
    world = reader.read(path, "world")
    chair_name, chair, start = _find_chair(reader, world, given_start)
    models = {
        name: list(reader.links(model, world.locate(name, model.element)))
        for name, model in world.models.items()
        if name != chair_name
    }
    places = {name: _place(world, name, models.get(name, [])) for name in world.members | world.models}
    places[chair_name] = Place(start, chair.outline(start))
    floor = _floor_under(shapely.Point(start.point), models)
    obstacles = tuple(_obstacles(models, floor + SILL, floor + chair.height))
    # A model that has a collision yet is no obstacle is ground, which may stretch to the horizon.
    scenery = [name for name, links in models.items() if not any(link.collisions for link in links)]
    extent = [places[name].outline for name in (chair_name, *world.members, *scenery)]
    return World(
        name=path.stem if world.name == "default" else world.name,
        path=path,
        start=start,
        chair=chair,
        obstacles=obstacles,
        markings=tuple(sorted(_markings(models, floor), key=lambda marking: marking.heights[1])),
        places=places,
        bounds=shapely.GeometryCollection([*extent, *(body.outline for body in obstacles)]).bounds,
        lidar_edges=edges_of(_seen_at(models, floor + chair.lidar.height)),
        unused=tuple(dict.fromkeys(reader.unused)),
        floor=floor,
    )


def _find_chair(reader: Reader, world: Scope, start: Pose | None) -> tuple[str, Chair, Pose]:
    found = [model for model in world.models.values() if CHAIR in (model.name, model.element.name)]
    if len(found) > 1:
        raise world.element.error(f"holds {len(found)} wheelchairs. Keep one.")
    if found:
        model = found[0]
        transform = world.locate(model.name, model.element)
        if abs(transform[2, 3]) > HIGHEST_DROP or transform[2, 2] < np.cos(0.1):
            raise (model.include or model.element).error(
                "does not stand the wheelchair on the floor, which lies at z = 0. Set z, roll and pitch to 0."
            )
    else:
        if start is None:
            logger.warning(
                "%s does not include model://%s, so it starts at the origin. --start X,Y,YAW moves it.",
                world.element.file,
                CHAIR,
            )
        model, transform = reader.read(share("worlds") / CHAIR / "model.sdf", "model"), np.eye(4)
    chair = read_chair(model.element, list(reader.links(model, np.eye(4))))
    return model.name, chair, start or on_floor(transform)


def _place(world: Scope, name: str, links: Sequence[Link]) -> Place:
    pose = on_floor(world.locate(name, world.element))
    outlines = [part.solid.outline() for link in links for part in link.collisions or link.visuals]
    outline = shapely.union_all(outlines)
    return Place(pose, shapely.Point(pose.point) if outline.is_empty else outline)


def _floor_under(start: shapely.Point, models: Mapping[str, Sequence[Link]]) -> float:
    """The top of a wide, low slab on which the chair starts, or else 0."""
    floor = 0.0
    for solid in (part.solid for links in models.values() for link in links for part in link.collisions):
        slab = solid.outline(floor + SILL, HIGHEST_DROP)
        if slab.area < _SMALLEST_FLOOR or not slab.intersects(start):
            continue
        if solid.outline(HIGHEST_DROP, HIGHEST_DROP).intersects(start):
            continue
        # Floor and walls may be one mesh, whose top says nothing. So the height is found by bisection.
        low, floor = floor + SILL, HIGHEST_DROP
        while floor - low > 5e-4:
            middle = (low + floor) / 2
            low, floor = (middle, floor) if solid.outline(middle, floor).intersects(start) else (low, middle)
    return floor


def _obstacles(models: Mapping[str, Sequence[Link]], low: float, high: float) -> Iterator[Body]:
    for name, links in models.items():
        for part in (part for link in links for part in link.collisions):
            outline = part.solid.outline(low, high)
            if not outline.is_empty:
                yield Body(name, outline, part.solid.heights, part.colour)


def _markings(models: Mapping[str, Sequence[Link]], floor: float) -> Iterator[Body]:
    for name, links in models.items():
        for part in (part for link in links for part in link.visuals):
            if abs(part.solid.heights[1] - floor) < SILL:
                yield Body(name, part.solid.outline(), part.solid.heights, part.colour)


def _seen_at(models: Mapping[str, Sequence[Link]], height: float) -> Iterator[BaseGeometry]:
    """Gazebo's lidar sees visuals. Collisions stand in where a link's visuals are missing or unusable."""
    for link in (link for links in models.values() for link in links):
        all_usable = 0 < len(link.visuals) == len(link.element.find_all("visual"))
        for part in link.visuals if all_usable else link.visuals + link.collisions:
            yield part.solid.outline(height, height)
