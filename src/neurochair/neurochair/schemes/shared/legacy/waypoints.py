"""Planning and steering by bare waypoints, for a program that has one scan and keeps no `Navigator`."""

import cmath
import math

import numpy as np

from neurochair.core.geometry import STOP, Velocity
from neurochair.navigation.costmap import Costmap
from neurochair.navigation.footprint import Points
from neurochair.navigation.hybrid_astar import shots
from neurochair.navigation.local_map import CELL, ROOMY, LocalMap
from neurochair.navigation.path import Path
from neurochair.navigation.path_follower import advance, follow
from neurochair.navigation.settings import ChairSettings
from neurochair.navigation.surroundings import Surroundings

__all__ = ["CELL", "plan", "pursue"]

_LOOK_AHEAD = 5  # waypoints


def plan(around: Surroundings, target: complex, passing: float, turning: float) -> Points:
    """Waypoints, a `CELL` apart, for a disc of radius `passing`; straight where `turning` is clear."""
    line = np.linspace(around.chair, target, max(1, round(abs(target - around.chair) / CELL)) + 1)
    if around.clearance_towards(np.array([target]))[0] >= turning:
        return line.astype(complex)
    disc = ChairSettings()
    costmap = Costmap(LocalMap(around, disc.model_copy(update={"width": 2 * (passing - disc.margin)})))
    start, end = (costmap.nearest_passable(place, math.inf) or 0 for place in (around.chair, target))
    cells, (_, onward) = [start], costmap.costs_from(end)
    while onward[cells[-1]] != cells[-1]:
        cells.append(onward[cells[-1]])
    return costmap.places[cells]


def pursue(around: Surroundings, route: Points, chair: ChairSettings) -> Velocity:
    """Towards a waypoint a little beyond the nearest, as far as the guard would allow."""
    aim = complex(route[min(int(np.abs(route - around.chair).argmin()) + _LOOK_AHEAD, len(route) - 1)])
    if cmath.isclose(aim, around.chair, abs_tol=CELL / 2):
        return STOP
    path = advance(Path.along(around.pose, next(shots(around.pose, aim))), around.pose, ROOMY)
    return follow(
        path, around.pose, ROOMY, LocalMap(around, chair).limits(), chair, Velocity(chair.max_speed, 0.0)
    )
