import math

import numpy as np
import pytest
import shapely

from neurochair.core.geometry import STOP, Pose
from neurochair.navigation.approach import Progress
from neurochair.navigation.building import Building
from neurochair.navigation.map_navigator import IN_ZONE, NO_ROUTE, OBSTRUCTED
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap
from neurochair.navigation.places import Goal
from neurochair.navigation.roadmap import Roadmap
from support.buildings import ORIGIN, Routed, around_floor, building, room, wall_with_door
from support.guarded import post

NOISY = {"lidar_noise": 0.02, "odometry_drift": 0.05}
CORNER = Pose(-3, -4)
HALL = room(-1.5, -2, 5.5, 2)
ONE_DOOR = [HALL, wall_with_door(2, 1.0)]
#: A door straight ahead, and round two corners another way, of which nothing is in sight from the start.
TWO_WAYS = around_floor((-1, -1, 1, 3), (0, -0.5, 3, 0.5), (2, -1, 4, 3), (-1, 2.4, 4, 3.9))


def drawn(outline, resolution=0.05, origin=CORNER, size=10):
    grid = OccupancyMap(np.zeros((round(size / resolution),) * 2, np.int8), resolution, origin)
    grid.cells[shapely.intersects_xy(outline, grid.centres().real, grid.centres().imag)] = OCCUPIED
    return grid


def chair_in(mapped, unmapped=(), zone=None, start=ORIGIN, **options):
    mask = drawn(zone, 0.1, Pose(-2, -3), 8) if zone else None
    known = Building(drawn(shapely.union_all(mapped)), mask, {})
    return Routed(building([*mapped, *unmapped], start), known, **options)


def least_gap(chair, zone):
    return min(chair.chair.world.chair.outline(pose).distance(zone) for pose in chair.poses)


def test_it_rolls_round_an_unmapped_box_and_through_a_door_and_parks_in_the_heading():
    chair = chair_in(ONE_DOOR, [post(3.6, 0.3, 0.2)], start=Pose(-0.5, 1, -0.5), **NOISY)
    assert chair.go_to(4.7, 1.2, heading=math.pi) is Progress.ARRIVED
    assert chair.chair.pose.distance_to((4.7, 1.2)) < 0.25
    assert math.cos(chair.chair.pose.yaw - math.pi) > math.cos(0.15)
    assert not chair.collided
    assert chair.chair.time < 35


def test_without_room_to_turn_it_parks_as_it_came():
    chair = chair_in([room(-1, -0.5, 3, 0.5)])
    assert chair.go_to(1.5, 0, heading=math.pi) is Progress.ARRIVED
    assert abs(chair.chair.pose.yaw) < 0.1


@pytest.mark.parametrize("goal", [(3.5, 0.5), (0.5, 0.5)])
def test_after_a_brake_in_a_doorway_it_goes_on_or_back(goal):
    chair = chair_in(ONE_DOOR, start=Pose(1, 0, 0), **NOISY)
    chair.navigator.go_to(Goal((3.5, 0.5)))
    while chair.chair.pose.x < 2:
        chair.tick(chair.navigator.drive())
    for _ in range(10):
        chair.tick(STOP)
    assert chair.go_to(*goal) is Progress.ARRIVED
    assert chair.chair.pose.distance_to(goal) < 0.25
    assert not chair.collided


def test_it_takes_another_route_when_a_door_is_closed():
    chair = chair_in([TWO_WAYS], [shapely.box(1.5, -0.5, 1.55, 0.5)])
    assert chair.go_to(3, 0) is Progress.ARRIVED
    assert max(pose.y for pose in chair.poses) > 2.5
    assert not chair.collided


def test_it_waits_for_a_person_in_the_only_door():
    chair = chair_in(ONE_DOOR, [post(2.05, 0, 0.2)], start=Pose(0.5, 0, 0))
    chair.navigator.go_to(Goal((3.2, 0)))
    while chair.chair.time < 20:
        chair.tick(chair.navigator.drive())
    assert chair.navigator.progress is Progress.DRIVING
    chair.rearrange(building(ONE_DOOR))
    assert chair.drive_on() is Progress.ARRIVED


