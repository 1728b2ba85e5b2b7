"""Small buildings, and a navigator that drives the guarded chair in them."""

from dataclasses import replace

import numpy as np
import shapely

from neurochair.core.geometry import STOP, Pose
from neurochair.navigation.approach import Progress
from neurochair.navigation.footprint import from_local, to_local
from neurochair.navigation.jobs import finish
from neurochair.navigation.map_navigator import MapNavigator
from neurochair.navigation.navigator import Navigator
from neurochair.navigation.places import Goal
from neurochair.navigation.scan_matching import MatchedOdometry
from neurochair.navigation.surroundings import Surroundings
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import load_world
from support.guarded import SETTINGS, TICK, Guarded, furnished

ORIGIN = Pose()


def building(outlines, start=ORIGIN):
    bare = replace(load_world("grid"), obstacles=(), lidar_edges=np.empty((0, 2), complex), start=start)
    return furnished(bare, outlines)


def around_floor(*floors):
    """The walls round some rectangles, each given as west, south, east and north."""
    floor = shapely.union_all([shapely.box(*each) for each in floors])
    return floor.buffer(0.1, join_style="mitre") - floor


def room(*bounds):
    return around_floor(bounds)


def wall_with_door(x, width):
    return shapely.box(x, -3, x + 0.1, 3) - shapely.box(x - 1, -width / 2, x + 1, width / 2)


class Navigated(Guarded):
    """Goals are given in the world's frame, as a driver would point at them."""

    def __init__(self, world, **options):
        super().__init__(world, **options)
        self._odometry, self.navigator, self.reversed = MatchedOdometry(), None, 0.0
        for _ in range(10):
            self.tick(STOP)

    def tick(self, velocity):
        self.safety.request(velocity, self.chair.time)
        self.chair.command(self.safety.update(self.chair.time, TICK).velocity)
        self.chair.step(TICK)
        self.collided |= bool(self.chair.contacts)
        self.reversed += TICK * max(-self.chair.velocity.linear, 0)
        self.safety.locate(self.chair.odometry, self.chair.time)
        self.sense()
        scan = self.safety.scans.fused_scan()
        self.around = Surroundings(scan, self._odometry.pose(self.chair.odometry, scan.returns(30, 360)))
        self.look()

    def look(self):
        self.navigator = self.navigator or Navigator(self.around, SETTINGS, self.chair.time)
        self.navigator.see(self.around, self.chair.time)

    def place(self, x, y):
        return complex(from_local(self.around.pose, to_local(self.chair.pose, np.array(complex(x, y)))))

    def can_reach(self, x, y):
        return finish(self.navigator.drivable([self.place(x, y)], self.navigator.costmap()))[0]

    def go_to(self, x, y):
        self.navigator.go_to(self.place(x, y))
        return self.drive_on()

    def drive_on(self):
        for _ in range(1200):
            self.tick(self.navigator.drive())
            if self.navigator.progress is not Progress.DRIVING:
                break
        return self.navigator.progress


class Routed(Navigated):
    """With a map. The true pose, off by `error` in the map's frame, stands in for localisation."""

    def __init__(self, world, mapped, error=ORIGIN, **options):
        self._mapped, self._error, self.poses = mapped, error, []
        super().__init__(world, **options)

    def look(self):
        self.poses.append(self.chair.pose)
        self.navigator = self.navigator or MapNavigator(self._mapped, SETTINGS)
        self.navigator.see(self.around, self._error.compose(self.chair.pose), self.chair.time)

    def go_to(self, x, y, heading=None):
        self.navigator.go_to(Goal((x, y), heading))
        return self.drive_on()

    def rearrange(self, world):
        """As when someone steps aside."""
        old, self.chair = self.chair, Simulator(replace(world, start=self.chair.world.start))
        self.chair.pose, self.chair.time = old.pose, old.time
