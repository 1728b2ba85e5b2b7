"""Disturbances for the built-in simulator: real lidars, noise, odometry drift and a pedestrian."""

import math
from dataclasses import replace

import numpy as np
import shapely

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.world import World

WALKER = "walker"
WALK = ("walk_from", "walk_to")

_WALKER_RADIUS = 0.2  # m
_PERSONAL_SPACE = 0.15  # m


class Senses:
    """The sensor noise model. The seed draws the noise, and the sign of each odometry error."""

    def __init__(self, disturbances: Disturbances, start: Pose, seed: int) -> None:
        self._noise, self._drift = disturbances.lidar_noise, disturbances.odometry_drift
        self._random = np.random.default_rng([seed, 3])
        self._stretch, self._overturn, self._veer = (self._drift * self._random.choice([-1, 1], 3)).tolist()
        self._start = self._last = start
        self._odometry = Pose()

    def scan(self, true: Scan) -> Scan:
        if not self._noise:
            return true
        ranges = true.ranges + self._random.normal(0, self._noise, len(true.ranges))
        ranges[ranges < true.range_min] = -math.inf
        return replace(true, ranges=ranges)

    def odometry(self, true: Pose) -> Pose:
        """The pose since the start. Ask at least once for every short move."""
        if not self._drift:
            return true.seen_from(self._start)
        (x, y, turn), self._last = true.seen_from(self._last), true
        step = Pose(x * (1 + self._stretch), y, turn * (1 + self._overturn) + x * self._veer)
        self._odometry = self._odometry.compose(step)
        return self._odometry


class Walker:
    """Paces to and fro, and turns round rather than walk into the chair. It never steps aside."""

    def __init__(self, world: World, speed: float, seed: int) -> None:
        if not all(name in world.places for name in WALK):
            raise UserError(
                f"{world.path} has nowhere for a walker to pace. Add the frames {' and '.join(WALK)}, "
                "or set walker_speed to 0."
            )
        self._line = shapely.LineString([world.places[name].pose.point for name in WALK])
        self._velocity = speed
        chair = world.chair.outline(world.start)
        starts = np.random.default_rng([seed, 4]).uniform(0, self._line.length, 20)
        self._along = next((float(s) for s in starts if self._gap(s, chair) > _PERSONAL_SPACE), 0.0)

    @property
    def outline(self) -> shapely.Polygon:
        return self._line.interpolate(self._along).buffer(_WALKER_RADIUS, quad_segs=3)

    def step(self, seconds: float, chair: shapely.Polygon) -> None:
        ahead = self._along + self._velocity * seconds
        crowding = self._gap(ahead, chair) < min(_PERSONAL_SPACE, self._gap(self._along, chair))
        if crowding or not 0 <= ahead <= self._line.length:
            self._velocity = -self._velocity
        else:
            self._along = ahead

    def _gap(self, along: float, chair: shapely.Polygon) -> float:
        return float(self._line.interpolate(along).distance(chair)) - _WALKER_RADIUS
