from dataclasses import replace

import pytest
import shapely

from neurochair.core.geometry import STOP, Pose
from neurochair.navigation.approach import Progress
from neurochair.sim.simulator import Simulator
from support.buildings import Navigated, around_floor, building, room, wall_with_door
from support.guarded import lidars, post

FRONT = {"lidars": lidars("sick"), "lidar_noise": 0.01, "odometry_drift": 0.05}
NOISY = {"lidar_noise": 0.02, "odometry_drift": 0.05}
#: A door of 0.81 m in the side of a hall of 1.25 m.
SIDE_DOOR = around_floor((-2, -0.625, 5, 0.625), (1.595, 0, 2.405, 1), (0, 0.745, 4, 4))
#: An aisle 1 m wide, off a room.
DEAD_END = around_floor((-3, -2, 0, 2), (-1, -0.5, 4, 0.5))


def arrives(chair, x, y):
    return chair.go_to(x, y) is Progress.ARRIVED and chair.chair.pose.distance_to((x, y)) < 0.3


@pytest.mark.parametrize("sensors", [{}, FRONT], ids=["ideal", "front lidar"])
def test_it_turns_from_a_hall_into_a_narrow_door(sensors):
    chair = Navigated(building([SIDE_DOOR]), **sensors)
    assert chair.can_reach(2, 1.5)
    assert arrives(chair, 2, 1.5)
    assert not chair.collided


@pytest.mark.parametrize("yaw", [-2.5, 0.3, 1.9])
def test_and_out_again_from_any_heading(yaw):
    chair = Navigated(building([SIDE_DOOR], Pose(2.7, 2, yaw)))
    assert arrives(chair, 2, 0)
    assert arrives(chair, -0.5, 0)
    assert not chair.collided


@pytest.mark.parametrize("sensors", [{}, NOISY], ids=["ideal", "noisy"])
def test_it_backs_out_of_an_aisle_that_it_cannot_turn_in(sensors):
    chair = Navigated(building([DEAD_END], Pose(3, 0, 0)), **sensors)
    assert not chair.navigator.can_turn
    assert arrives(chair, -1.5, 0)
    assert chair.reversed > 3
    assert not chair.collided


def test_a_front_lidar_backs_out_only_over_floor_that_it_has_seen():
    assert not Navigated(building([DEAD_END], Pose(3, 0, 0)), **FRONT).can_reach(-1.5, 0)
    chair = Navigated(building([DEAD_END], Pose(-2.3, 0, 0)), **FRONT)
    assert arrives(chair, 3, 0)
    chair.navigator.back_out()
    assert chair.drive_on() is Progress.ARRIVED
    assert chair.chair.pose.x < 0
    assert chair.navigator.can_turn
    assert not chair.collided


@pytest.mark.parametrize(("width", "fits"), [(0.7, False), (0.75, False), (0.81, True)])
def test_a_door_can_be_driven_only_if_the_chair_and_its_margin_fit(width, fits):
    chair = Navigated(building([room(-2, -2, 6, 2), wall_with_door(2, width)], Pose(1.2, 0.2, 0.5)))
    assert chair.can_reach(2.9, 0) == fits


def test_a_bend_that_a_disc_could_take_is_refused_where_the_rectangle_cannot():
    bend = around_floor((-2, -1.5, 0, 1.5), (0, -0.43, 2, 0.43), (1.14, 0, 2, 3))
    chair = Navigated(building([bend], Pose(-1, 0, 0)))
    assert arrives(chair, 1.2, 0)
    costmap = chair.navigator.costmap()
    assert costmap.passable[costmap.cells(chair.place(1.57, 1.2))]
    assert not chair.can_reach(1.57, 1.2)


def test_it_gives_up_when_the_way_closes_and_goes_nowhere_else():
    walls = [room(-2, -2, 6, 2), wall_with_door(2, 1.0)]
    chair = Navigated(building(walls))
    chair.navigator.go_to(chair.place(3, 0))
    chair.tick(chair.navigator.drive())
    closed = Simulator(building([*walls, post(2.05, 0, 0.2)]))
    closed.time, chair.chair = chair.chair.time, closed
    assert chair.drive_on() is Progress.BLOCKED
    assert chair.chair.time < 20
    assert abs(chair.chair.pose.y) < 0.1
    assert not chair.collided


def test_a_goal_that_moves_out_of_reach_leaves_the_old_one_standing():
    chair = Navigated(building([room(-2, -2, 6, 2), wall_with_door(2, 0.5)]))
    chair.navigator.go_to(chair.place(1.2, 0))
    chair.tick(chair.navigator.drive())
    chair.navigator.move_goal(chair.place(4, 0))
    assert chair.drive_on() is Progress.ARRIVED
    assert chair.chair.pose.distance_to((1.2, 0)) < 0.2


def test_a_place_where_it_stuck_is_closed_for_longer_each_time():
    walls = [room(-2, -2, 6, 2), wall_with_door(2, 1.0)]
    kerb = replace(building([*walls, shapely.box(2, -1, 2.1, 1)]), lidar_edges=building(walls).lidar_edges)
    chair, waits = Navigated(kerb), []
    chair.safety._odometry.check = lambda *_, **__: ""  # or the stall would be a fault
    for _ in range(2):
        assert chair.go_to(3, 0) is Progress.BLOCKED
        assert chair.can_reach(0, 0)
        failed_at = chair.chair.time
        while not chair.can_reach(3, 0):
            for _ in range(100):
                chair.tick(STOP)
        waits.append(chair.chair.time - failed_at)
    assert waits == pytest.approx([30, 60], abs=10.1)


def test_it_rolls_clear_of_a_wall_that_it_stands_too_close_beside():
    chair = Navigated(building([room(-2, -2, 5, 3), shapely.box(-1, -0.5, 1.2, -0.335 - 0.035)]))
    assert arrives(chair, 3, 1.5)
    assert not chair.collided