def test_it_gives_up_on_a_person_who_stays():
    chair = chair_in(ONE_DOOR, [post(2.05, 0, 0.2)], start=Pose(0.5, 0, 0))
    assert (chair.go_to(3.5, 0), chair.navigator.reason) == (Progress.BLOCKED, OBSTRUCTED)
    assert 30 < chair.chair.time < 70
    assert not chair.collided


def test_a_detour_round_a_box_never_crosses_the_stairs():
    """The short way past the box is over the stairs, which the chair believes to be further off."""
    stairs = shapely.box(1, -2, 3, -0.7)
    chair = chair_in([HALL], [shapely.box(1.8, -0.3, 2.2, 0.9)], stairs, error=Pose(0, 0.12), **NOISY)
    assert chair.go_to(4, -0.5) is Progress.ARRIVED
    assert least_gap(chair, stairs) > 0.1


def test_it_does_not_back_onto_the_stairs_to_get_out():
    stairs = shapely.box(-2, -1, -0.8, 1)
    aisle = around_floor((-3, -2, -1, 2), (-2, -0.5, 3, 0.5), (2, -2, 4, 2))
    chair = chair_in([aisle], zone=stairs, start=Pose(0, 0, math.pi))
    assert chair.go_to(3, 1) is Progress.ARRIVED
    assert least_gap(chair, stairs) > 0.3


def test_a_zone_across_the_only_way_leaves_no_route():
    chair = chair_in(ONE_DOOR, zone=shapely.box(2, -1, 2.1, 1))
    assert (chair.go_to(4, 0), chair.navigator.reason) == (Progress.BLOCKED, NO_ROUTE)
    assert chair.chair.pose == Pose()


@pytest.mark.parametrize("north", [-0.2, 1.0], ids=["under a wheel", "all round"])
def test_in_a_zone_it_stays_still(north):
    chair = chair_in([HALL], zone=shapely.box(-1, -1.5, 1, north))
    assert (chair.go_to(4, 0), chair.navigator.reason) == (Progress.BLOCKED, IN_ZONE)
    assert chair.chair.pose == Pose()


@pytest.mark.parametrize("yaw", [0, -math.pi / 2, 2.5])
def test_beside_a_zone_it_leaves_and_stays_clear(yaw):
    stairs = shapely.box(-1, -2, 1, -0.7)
    south = building([HALL]).chair.outline(Pose(yaw=yaw)).bounds[1]
    chair = chair_in([HALL], zone=stairs, start=Pose(0, -0.7 - south + 0.13, yaw))
    assert chair.go_to(3, 1) is Progress.ARRIVED
    assert least_gap(chair, stairs) > 0.09


@pytest.mark.parametrize("seed", range(8))
def test_a_route_keeps_its_distance_from_walls_and_zones_on_any_grids(seed):
    random = np.random.default_rng(seed)
    posts, zones = (
        shapely.union_all([post(*random.uniform((0, -2), (4, 4)), 0.3) for _ in range(4)]) for _ in range(2)
    )
    grid = drawn(posts, random.choice([0.03, 0.05, 0.1]), Pose(-3, -4, random.uniform(-0.1, 0.1)))
    mask = drawn(zones, random.choice([0.02, 0.1]), Pose(-2, -4, random.uniform(-0.1, 0.1)))
    route = Roadmap(grid, mask, 0.385).route(-1.5 + 1j, 5.5 + 1j)
    line = shapely.LineString(np.column_stack([route.real, route.imag]))
    assert line.distance(posts) > 0.28
    assert line.distance(zones) > 0.45


def test_a_mask_s_lesser_values_are_costs():
    mask = drawn(shapely.box(1, -1, 3, 1))
    mask.cells[mask.cells > 0] = 60
    assert np.abs(Roadmap(drawn(HALL), mask, 0.385).route(0, 4).imag).max() > 1
    assert Roadmap(drawn(room(-1, -0.6, 5, 0.6)), mask, 0.385).route(0, 4) is not None
