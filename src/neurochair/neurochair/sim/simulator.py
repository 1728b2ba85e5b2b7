"""A differential drive with limited acceleration, which obstacles block."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from neurochair.core.geometry import STOP, Pose, Velocity, wrap
from neurochair.core.scan import Mount, Scan
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.disturbances import WALKER, Senses, Walker
from neurochair.sim.lidar import Edges, NearbyEdges, boundary_pieces, edges_of
from neurochair.sim.lidar_drivers import LidarDriver, Published
from neurochair.sim.world import World

TICK = 0.01  # s. The longest sub-step while the velocity changes.
STRIDE = 0.01  # m. The furthest that any corner moves in one sub-step beside an obstacle.
TOUCH = 0.002  # m. A narrower gap is a contact.
PRECISION = 0.0001  # m. A blocked chair comes this near to what blocks it.

_MOST_CORNERS = 64  # An outline with more is indexed in pieces.


class Simulator:
    """The chair in a world. Time passes only in `step`, so a run repeats exactly."""

    def __init__(
        self,
        world: World,
        command_timeout: float = 0.25,
        disturbances: Disturbances | None = None,
        seed: int = 0,
    ) -> None:
        if not command_timeout > 0:
            raise ValueError(f"command_timeout must be above zero, not {command_timeout}")
        self.world = world
        self.command_timeout = command_timeout
        self.time = 0.0
        self.pose = world.start
        self.velocity = STOP
        self._chair = world.chair
        self._target = STOP
        self._command_left = 0.0  # Seconds until the command lapses.
        disturbances = disturbances or Disturbances()
        self._senses = Senses(disturbances, world.start, seed)
        self._walker = Walker(world, disturbances.walker_speed, seed) if disturbances.walker_speed else None
        self._scanned: tuple[Pose, Scan] | None = None
        #: None, where the model's ideal lidar serves.
        self.lidars = [
            LidarDriver(lidar, f"laser_{n}", world.chair.footprint, disturbances.lidar_noise, [seed, 5, n])
            for n, lidar in enumerate(disturbances.lidars, 1)
        ]
        ranges = [world.chair.lidar.range_max, *(lidar.range_max for lidar in self.lidars)]
        mounts = [world.chair.lidar.origin, *(lidar.mount.pose for lidar in self.lidars)]
        self._sight = max(ranges) + max(mount.distance_to((0, 0)) for mount in mounts)
        self._lidar_edges = NearbyEdges(world.lidar_edges, self._sight)
        pieces = [(body.name, piece) for body in world.obstacles for piece in _pieces(body.outline)]
        self._names = [name for name, _ in pieces]
        self._obstacles = shapely.STRtree([piece for _, piece in pieces])
        self._place_walker()

    @property
    def odometry(self) -> Pose:
        """The pose since the start, as the wheels tell it."""
        return self._senses.odometry(self.pose)

    @property
    def contacts(self) -> tuple[str, ...]:
        """The names of the models that the chair touches now."""
        if self._clearance > TOUCH:
            return ()
        chair = self._chair.outline(self.pose)
        touched = {self._names[index] for index in self._obstacles.query(chair, "dwithin", TOUCH)}
        touched |= {WALKER for outline in self._moving if outline.distance(chair) <= TOUCH}
        return tuple(sorted(touched))

    def command(self, velocity: Velocity) -> None:
        """Aim for `velocity` until the next command or the timeout. Anything not finite means stop."""
        linear, angular = map(float, velocity if all(map(math.isfinite, velocity)) else STOP)
        self._target = Velocity(self._chair.linear.clamp(linear), self._chair.angular.clamp(angular))
        self._command_left = self.command_timeout

    def step(self, seconds: float) -> None:
        if not 0 <= seconds < math.inf:
            raise ValueError(f"a step must last a finite time of zero or more, not {seconds}")
        commanded = min(seconds, self._command_left)
        self._drive(self._target, commanded)
        self._drive(STOP, seconds - commanded)
        self._command_left -= commanded
        self.time += seconds
        if self._walker:
            self._walker.step(seconds, self._chair.outline(self.pose))
            self._place_walker()

    def scans(self) -> list[Published]:
        """What the scanners' drivers have sent since the last call. The ideal lidar scans at every call."""
        if not self.lidars:
            return [Published(self.scan(), Mount(self._chair.lidar.origin), self.time)]
        sent: list[Published] = []
        for lidar in self.lidars:
            edges = self._outline_edges if lidar.sees_every_height else self._lidar_edges
            sent += lidar.poll(self.time, self.pose, self._in_view(edges))
        return sent

    def scan(self) -> Scan:
        """That of the model's ideal lidar, which sees through the chair."""
        if not self._scanned or self._scanned[0] != self.pose:
            self._scanned = self.pose, self._chair.lidar.scan(self.pose, self._in_view(self._lidar_edges))
        return self._senses.scan(self._scanned[1])

    def _place_walker(self) -> None:
        self._moving = [self._walker.outline] if self._walker else []
        self._scanned = None
        # A lower bound on the gap to the nearest obstacle. Until it is used up, moving needs no geometry.
        self._clearance = self._gap()

    def _in_view(self, fixed: NearbyEdges) -> Edges:
        edges = fixed.around(self.pose.point)
        return np.vstack([edges, edges_of(self._moving)]) if self._moving else edges

    @cached_property
    def _outline_edges(self) -> NearbyEdges:
        """Of obstacles at every height."""
        return NearbyEdges(edges_of([self.world.occupied]), self._sight)

    def _drive(self, target: Velocity, seconds: float) -> None:
        while seconds > 1e-12 and not self.velocity == target == STOP:
            before = self.pose, self.velocity
            seconds -= self._sub_step(target, seconds)
            if self.velocity == STOP and before == (self.pose, self.velocity):
                return  # Jammed: every further sub-step would end the same way.

    def _sub_step(self, target: Velocity, seconds: float) -> float:
        """Move for as much of `seconds` as is safe in one go, and return how much that was."""
        old = self.velocity
        if old != target:
            seconds = min(seconds, TICK)
        if speed := self._corner_speed(old):
            seconds = min(seconds, max(self._clearance, STRIDE) / speed)
        self.velocity = new = Velocity(
            self._chair.linear.approach(old.linear, target.linear, seconds),
            self._chair.angular.approach(old.angular, target.angular, seconds),
        )
        mean = Velocity((old.linear + new.linear) / 2, (old.angular + new.angular) / 2)
        pose = self.pose.advance(mean, seconds)
        self._clearance -= self._corner_speed(mean) * seconds
        if self._clearance > TOUCH:
            self.pose = pose
            return seconds
        if self._is_free(pose):
            self.pose = pose
        else:
            turned = self._turn_against(mean.angular * seconds)
            rolled = self._roll_against(mean.linear * seconds)
            self.velocity = Velocity(new.linear * rolled, new.angular if turned else 0.0)
        self._clearance = self._gap()
        return seconds

    def _turn_against(self, angle: float) -> bool:
        """Turn on the spot, skidding away from an obstacle that a corner presses on. False if wedged."""
        x, y, yaw = self.pose
        turned = Pose(x, y, wrap(yaw + angle))
        if self._is_free(turned):
            self.pose = turned
            return True
        pressed = self._nearest(self._chair.outline(turned))
        near, far = shapely.get_coordinates(shapely.shortest_line(pressed, self._chair.outline(self.pose)))
        skid = abs(angle) * self._chair.radius + PRECISION
        dx, dy = ((far - near) * skid / max(math.dist(near, far), 1e-15)).tolist()

        def skidded_back(share: float) -> Pose:
            return Pose(x + (1 - share) * dx, y + (1 - share) * dy, turned.yaw)

        if not self._is_free(skidded_back(0.0)):
            return False
        self.pose = skidded_back(self._free_share(skidded_back, skid))
        return True

    def _roll_against(self, distance: float) -> float:
        """Roll straight until something is in the way, and return the share of `distance` covered."""
        start = self.pose

        def rolled(share: float) -> Pose:
            return start.compose(Pose(share * distance))

        share = self._free_share(rolled, abs(distance))
        self.pose = rolled(share)
        return share

    def _free_share(self, path: Callable[[float], Pose], length: float) -> float:
        """How far from 0 to 1 the chair gets along a short path that starts free."""
        if self._is_free(path(1.0)):
            return 1.0
        free, blocked = 0.0, 1.0
        while (blocked - free) * length > PRECISION:
            middle = (free + blocked) / 2
            free, blocked = (middle, blocked) if self._is_free(path(middle)) else (free, middle)
        return free

    def _corner_speed(self, velocity: Velocity) -> float:
        return abs(velocity.linear) + abs(velocity.angular) * self._chair.radius

    def _is_free(self, pose: Pose) -> bool:
        chair = self._chair.outline(pose)
        return not (
            self._obstacles.query(chair, "intersects").size or any(map(chair.intersects, self._moving))
        )

    def _gap(self) -> float:
        chair = self._chair.outline(self.pose)
        _, gaps = self._obstacles.query_nearest(chair, return_distance=True)
        return float(min([*gaps, *map(chair.distance, self._moving)], default=math.inf))

    def _nearest(self, chair: shapely.Polygon) -> BaseGeometry:
        fixed = self._obstacles.geometries[self._obstacles.query_nearest(chair, all_matches=False)]
        nearest: BaseGeometry = min([*fixed, *self._moving], key=chair.distance)
        return nearest


def _pieces(outline: BaseGeometry) -> Sequence[BaseGeometry]:
    """The chair starts outside every obstacle and moves in short steps, so it meets the boundary first."""
    return boundary_pieces(outline) if shapely.get_num_coordinates(outline) > _MOST_CORNERS else [outline]
