"""Goals on open floor, by Poisson-disc sampling along the floor, so that every branch of it has one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neurochair.core.geometry import Pose
from neurochair.navigation.costmap import Cells, Costmap
from neurochair.navigation.footprint import Points, swing_radius
from neurochair.navigation.hybrid_astar import GOAL_TOLERANCE
from neurochair.navigation.jobs import Job
from neurochair.navigation.local_map import CELL

# Metres along the floor.
_RINGS = ((1.5, 1.3), (3.3, 2.4), (5.6, 3.8))  # how far from the chair, and from each other
_RING_WIDTH = 0.6
_NEAREST, _FURTHEST = 0.8, 6.0  # of a spot in a branch that no ring has reached
_UNCOVERED = 1.2  # from any other, for such a spot near the chair; further off, half its distance
_BESIDE_A_GOAL = 0.8  # from one that is given
_ELBOW_ROOM = 0.2  # beyond the swing radius

_SPOTS_A_TICK = 16


class Spot(NamedTuple):
    place: complex
    route: Points  # from the chair, for a disc
    #: Whether that leads through a passage that is too narrow to turn in, and out again.
    beyond_a_passage: bool


def find_spots(
    costmap: Costmap, pose: Pose, given: Sequence[complex] = (), *, rings: bool = True
) -> Job[list[Spot]]:
    """Each lies on floor that was seen, in the most room that its part of the floor has.

    Without `rings`, there are spots only in the branches that none of the `given` goals lies in.
    """
    chair, here = costmap.chair, complex(*pose.point)
    start = costmap.nearest_passable(here, GOAL_TOLERANCE)
    if start is None:
        return []
    away = costmap.distances_from([start], _FURTHEST)
    fit = costmap.seen & np.isfinite(away) & (costmap.room > chair.width / 2 + chair.margin + CELL / 4)
    room = np.minimum(costmap.room, swing_radius(chair) + _ELBOW_ROOM)
    ahead = np.cos(np.angle(costmap.places - here) - pose.yaw)
    goals = [costmap.nearest_passable(place, GOAL_TOLERANCE) for place in given]
    taken = [cell for cell in goals if cell is not None]
    to_goal = costmap.distances_from(taken, _FURTHEST) if taken else np.full(len(away), math.inf)

    bands = [
        (np.abs(away - radius) < _RING_WIDTH / 2, apart, room - 0.1 * np.abs(away - radius) + 0.01 * ahead)
        for radius, apart in _RINGS
        if rings
    ]
    cells: list[int] = []
    for band, apart, merit in bands:
        wanted = fit & band & (to_goal > _BESIDE_A_GOAL)
        while wanted.any():
            cells.append(int(np.where(wanted, merit, -math.inf).argmax()))
            wanted &= np.isinf(costmap.distances_from(cells[-1:], apart))
            if len(cells) % _SPOTS_A_TICK == 0:
                yield
    wanted = fit & (away > _NEAREST)
    spacing = np.maximum(_UNCOVERED, away / 2)
    while (
        wanted := wanted & (costmap.distances_from([start, *taken, *cells], _FURTHEST / 2) > spacing)
    ).any():
        cells.append(int(np.where(wanted, room, -math.inf).argmax()))
        if len(cells) % _SPOTS_A_TICK == 0:
            yield
    _, homeward = costmap.costs_from(start)
    return [_spot(costmap, homeward, cell) for cell in cells]


def _spot(costmap: Costmap, homeward: Cells, cell: int) -> Spot:
    route = [cell]
    while homeward[route[-1]] != route[-1]:
        route.append(int(homeward[route[-1]]))
    room = costmap.room[route]
    pinched = room.min() < swing_radius(costmap.chair) and min(room[0], room[-1]) > room.min() + CELL
    return Spot(complex(costmap.places[cell]), costmap.places[route[::-1]], bool(pinched))
