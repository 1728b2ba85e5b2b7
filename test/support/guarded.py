"""A simulated chair behind the safety layer. Here, so that worker processes can import it."""

import math
from dataclasses import replace

import numpy as np
import shapely

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import Supervisor
from neurochair.sim.closed_loop import sense
from neurochair.sim.lidar import edges_of
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import Body, load_world

TICK = 0.1
SETTINGS = SafetySettings()

WALLS = [shapely.box(-4.1, -3.1, 6.1, 3.1).difference(shapely.box(-4, -3, 6, 3))]
DRIVERS = ("sllidar", "ldlidar", "ydlidar", "urg", "sick")
MOUNTS = {
    "front": [{"x": 0.45}],
    "front, upside down": [{"x": 0.45, "upside_down": True}],
    "on a bracket": [{"x": 0.5}],
    "front corner, turned": [{"x": 0.45, "y": 0.335, "yaw": math.pi / 4}],
    "two corners": [
        {"x": 0.45, "y": 0.335, "yaw": math.pi / 4},
        {"x": -0.45, "y": -0.335, "yaw": -3 * math.pi / 4, "upside_down": True},
    ],
    "under the seat": [{"x": 0.0}],
}


def lidars(driver, mount="front"):
    return [{"driver": driver, **place} for place in MOUNTS[mount]]


class Guarded:
    """The ideal lidar's scans come one tick late and do not say so. `lidars` take its place."""

    def __init__(self, world, guard=True, lidars=(), settings=SETTINGS, seed=0, **disturbances):
        self.chair = Simulator(world, disturbances=Disturbances(lidars=lidars, **disturbances), seed=seed)
        self.safety = Supervisor(settings, (), guard=guard)
        self.collided = False
        self._scan = self.chair.scan()
        self.drive(STOP, TICK)
        self.refusal = self.safety.arm(self.chair.time)

    def sense(self):
        if self.chair.lidars:
            sense(self.chair, self.safety, self.chair.time)
        else:
            self.safety.see(self._scan, self.chair.time)
            self._scan = self.chair.scan()

    def drive(self, velocity, seconds):
        for _ in range(round(seconds / TICK)):
            self.sense()
            self.safety.request(velocity, self.chair.time)
            self.chair.command(self.safety.update(self.chair.time, TICK).velocity)
            self.chair.step(TICK)
            self.collided |= bool(self.chair.contacts)
        return self.safety.status


def beside_something(world, random):
    """A start within a metre of an obstacle, so that every run has something to hit."""
    west, south, east, north = world.bounds
    while True:
        pose = Pose(
            random.uniform(west, east), random.uniform(south, north), random.uniform(-math.pi, math.pi)
        )
        outline = world.chair.outline(pose)
        if 0.06 < min(outline.distance(obstacle.outline) for obstacle in world.obstacles) < 1:
            return pose


def furnished(world, outlines):
    bodies = tuple(Body(f"thing_{n}", outline, (0, 1), (0, 0, 0, 1)) for n, outline in enumerate(outlines))
    edges = np.vstack([world.lidar_edges, edges_of(outlines)])
    return replace(world, obstacles=world.obstacles + bodies, lidar_edges=edges)


def room(*things):
    """Ten metres by six, with the chair at the origin."""
    bare = replace(load_world("grid"), obstacles=(), lidar_edges=np.empty((0, 2), complex))
    return furnished(bare, [*WALLS, *things])


def post(x, y, radius=0.05):
    return shapely.Point(x, y).buffer(radius, quad_segs=4)


def with_legs_and_posts(world, random):
    """Two tables' legs, 3 cm thick, and three posts of 10 cm, all within 2.5 m of the start."""
    middles = complex(*world.start.point) + random.uniform(0.5, 2.5, 5) * np.exp(
        2j * np.pi * random.random(5)
    )
    legs = middles[:2, None] + np.exp(2j * np.pi * random.random((2, 1))) * 0.5 * 1j ** np.arange(4)
    things = [
        post(place.real, place.imag, radius)
        for places, radius in ((legs.ravel(), 0.015), (middles[2:], 0.05))
        for place in places
    ]
    chair = world.chair.outline(world.start)
    return furnished(world, [thing for thing in things if thing.distance(chair) > 0.06])


def random_runs(name, seeds, guard, real=False):
    """With `real`, the seeds take each driver on each mount in turn, with noise and drift."""
    world, runs = load_world(name), []
    for seed in seeds:
        random = np.random.default_rng(seed)
        here, sensors = replace(world, start=beside_something(world, random)), {}
        if real:
            here = with_legs_and_posts(here, random)
            mount = list(MOUNTS)[seed // 30 % len(MOUNTS)]
            sensors = {
                "lidars": lidars(DRIVERS[seed % 5], mount),
                "lidar_noise": 0.005,
                "odometry_drift": 0.03,
            }
        bench, metres = Guarded(here, guard, seed=seed, **sensors), 0.0
        while bench.chair.time < 12 and not bench.collided:
            before = bench.chair.pose
            linear, angular = (
                random.choice([-0.5, 0, 0.2, 0.6, 0.6]),
                random.choice([0, 1]) * random.uniform(-1.2, 1.2),
            )
            bench.drive(Velocity(linear, angular), random.uniform(0.2, 4))
            metres += before.distance_to(bench.chair.pose.point)
        runs.append((name, seed, bench.collided and bench.chair.contacts, metres))
    return runs
