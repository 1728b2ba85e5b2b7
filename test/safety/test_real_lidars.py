"""The guard with the lidars that labs own: "cannot see" must never pass for "free"."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.navigation.beams import scan_fault
from neurochair.navigation.footprint import clearance
from neurochair.safety.guard import Guard
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import State
from neurochair.sim.closed_loop import run_once
from neurochair.sim.lidar import Lidar, edges_of
from neurochair.sim.scenario import Options, Scenario
from support.guarded import DRIVERS, MOUNTS, SETTINGS, TICK, Guarded, furnished, lidars, post, room

FORWARD, BACK, LEFT = Velocity(0.4), Velocity(-0.2), Velocity(0, 0.8)
NO_RETURN = [-math.inf, math.inf, 0.0, math.nan]
FRONT = Lidar(Pose(0.45), 0.3, 360, -math.pi, math.tau / 360, 0.15, 12.0, 10)


class AtTheFront(Guarded):
    """A lidar that measures from 0.15 m, and writes `nothing` for what is nearer and for the chair."""

    def __init__(self, world, nothing, spoil=lambda ranges: None, **options):
        self.nothing, self.spoil, self.edges = nothing, spoil, world.lidar_edges
        super().__init__(world, **options)

    def sense(self):
        scan = FRONT.scan(self.chair.pose, self.edges)
        scan.ranges[~np.isfinite(scan.ranges) | (np.abs(scan.bearings) > 1.6)] = self.nothing
        self.spoil(scan.ranges)
        claimed = 0.0 if self.nothing == 0 else scan.range_min
        self.safety.see(replace(scan, range_min=claimed, inf_is_valid=False), self.chair.time)


@pytest.mark.parametrize("nothing", NO_RETURN)
@pytest.mark.parametrize("aside", [0, 0.08])
def test_a_post_that_comes_too_near_to_measure_is_remembered(nothing, aside):
    bench = AtTheFront(room(post(2, aside)), nothing)
    assert bench.drive(FORWARD, 15) == (State.ARMED, "Stopped for an obstacle ahead.", STOP)
    assert not bench.collided
    assert bench.chair.pose.x > 1.3
    assert bench.drive(BACK, 2) == (State.ARMED, "", BACK)


@pytest.mark.parametrize("nothing", NO_RETURN)
@pytest.mark.parametrize("radius", [0.05, 0.015])
def test_a_post_that_is_too_near_from_the_start_holds_the_chair(nothing, radius):
    bench = AtTheFront(room(post(0.55 + radius, 0, radius)), nothing)
    status = bench.drive(FORWARD, 5)
    assert (status.velocity, bench.collided) == (STOP, False)
    assert "ahead" in status.reason


@pytest.mark.parametrize("nothing", NO_RETURN)
def test_something_that_is_put_right_before_the_lidar_stops_the_chair_until_it_is_taken_away(nothing):
    bench = AtTheFront(room(), nothing)
    assert bench.drive(FORWARD, 2).velocity == FORWARD
    bench.edges = furnished(room(), [post(bench.chair.pose.x + 0.6, 0)]).lidar_edges
    assert bench.drive(FORWARD, TICK).velocity == STOP
    assert bench.drive(FORWARD, 2).velocity == STOP
    bench.edges = room().lidar_edges
    assert bench.drive(FORWARD, 2).velocity == FORWARD


@pytest.mark.parametrize("nothing", NO_RETURN)
def test_scans_without_any_return_cannot_arm_the_chair_and_stop_one_that_drives(nothing):
    bench = AtTheFront(room(), nothing, lambda ranges: ranges.fill(nothing))
    assert "safety.scan_timeout" in bench.refusal

    bench = AtTheFront(room(), nothing)
    bench.drive(FORWARD, 2)
    bench.spoil = lambda ranges: ranges.fill(nothing)
    assert bench.drive(FORWARD, 0.5) == (State.ARMED, "Waiting for a scan.", STOP)
    status = bench.drive(FORWARD, 0.5)
    assert (status.state, status.velocity) == (State.FAULT, STOP)
    assert "No beam" in status.reason


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_chair_backs_only_over_floor_that_it_has_seen(driver):
    bench = Guarded(room(post(-0.7, 0)), lidars=lidars(driver))
    status = bench.drive(BACK, 4)
    assert status.reason.startswith("Stopped for floor behind that the chair cannot see.")
    assert "safety." in status.reason
    bench.drive(FORWARD, 4)
    furthest = bench.chair.pose.x
    bench.drive(BACK, 15)
    assert furthest > 1
    assert -0.03 < bench.chair.pose.x < 0.1
    assert not bench.collided


def test_a_corner_does_not_swing_over_unseen_floor_unless_the_operator_vouches_for_it():
    blind = Guarded(room(), lidars=lidars("urg"))
    assert "safety.start_clearance" in blind.drive(LEFT, 2).reason
    assert abs(blind.chair.pose.yaw) < 0.06
    vouched = Guarded(room(), lidars=lidars("urg"), settings=SafetySettings(start_clearance=0.3))
    assert vouched.drive(LEFT, 10) == (State.ARMED, "", LEFT)


@pytest.mark.parametrize("cause", ["time", "arming"])
def test_floor_out_of_view_is_not_believed_for_ever(cause):
    bench = Guarded(room(), lidars=lidars("urg"), settings=SafetySettings(floor_memory=10))
    bench.drive(FORWARD, 4)
    assert bench.drive(BACK, 1).velocity == BACK
    bench.drive(STOP, 11 if cause == "time" else 1)
    if cause == "arming":
        bench.safety.disarm()
        assert bench.safety.arm(bench.chair.time) == ""
    assert "cannot see" in bench.drive(BACK, 2).reason


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize("driver", DRIVERS)
def test_every_driver_on_every_mount_drives_up_to_a_table_leg_and_no_further(driver, mount):
    bench = Guarded(room(post(2.5, 0.2, 0.015)), lidars=lidars(driver, mount), lidar_noise=0.005)
    assert bench.refusal == ""
    assert bench.drive(FORWARD, 12).state is State.ARMED
    assert 0.02 < 2.485 - 0.45 - bench.chair.pose.x < 0.15


def test_two_scanners_see_all_round_and_each_must_keep_scanning():
    bench = Guarded(room(), lidars=lidars("ldlidar", "two corners"))
    assert bench.drive(BACK, 3).velocity == BACK
    del bench.chair.lidars[1]
    assert bench.drive(BACK, 0.5).velocity == STOP
    assert bench.drive(BACK, 1) == (State.FAULT, "No scans from laser_2 for 0.8 s.", STOP)


def test_an_older_scan_allows_less_speed():
    def speed(age):
        guard = Guard(SETTINGS)
        guard.scans.see(replace(FRONT, origin=Pose()).scan(Pose(), room(post(1.0, 0)).lidar_edges), age)
        guard.scans.start()
        return guard.restrain(FORWARD)[0].linear

    assert 0 < speed(0.4) < 0.8 * speed(0)


def test_a_long_corridor_is_open_floor_but_a_dark_doorway_needs_the_setting():
    sides = [shapely.box(-2, y, 40, y + 0.1) for y in (-1.1, 1)]
    corridor = replace(room(), obstacles=(), lidar_edges=edges_of(sides))
    assert Guarded(corridor, lidars=lidars("ldlidar")).drive(FORWARD, 5).velocity == FORWARD

    doorway = replace(corridor, lidar_edges=edges_of([shapely.box(1.5, y, 1.6, y + 2) for y in (-2.5, 0.5)]))
    assert "safety.open_space" in Guarded(doorway, lidars=lidars("ldlidar")).drive(FORWARD, 5).reason
    bench = Guarded(doorway, lidars=lidars("ldlidar"), settings=SafetySettings(open_space=True))
    assert "cannot see" in bench.drive(BACK, 2).reason, "the chair's own shadow is no open floor"
    assert bench.drive(FORWARD, 2).velocity == FORWARD


def test_the_fused_scan_shows_the_room_and_not_the_seat_posts():
    bench = Guarded(room(), lidars=lidars("ldlidar", "under the seat"))
    raw = bench.chair.scans()[0].scan
    assert (raw.ranges < 0.3).sum() > 20
    points = bench.safety.scans.fused_scan().returns(12, 360)
    assert len(points) > 300
    assert clearance(points, SETTINGS).min() > 2.5


@pytest.mark.parametrize(
    ("driver", "mount"), [*zip(DRIVERS, MOUNTS, strict=False), ("sllidar", "under the seat")]
)
def test_shared_control_arrives_in_the_apartment(driver, mount, tmp_path):
    (config := tmp_path / "lidar.yaml").write_text(
        yaml.safe_dump({"simulator": {"lidars": lidars(driver, mount), "lidar_noise": 0.005}})
    )
    outcome = run_once(Scenario(Options("shared", "apartment", config=str(config))), 0)
    assert (outcome.success, outcome.collisions) == (True, 0)


@given(
    st.lists(st.floats(width=32), max_size=40),
    *[st.floats(-8, 8, width=32) | st.floats(width=32)] * 4,
    st.builds(Velocity, st.floats(-0.2, 0.4), st.floats(-0.8, 0.8)),
)
def test_no_scan_whatever_breaks_the_guard_or_adds_speed(ranges, first, step, nearest, furthest, asked):
    guard, scan = Guard(SETTINGS), Scan(np.array(ranges), first, step, nearest, furthest, Pose(0.45))
    assert guard.see(scan) or not scan_fault(scan, SETTINGS)
    guard.scans.start()
    guard.scans.fused_scan()
    allowed, _ = guard.restrain(asked)
    assert all(0 <= given * wanted <= wanted**2 for given, wanted in zip(allowed, asked, strict=True))
