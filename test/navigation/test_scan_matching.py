import numpy as np
import pytest
import shapely

from neurochair.core.geometry import Pose, Velocity
from neurochair.navigation.denoising import denoised
from neurochair.navigation.scan_matching import MatchedOdometry
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.simulator import Simulator
from support.buildings import building, room
from support.guarded import post

STEP = np.radians(1 / 3)


def errors(world, velocities, **disturbances):
    """How far raw and matched odometry end from the truth."""
    chair, matched = Simulator(world, disturbances=Disturbances(**disturbances)), MatchedOdometry()
    for velocity in velocities:
        chair.command(velocity)
        chair.step(0.1)
        pose = matched.pose(chair.odometry, chair.scan().returns(12, 360))
    return chair.odometry.distance_to(chair.pose.point), pose.distance_to(chair.pose.point)


def test_matching_takes_most_of_the_drift_out():
    world = building([room(-2, -2, 5, 5), post(1, 2, 0.3)])
    lap = [Velocity(0.4, 0)] * 70 + [Velocity(0, 0.8)] * 20 + [Velocity(0.4, 0)] * 70
    raw, matched = errors(world, lap, lidar_noise=0.02, odometry_drift=0.05)
    assert matched < 0.05 < 0.3 < raw


def test_along_a_bare_corridor_odometry_decides():
    assert errors(building([room(-40, -0.7, 40, 0.7)]), [Velocity(0.4, 0)] * 100)[1] < 0.01


def test_a_room_that_moves_cannot_carry_a_standing_chair_off():
    matched = MatchedOdometry()
    for shift in np.arange(0, 0.5, 0.02):
        scan = Simulator(building([shapely.affinity.translate(room(-2, -2, 2, 2), shift)])).scan()
        assert matched.pose(Pose(), scan.returns(12, 360)) == Pose()


def test_noise_is_filtered_but_a_table_leg_before_a_wall_stays():
    true = np.full(400, 0.5)
    true[200:203] = 0.38
    noisy = true + np.random.default_rng(0).normal(0, 0.02, 400)
    filtered = denoised(noisy, np.ones(400, bool), STEP)
    assert np.std(filtered - true) < 0.01
    assert filtered[200:203].min() == pytest.approx(0.38, abs=0.03)


def test_an_exact_scan_is_left_as_it_is():
    corner = 0.5 + 0.003 * np.abs(np.arange(-100, 100))
    assert (denoised(corner, np.ones(200, bool), STEP) == corner).all()
