import math
from dataclasses import replace

import numpy as np
import pytest
from joblib import Parallel, delayed

from neurochair.core.geometry import STOP, Velocity
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import State
from neurochair.sim.world import bundled_worlds, load_world
from support.guarded import SETTINGS, TICK, WALLS, Guarded, furnished, lidars, random_runs


@pytest.fixture
def among(tmp_path):
    def build(*boxes, height=0.5):
        models = "".join(
            f'<model name="box{i}"><static>true</static><pose>{x} {y} {height} 0 0 0</pose><link name="link">'
            f'<collision name="c"><geometry><box><size>{length} {width} 1</size></box></geometry></collision>'
            "</link></model>"
            for i, (x, y, length, width) in enumerate(boxes)
        )
        chair = "<include><uri>model://wheelchair</uri></include>"
        (tmp_path / "w.sdf").write_text(f'<sdf version="1.9"><world name="w">{chair}{models}</world></sdf>')
        bench = Guarded(load_world(tmp_path / "w.sdf"))
        assert bench.refusal == "" or height > 1
        return bench

    return build


def test_the_default_footprint_is_the_bundled_chairs():
    chair = load_world("grid").chair
    half = SETTINGS.width / 2
    assert chair.footprint.bounds == pytest.approx((-SETTINGS.rear, -half, SETTINGS.front, half))
    assert chair.lidar.origin == (SETTINGS.lidar_x, SETTINGS.lidar_y, SETTINGS.lidar_yaw)


@pytest.mark.parametrize(("sign", "where"), [(1, "ahead"), (-1, "behind")])
def test_the_chair_slows_stops_short_of_a_wall_and_can_leave(among, sign, where):
    bench = among((sign * 1.55, 0, 0.1, 0.6))
    reasons = [bench.drive(Velocity(sign * 0.4), TICK).reason for _ in range(120)]
    assert reasons[0] == ""
    assert f"Slowing for an obstacle {where}." in reasons
    assert bench.safety.status == (State.ARMED, f"Stopped for an obstacle {where}.", STOP)
    assert 0.03 < 1.5 - 0.45 - abs(bench.chair.pose.x) < 0.09
    assert bench.drive(Velocity(-sign * 0.2), 1) == (State.ARMED, "", Velocity(-sign * 0.2))


@pytest.mark.parametrize(("camera", "collides"), [([], True), ([{"driver": "depth_camera"}], False)])
def test_only_a_depth_camera_sees_what_hangs_above_the_lidar(among, camera, collides):
    """The limit that docs/safety.md warns of. The camera loses the table top from view before the stop."""
    table = among((1.55, 0, 0.8, 1.6), height=1.2).chair.world
    bench = Guarded(furnished(table, WALLS), lidars=lidars("ldlidar") + camera)
    bench.drive(Velocity(0.4), 8)
    assert bench.chair.pose.x > 0.5
    assert bench.collided == collides


def test_a_turn_stops_before_a_corner_swings_into_a_post(among):
    bench = among((0, 0.5, 0.06, 0.06))
    assert bench.drive(Velocity(0, 0.8), 8).velocity == STOP
    assert not bench.collided
    assert 0.1 < bench.chair.pose.yaw < math.pi / 4


@pytest.mark.parametrize("offset", [0, 0.05, -0.05])
def test_the_chair_passes_a_door_of_ninety_centimetres_at_full_speed(among, offset):
    bench = among((2, offset + 1.45, 0.15, 2), (2, offset - 1.45, 0.15, 2))
    assert {bench.drive(Velocity(0.4), TICK).reason for _ in range(100)} == {""}
    assert bench.chair.pose.x > 3.5


@pytest.mark.parametrize(
    ("damage", "strictness", "reason"),
    [
        (
            lambda r: {"ranges": np.r_[np.nan, r[1:]]},
            {"invalid_beams": 0},
            "1 of the lidar's 360 beams are NaN",
        ),
        (lambda r: {"ranges": np.zeros(360)}, {"invalid_beams": 0.5}, "360 of the lidar's 360 beams"),
        (lambda r: {"ranges": r[:180]}, {"field_of_view": 350}, "covers 180 degrees"),
        (lambda r: {"ranges": r[:0]}, {}, "covers 0 degrees"),
        (lambda r: {"angle_increment": math.nan}, {}, "covers nan degrees"),
        (lambda r: {"range_max": math.nan}, {}, "range_max"),
    ],
)
def test_a_scan_that_cannot_be_read_or_that_the_settings_refuse_is_a_fault(damage, strictness, reason):
    bench = Guarded(load_world("grid"), settings=SafetySettings(**strictness))
    scan = bench.chair.scan()
    bench.safety.see(replace(scan, **damage(scan.ranges)), bench.chair.time)
    status = bench.drive(Velocity(0.4), 1)
    assert (status.state, status.velocity) == (State.FAULT, STOP)
    assert reason in status.reason


def sweep(count, guard, real=False):
    names = list(bundled_worlds())
    jobs = (
        delayed(random_runs)(name, range(i, count, len(names)), guard, real) for i, name in enumerate(names)
    )
    return [run for runs in Parallel(2)(jobs) for run in runs]


def test_a_thousand_runs_of_random_commands_give_no_collision():
    runs = sweep(1000, guard=True)
    assert [run for run in runs if run[2] is not False] == []
    assert np.mean([metres for *_, metres in runs]) > 1, "standing still is no way to pass"


def test_nor_do_a_thousand_with_every_driver_and_mount_among_table_legs_and_posts():
    runs = sweep(1000, guard=True, real=True)
    assert [run for run in runs if run[2] is not False] == []
    assert np.mean([metres for *_, metres in runs]) > 0.6, "standing still is no way to pass"


@pytest.mark.parametrize("real", [False, True])
def test_the_same_commands_collide_without_the_guard(real):
    assert sum(run[2] is not False for run in sweep(60, guard=False, real=real)) > 15
