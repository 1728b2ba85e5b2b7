"""Hybrid A* (Dolgov et al., 2010) for a rectangular differential drive: arcs both ways, and pivots.

Poses are continuous, and steps shrink where the chair has little slack, so a door is met at its true angle.
Nodes are expanded in batches, for NumPy's sake.
"""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from neurochair.core.geometry import Pose
from neurochair.navigation.costmap import Cells, Costmap, travel_cost
from neurochair.navigation.footprint import Floats, Points, pivoting_room
from neurochair.navigation.jobs import Job
from neurochair.navigation.local_map import CELL, within_limits
from neurochair.navigation.path import LEVER, Arc, Path, chord

# Metres.
#: How far a goal may move, to where the chair fits.
GOAL_TOLERANCE = 0.5
_AT_GOAL = 0.15
_STEPS, _SLACKS = np.array([0.05, 0.1, 0.2]), (0.04, 0.13)  # a step, up to each slack
_TURNING_RADII = (0.5, 0.15)
_LONGEST_TURN = 0.35  # rolled while turning; a wider swing is a detour
_EXACT_WITHIN = 1.0  # of the start, where the guard's own limits are checked too

# Motion primitives, as shares of a step: rolled, and turned.
_ROLLS, _TURNS = np.array(
    [(1, 0), (-1, 0)]
    + [(r, side * t) for side in (1, -1) for r, t in ((1, 0.12), (1, 0.4), (0.6, 0.7), (0, 1))]
    + [(r, side * t) for side in (1, -1) for r, t in ((-1, 0.2), (-0.6, 0.7))]
).T
_GEARS = np.where(_ROLLS, np.sign(_ROLLS), 2 * np.sign(_TURNS))

# Costs, in metres of open floor.
_REVERSING = 2.2  # a metre
_PIVOTING, _STEERING = 0.6, 0.3  # a radian
_GEAR_CHANGE = 0.3

_GREED = 1.8  # the heuristic's weight
_BATCH, _BATCHES_A_TICK, _MOST_BATCHES = 24, 10, 140

_NODE = np.dtype(
    [("place", complex), ("parent", np.intp), ("closed", bool)]
    + [(name, float) for name in ("yaw", "cost", "slack", "least_slack", "length", "turn", "gear")]
)


def shots(start: Pose, goal: complex) -> Iterator[list[Arc]]:
    """The analytic expansions: a turn while rolling, or else on the spot, and then a straight line."""
    ahead = (goal - complex(*start.point)) * cmath.rect(1, -start.yaw)
    side = math.copysign(1, ahead.imag)
    for radius in _TURNING_RADII:
        from_centre = complex(ahead.real, abs(ahead.imag) - radius)
        straight = math.sqrt(max(abs(from_centre) ** 2 - radius**2, 0))
        turn = cmath.phase(from_centre) + math.atan2(radius, straight)
        if straight and -1e-9 < turn < _LONGEST_TURN / radius:
            yield [(radius * max(turn, 0), side * max(turn, 0)), (straight, 0.0)]
    yield [(0.0, cmath.phase(ahead)), (abs(ahead), 0.0)]


