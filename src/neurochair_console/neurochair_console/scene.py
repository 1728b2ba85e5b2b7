"""A world from above, and the route through it, as the page draws them."""

from contextlib import suppress
from typing import Any, NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.sim.task import Step, Task, world_for
from neurochair.sim.world import GOAL, Body, World, load_world

_POINT_RADIUS = 0.2  # m, for a goal that has no area


class Scene(NamedTuple):
    start: Pose
    drawing: dict[str, Any]

    @classmethod
    def of(cls, world: World, task: Task | None, seed: int) -> "Scene":
        return cls(world.start, _drawing(world, task.route_for(seed)[1].steps if task else ()))

    @classmethod
    def load(
        cls, name: str, scheme: str, seed: int, places: str = "", start: str = "", goal: str = ""
    ) -> "Scene":
        world, task = world_for(load_world(name, places, start, goal), scheme), None
        with suppress(UserError):  # a world may have no task
            task = Task.load(world, scheme)
        return cls.of(world, task, seed)


def _drawing(world: World, steps: tuple[Step, ...]) -> dict[str, Any]:
    return {
        "name": world.name,
        "bounds": world.bounds,
        "chair": _rings(world.chair.footprint),
        "markings": [_body(body) for body in world.markings],
        "obstacles": [_body(body) for body in sorted(world.obstacles, key=lambda body: body.heights[1])],
        "route": [_step(world, step) for step in steps],
    }


def _step(world: World, step: Step) -> dict[str, Any]:
    outlines = [world.place(name).outline for name in step.reach or filter(None, [step.face])]
    areas = [outline if outline.area else outline.buffer(_POINT_RADIUS, 4) for outline in outlines]
    named = step.along_floor and len(step.reach) == 1 and step.reach != (GOAL,)
    deeds = [
        f"go to {step.reach[0] if named else 'the marked place'}" if step.reach else "",
        f"face the {step.face.replace('_', ' ')}" if step.face else "",
        "slowly" if step.slow else "",
        f"choose {' or '.join(name.rpartition('/')[2] for name in step.command)}" if step.command else "",
        "stand still" if step.rest else "",
    ]
    return {
        "words": ", ".join(filter(None, deeds)),
        "places": [{"rings": _rings(area), "middle": area.centroid.coords[0]} for area in areas],
    }


def _body(body: Body) -> dict[str, Any]:
    return {"rings": _rings(body.outline), "colour": body.colour[:3]}


def _rings(outline: BaseGeometry) -> list[list[list[float]]]:
    rings = shapely.get_rings(shapely.get_parts(outline))
    return [shapely.get_coordinates(ring).round(3).tolist() for ring in rings]
