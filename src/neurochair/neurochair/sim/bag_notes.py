"""A simulated run's notes in a bag: its world, task and outcome. The SDF is kept too, but never read."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import numpy as np
import shapely
from pydantic import AfterValidator, Field
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from neurochair.bags.notes import Note, OutcomeNote, Text
from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.sim.chair import Chair, Limits
from neurochair.sim.lidar import Lidar
from neurochair.sim.referee import Outcome, Referee
from neurochair.sim.task import Task
from neurochair.sim.world import Body, Place, World

if TYPE_CHECKING:
    from neurochair.bags.bag import Bag

_FURTHEST = 1e6  # metres

Metres = Annotated[float, Field(ge=-_FURTHEST, le=_FURTHEST)]
Share = Annotated[float, AfterValidator(lambda share: min(max(share, 0.0), 1.0))]
Outline = dict[str, Any]  # GeoJSON
Triple = tuple[Metres, Metres, Metres]
Bodies = list[tuple[Text, Outline, tuple[float, float], tuple[Share, Share, Share]]]


class WorldNote(Note):
    """From the referee."""

    name: Text
    seed: int
    task: dict[str, Any]
    start: Triple
    bounds: tuple[Metres, Metres, Metres, Metres]
    obstacles: Bodies
    markings: Bodies
    places: dict[str, tuple[Triple, Outline]]
    footprint: Outline
    chair: tuple[float, Limits, Limits, Lidar]
    left_out: tuple[Text, ...] = ()


class Course(NamedTuple):
    world: World
    task: Task
    seed: int

    def referee(self) -> Referee:
        return Referee(*self)


def describe_world(world: World, task: Task, seed: int) -> WorldNote:
    chair = world.chair
    return WorldNote(
        name=world.name,
        seed=seed,
        task=task.model_dump(mode="json"),
        start=world.start,
        bounds=world.bounds,
        obstacles=[(b.name, mapping(b.outline), b.heights, b.colour) for b in world.obstacles],
        markings=[(b.name, mapping(b.outline), b.heights, b.colour) for b in world.markings],
        places={name: (place.pose, mapping(place.outline)) for name, place in world.places.items()},
        footprint=mapping(chair.footprint),
        chair=(chair.height, chair.linear, chair.angular, chair.lidar),
        left_out=world.unused,
    )


def sdf_of(world: World) -> bytes:
    """Nothing for `flat:SEED`, which has no file."""
    return world.path.read_bytes() if world.path.is_file() else b""


def read_course(bag: "Bag") -> Course | None:
    """None for a real chair's bag."""
    if not (note := bag.notes.get("world", WorldNote)):
        return None
    try:
        course = Course(_world(note), Task.parse(note.task, "task"), note.seed)
        course.referee().outcome()  # so that a task that names no place fails here
    except (UserError, shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError):
        bag.warn(f"{bag.path}: its world cannot be read, and is left out.")
        return None
    return course


def _world(note: WorldNote) -> World:
    obstacles, markings = (
        tuple(Body(name, _outline(outline), heights, colour) for name, outline, heights, colour in bodies)
        for bodies in (note.obstacles, note.markings)
    )
    places = {name: Place(Pose(*pose), _outline(outline)) for name, (pose, outline) in note.places.items()}
    chair = Chair(shapely.Polygon(_outline(note.footprint).exterior), *note.chair)
    start, no_edges = Pose(*note.start), np.empty((0, 2), complex)
    return World(
        note.name, Path(), start, chair, obstacles, markings, places, note.bounds, no_edges, note.left_out
    )


def _outline(outline: Outline) -> BaseGeometry:
    geometry = shape(outline)
    if not (np.abs(shapely.get_coordinates(geometry)) <= _FURTHEST).all():
        raise ValueError("an outline is out of bounds")
    return geometry


def describe_outcome(outcome: Outcome) -> OutcomeNote:
    figures = {key: value for key, value in asdict(outcome).items() if isinstance(value, int | float)}
    return OutcomeNote(route=outcome.route, ending=outcome.ending, figures=figures, left_out=outcome.left_out)