class Search:
    """One tree from one start. It serves any number of goals, each of which grows it further."""

    def __init__(self, costmap: Costmap, start: Pose, limits: tuple[Points, Floats]) -> None:
        self._map, self._start, self._limits = costmap, start, limits
        self._nodes = np.zeros(1, _NODE)
        place = np.array([complex(*start.point)])
        slack = costmap.slack(place, np.array([cmath.rect(1, start.yaw)]))
        self._nodes["place"], self._nodes["yaw"], self._nodes["slack"] = place, start.yaw, slack
        # A chair that is too near something already may stay so until it has got clear.
        self._nodes["least_slack"] = np.minimum(slack - 0.005, 0)
        self._count, self._batches, self._budget = 1, 0, _MOST_BATCHES
        self._cheapest: dict[int, float] = {}

    def reaches(self, goal: complex) -> Job[bool]:
        """Much quicker than `path_to` where the tree has entered the goal's open area already."""
        places, areas = self._nodes["place"][: self._count], self._map.open_areas
        clear_of_start = places[np.abs(places - places[0]) > _EXACT_WITHIN]
        if (area := areas[self._map.cells(goal)]) and area in areas[self._map.cells(clear_of_start)]:
            return True
        path = yield from self.path_to(goal, any_path=True)
        if not path:  # The tree has flooded most of what it can reach, so later goals need less.
            self._budget = _MOST_BATCHES // 3
        return bool(path)

    def path_to(self, goal: complex, *, any_path: bool = False) -> Job[Path | None]:
        cell = self._map.nearest_passable(goal, GOAL_TOLERANCE)
        if cell is None:
            return None
        if cell != self._map.cells(goal):
            goal = complex(self._map.places[cell])
        heuristic = _Heuristic(self._map, cell)
        tree = self._nodes[: self._count]
        if (arrived := np.abs(tree["place"] - goal) < _AT_GOAL).any():
            return self._path(int(np.where(arrived, tree["cost"], math.inf).argmin()))
        priorities = np.where(tree["closed"], math.inf, tree["cost"] + _GREED * heuristic(tree))
        if not self._nodes["closed"][0]:  # The start may lie beside the passable cells.
            priorities[0] = 0.0
        best: tuple[float, int, list[Arc]] = math.inf, 0, []
        self._batches += 3  # for Dijkstra
        for _ in range(self._budget):
            batch = np.argpartition(priorities, min(_BATCH, len(priorities) - 1))[:_BATCH]
            batch = batch[priorities[batch] < best[0]]
            if not len(batch) or (any_path and best[0] < math.inf):
                break
            leader = int(batch[priorities[batch].argmin()])
            best = min([best, *self._finishes(leader, goal, heuristic)])
            priorities[batch] = math.inf
            children = self._expand(batch)
            priorities = np.append(priorities, children["cost"] + _GREED * heuristic(children))
            self._batches += 1
            if self._batches >= _BATCHES_A_TICK:
                self._batches = 0
                yield
        return self._path(*best[1:]) if best[0] < math.inf else None

    def _finishes(
        self, index: int, goal: complex, heuristic: "_Heuristic"
    ) -> Iterator[tuple[float, int, list[Arc]]]:
        """The ways to end at the goal from a node, each with its whole cost."""
        node = self._nodes[index]
        place, distance = complex(node["place"]), abs(node["place"] - goal)
        if distance < _AT_GOAL:
            yield node["cost"], index, []
        elif heuristic.is_straight(place, distance):
            pose = Pose(place.real, place.imag, node["yaw"])
            for arcs in shots(pose, goal):
                path = Path.along(pose, arcs)
                slack = self._map.slack(path.places, np.exp(1j * path.yaws))
                if self._allowed(path, slack, np.full(len(path), node["least_slack"])).all():
                    cost = _cost(path.lengths, path.turns, slack[1:]).sum() + _GEAR_CHANGE * (not arcs[0][0])
                    yield node["cost"] + cost, index, arcs
                    return

    def _expand(self, batch: Cells) -> np.ndarray:
        self._nodes["closed"][batch] = True
        parents = self._nodes.take(batch)
        steps = _STEPS[np.searchsorted(_SLACKS, parents["slack"])][:, None]
        lengths, turns = steps * _ROLLS, steps * _TURNS / LEVER
        places = parents["place"][:, None] + chord(lengths, turns) * np.exp(1j * parents["yaw"])[:, None]
        poses = Path(places.ravel(), (parents["yaw"][:, None] + turns).ravel())
        slack = self._map.slack(poses.places, np.exp(1j * poses.yaws))

        children = np.repeat(parents, len(_ROLLS))
        gears = np.tile(_GEARS, len(batch))
        shifting = (gears != children["gear"]) & (children["gear"] != 0)
        children["cost"] += _cost(lengths.ravel(), turns.ravel(), slack) + _GEAR_CHANGE * shifting
        allowed = self._allowed(poses, slack, children["least_slack"])
        allowed &= (gears != -1) | (self._map.chair.max_reverse_speed > 0)
        children["least_slack"][slack >= 0] = 0
        children["place"], children["yaw"], children["slack"] = poses.places, poses.yaws, slack
        children["length"], children["turn"], children["gear"] = lengths.ravel(), turns.ravel(), gears
        children["parent"], children["closed"] = np.repeat(batch, len(_ROLLS)), False
        return self._add(self._cheapest_of_their_cells(children.compress(allowed)))

    def _allowed(self, poses: Path, slack: Floats, least: Floats) -> np.ndarray:
        allowed = (slack >= least) & (self._map.passable[self._map.cells(poses.places)] | (least < 0))
        near = np.flatnonzero(allowed & (np.abs(poses.places - complex(*self._start.point)) < _EXACT_WITHIN))
        if len(near) and len(self._limits[0]):
            allowed[near] = within_limits(
                Path(poses.places[near], poses.yaws[near]), self._limits, self._map.chair
            )
        return np.asarray(allowed)

    def _cheapest_of_their_cells(self, nodes: np.ndarray) -> np.ndarray:
        """A cell of position and heading is a little smaller than the step that is taken there."""
        level = np.searchsorted(_SLACKS, nodes["slack"])
        size = 0.7 * _STEPS[level]
        offsets = (nodes["place"] - self._map.places[0]) / size
        heading = (nodes["yaw"] - self._start.yaw + size / LEVER / 2) % math.tau * LEVER / size
        keys = np.column_stack([offsets.real, offsets.imag, heading, level]).astype(int) @ 1024 ** np.arange(
            4
        )
        kept, costs, cheapest = [], nodes["cost"].tolist(), self._cheapest
        order = np.argsort(nodes["cost"], kind="stable")
        for index, key in zip(order.tolist(), keys[order].tolist(), strict=True):
            if costs[index] < cheapest.get(key, math.inf) - _STEPS[0]:
                cheapest[key] = costs[index]
                kept.append(index)
        return nodes.take(kept)

    def _add(self, nodes: np.ndarray) -> np.ndarray:
        first, self._count = self._count, self._count + len(nodes)
        if self._count > len(self._nodes):
            self._nodes = np.append(self._nodes, np.zeros(self._count, _NODE))
        self._nodes[first : self._count] = nodes
        return nodes

    def _path(self, index: int, finish: list[Arc] | None = None) -> Path:
        arcs = []
        while index:
            node = self._nodes[index]
            arcs.append((node["length"], node["turn"]))
            index = node["parent"]
        return Path.along(self._start, [*reversed(arcs), *(finish or [])])


