import cmath
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from neurochair.core.geometry import STOP, Pose, Velocity, wrap
from neurochair.navigation.localisation import Localiser
from neurochair.navigation.occupancy_map import OCCUPIED, UNKNOWN
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.safety.supervisor import Supervisor
from neurochair.sim.building import building_of
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import load_world
from support.buildings import around_floor, building, room
from support.guarded import SETTINGS, TICK, beside_something, furnished, lidars, post

ODOM = Pose(31.0, -17.0, 2.2)  # Odometry's frame has nothing to do with the map's.
LAP = [Velocity(0.5, 0)] * 50 + [Velocity(0, 0.8)] * 20 + [Velocity(0.5, 0)] * 40 + [STOP] * 15


def mapped(*outlines, start=Pose()):  # noqa: B008
    world = replace(building(outlines, start), bounds=shapely.union_all(outlines).bounds, path=Path("home"))
    return world, building_of(world).grid


HOME, HOME_MAP = mapped(around_floor((-2, -2, 5, 2), (1, 2, 5, 5)), shapely.box(4.4, -2, 5, -0.5))
FLAT = load_world("flat:1")
FLAT_MAP = building_of(FLAT).grid


class Localised:
    """A noisy chair, whose scans go through safety. With `guessing`, odometry is 20 % off and leads it."""

    def __init__(self, world, grid, guess, guessing=False, scanners=()):
        self._noise = Disturbances(lidar_noise=0.02, odometry_drift=0.05, lidars=scanners)
        self.chair, self._safety = Simulator(world, 1.0, self._noise), Supervisor(SETTINGS, (), guard=True)
        self.localiser, self.time, self.pose = Localiser(grid, guess), 0.0, None
        self._guessing, self._odometry, self._lagged = guessing, ODOM, np.zeros(2)

    def tick(self, velocity=STOP):
        self._lagged += (velocity - self._lagged) * (0.25 if self._guessing else 1)
        before = self.chair.odometry
        self.chair.command(Velocity(*self._lagged))
        self.chair.step(TICK)
        self.time += TICK
        if self._guessing:
            self._odometry = self._odometry.advance(velocity, 1.2 * TICK)
        elif self.chair.odometry != before:
            self._odometry = self._odometry.compose(self.chair.odometry.seen_from(before))
        self._safety.locate(self._odometry, self.time)
        for scan, mount, taken in self.chair.scans():
            self._safety.see(mount.place(scan), self.time, age=self.chair.time - taken)
        if scan := self._safety.scans.fused_scan():
            self.pose = self.localiser.update(scan, self._odometry, self.time)
        return self.error

    @property
    def error(self):
        """In metres, and a radian counts as one. Infinite while it is lost."""
        if not self.pose:
            return math.inf
        return self.pose.distance_to(self.chair.pose.point) + abs(wrap(self.pose.yaw - self.chair.pose.yaw))

    def stand(self, seconds):
        return [self.tick() for _ in range(round(seconds / TICK))]

    def settle(self):
        while self.localiser.searching:
            assert self.time < 4
            self.tick()
        return self

    def put(self, world, pose):
        """Unknown to the odometry."""
        self.chair = Simulator(replace(world, start=pose), 1.0, self._noise)


@pytest.mark.parametrize(("guessing", "scanners"), [(False, ()), (True, lidars("sick"))])
def test_it_tracks_among_things_that_have_come_and_gone(guessing, scanners):
    _, grid = mapped(*(body.outline for body in HOME.obstacles), shapely.box(3.8, 1.0, 4.3, 1.5))
    world = furnished(HOME, [post(1, -1, 0.2), post(1.6, 3, 0.2), shapely.box(2, -1.9, 3.5, -1.4)])
    chair = Localised(world, grid, Pose(), guessing, scanners).settle()
    errors = [chair.tick(velocity) for velocity in LAP]
    assert max(errors) < 0.15
    assert errors[-1] < 0.07


def test_it_tracks_on_a_coarse_ragged_map_whose_origin_is_turned():
    random, origin = np.random.default_rng(0), Pose(0.0, -8.0, 0.6)
    grid = replace(HOME_MAP, cells=np.zeros((150, 150), np.int8), resolution=0.1, origin=origin)
    places = grid.centres(grid.free).reshape(150, 150) + random.normal(0, 0.03, (150, 150, 2)) @ [1, 1j]
    gaps = shapely.distance(HOME.occupied, shapely.points(places.real, places.imag))
    grid.cells[gaps < 0.04] = random.choice([OCCUPIED, OCCUPIED, UNKNOWN], (gaps < 0.04).sum())
    chair = Localised(HOME, grid, Pose()).settle()
    assert max(chair.tick(velocity) for velocity in LAP) < 0.12