class _Heuristic:
    """The cost for a disc as wide as the chair, plus that of turning onto the disc's path."""

    def __init__(self, costmap: Costmap, goal: int) -> None:
        self._map = costmap
        costs, onward = costmap.costs_from(goal)
        length = round((costmap.chair.front + costmap.chair.rear) / CELL)
        self._costs = _for_a_long_chair(costs, onward, costmap.places, length)
        for _ in range(3):  # eight cells on, so that the grid's own directions hardly show
            onward = onward[onward]
        self._aims = costmap.places[onward]
        self._pivoting_room = pivoting_room(costmap.chair)

    def __call__(self, nodes: np.ndarray) -> Floats:
        cells = self._map.cells(nodes["place"])
        aims = self._aims[cells]
        to_aim = aims - nodes["place"]
        angles = np.abs(np.angle(to_aim * np.exp(-1j * nodes["yaw"])))
        # Without room to turn, a chair that faces the wrong way does best to back straight out.
        backing = (angles > math.pi / 2) & (self._map.room[cells] < self._pivoting_room)
        turning = _PIVOTING * np.where(backing, math.tau - angles, angles) * np.minimum(self._costs[cells], 1)
        return np.asarray(
            self._costs[cells] + np.abs(to_aim) - np.abs(aims - self._map.places[cells]) + turning
        )

    def is_straight(self, place: complex, distance: float) -> bool:
        """Whether the disc's path to the goal is short enough for a straight line to be worth a try."""
        return bool(self._costs[self._map.cells(place)] < 1.3 * distance + 1)


def _for_a_long_chair(costs: Floats, onward: Cells, places: Points, length: int) -> Floats:
    """A disc is tight in a door for a moment, and a chair for all its `length` in cells. So each step costs
    as much as the dearest within that length. Without this, the search floods the room before each door.
    """
    steps = np.abs(places[onward] - places)
    rates, moving = np.zeros(len(costs)), steps > 0
    rates[moving] = (costs[moving] - costs[onward[moving]]) / steps[moving]
    dearest = rates
    for _ in range(length):
        dearest = np.maximum(rates, dearest[onward])
    totals = dearest * steps
    while (onward != (further := onward[onward])).any():  # summed to the goal, by pointer jumping
        totals, onward = totals + totals[onward], further
    return np.where(np.isfinite(costs), totals, math.inf)


def _cost(lengths: Floats, turns: Floats, slack: Floats) -> Floats:
    rolling = np.where(lengths < 0, -_REVERSING * lengths, lengths)
    turning = np.abs(turns) * np.where(np.abs(lengths) > 1e-6, _STEERING, _PIVOTING)
    return np.asarray((rolling + turning) * travel_cost(slack))