@pytest.mark.parametrize("guess", ["rough", "wrong", "off the map", "not a number", "none"])
def test_it_finds_the_chair_in_a_flat_whatever_the_guess(guess):
    random = np.random.default_rng(len(guess))
    true, elsewhere = (_in_the_flat(random) for _ in range(2))
    guesses = {
        "rough": true.compose(Pose(0.35, -0.35, math.radians(20))),
        "wrong": elsewhere,
        "off the map": Pose(1e6, 0, 0),
        "not a number": Pose(math.nan, 0, 0),
    }
    assert Localised(replace(FLAT, start=true), FLAT_MAP, guesses.get(guess)).settle().error < 0.07


def _in_the_flat(random):
    while True:
        pose = beside_something(FLAT, random)
        if FLAT_MAP.free[FLAT_MAP.cell_at(pose.point)]:
            return pose


def test_in_a_symmetric_room_it_stays_lost_until_an_operator_says_where():
    world, grid = mapped(room(-2, -2, 4, 3))
    chair = Localised(world, grid, None).settle()
    assert min(chair.stand(5)) == math.inf
    assert not chair.localiser.searching
    chair.localiser.relocate(Pose(0.3, 0.2, -0.2))
    assert chair.localiser.searching
    assert chair.stand(0.5)[-1] < 0.05


@pytest.mark.parametrize("grid", [FLAT_MAP, replace(HOME_MAP, cells=np.full((9, 9), UNKNOWN, np.int8))])
def test_the_wrong_map_is_never_believed(grid):
    assert min(Localised(HOME, grid, Pose()).settle().stand(1)) == math.inf


def test_a_kidnapped_chair_is_lost_within_a_second_and_then_found():
    chair = Localised(HOME, HOME_MAP, Pose()).settle()
    chair.put(HOME, Pose(3, 3.5, -2))
    errors = chair.stand(4)
    assert errors[9] == math.inf
    assert all(error < 0.05 for error in errors[9:] if error < math.inf)
    assert errors[-1] < 0.05


def test_a_chair_that_is_carried_to_a_like_room_is_found_out():
    world, grid = mapped(around_floor((-2, -2, 3, 2), (3, 1, 6, 2), (6, -0.8, 11, 2)))
    chair = Localised(world, grid, Pose()).settle()
    chair.put(world, Pose(8, 0, 0))
    assert chair.stand(6)[-1] < 0.05


def test_a_chair_that_is_pushed_is_followed():
    chair = Localised(HOME, HOME_MAP, Pose()).settle()
    for step in range(30):
        chair.put(HOME, Pose(0.08 * step, 0, 0.02 * step))
        assert chair.tick() < 0.2


def test_people_who_stand_round_the_chair_do_not_lose_it():
    chair = Localised(HOME, HOME_MAP, Pose()).settle()
    people = [cmath.rect(0.9, turn) for turn in np.linspace(0, math.tau, 7)[1:]]
    chair.put(furnished(HOME, [post(each.real, each.imag, 0.22) for each in people]), Pose())
    assert max(chair.stand(4)) < 0.05


def test_after_a_screen_has_hidden_the_room_the_last_pose_breaks_the_tie():
    world, grid = mapped(room(-2, -2, 4, 3))
    chair = Localised(world, grid, Pose()).settle()
    chair.put(furnished(world, [room(-0.9, -0.9, 0.9, 0.9)]), Pose())
    assert chair.stand(1)[-1] == math.inf
    chair.put(world, Pose())
    assert chair.stand(5)[-1] < 0.05


def test_in_a_bare_corridor_odometry_is_believed_for_only_a_few_metres():
    slant = 0.5  # rad. The map's cells then form a staircase, which must not pass for a landmark.
    corridor = shapely.affinity.rotate(room(-14, -0.8, 20, 0.8), slant, (0, 0), use_radians=True)
    world, grid = mapped(corridor, start=Pose(yaw=slant))
    chair = Localised(world, grid, world.start).settle()
    errors = [chair.tick(Velocity(0.5, 0)) for _ in range(130)]
    assert max(errors[:80]) < 0.35
    assert min(errors[120:]) == math.inf


@pytest.mark.parametrize(("guessing", "crosses"), [(False, True), (True, False)])
def test_only_odometry_that_has_proved_good_crosses_a_bare_stretch(guessing, crosses):
    world, grid = mapped(room(-8, -1.5, 22, 1.5))  # Neither end is in sight from 4 to 10 m.
    chair = Localised(world, grid, Pose(), guessing).settle()
    errors = [chair.tick(Velocity(0.6, 0)) for _ in range(190 if crosses else 130)]
    assert all(error < 0.6 for error in errors if error < math.inf)
    assert max(errors) < math.inf if crosses else errors[-1] == math.inf
    assert errors[-1] < 0.1 or not crosses


def test_a_scan_without_returns_or_odometry_without_numbers_gives_no_pose():
    scan, localiser = Simulator(HOME).scan(), Localiser(HOME_MAP, Pose())
    assert [localiser.update(scan, ODOM, tick * TICK) for tick in range(5)][-1]
    assert not localiser.update(scan, Pose(math.nan, 0, 0), 0.5)
    dark = replace(scan, ranges=np.full(360, math.nan))
    assert not any([localiser.update(dark, ODOM, tick * TICK) for tick in range(6, 40)][9:])
