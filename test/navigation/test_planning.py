import cmath
import math

import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from neurochair.core.geometry import Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.navigation.costmap import Costmap
from neurochair.navigation.footprint import least_gaps
from neurochair.navigation.hybrid_astar import Search, shots
from neurochair.navigation.jobs import finish
from neurochair.navigation.local_map import LocalMap
from neurochair.navigation.navigator import Navigator
from neurochair.navigation.path import Path
from neurochair.navigation.spots import find_spots
from neurochair.navigation.surroundings import Surroundings
from neurochair.navigation.trail import Trail
from neurochair.schemes.shared.legacy.waypoints import plan, pursue
from neurochair.schemes.shared.ways import survey
from neurochair.sim.simulator import Simulator
from support.buildings import around_floor, building, room, wall_with_door
from support.guarded import SETTINGS, post

poses = st.builds(Pose, st.floats(-5, 5), st.floats(-5, 5), st.floats(-math.pi, math.pi))
arcs = st.lists(st.tuples(st.floats(-2, 2), st.floats(-3, 3)), max_size=5)


def seen_in(world):
    return Surroundings(Simulator(world).scan(), world.start)


@given(poses, arcs)
def test_a_path_ends_where_its_arcs_lead(start, arcs):
    end, path = start, Path.along(start, arcs)
    for arc in arcs:
        end = end.advance(Velocity(*arc), 1)
    assert path[-1:].offsets(end)[0] < 1e-6
    assert np.abs(np.diff(path.places)).max(initial=0) < 0.041


@given(poses, st.complex_numbers(max_magnitude=8))
def test_every_shot_ends_at_its_goal(start, goal):
    for shot in shots(start, goal):
        assert Path.along(start, shot).places[-1] == pytest.approx(goal, abs=1e-6)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_a_planned_path_keeps_the_true_footprint_clear_of_what_was_seen(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(1.0, 3, 12) * np.exp(2j * np.pi * random.random(12))
    things = [room(-4, -4, 4, 4), *(post(p.real, p.imag, random.uniform(0.03, 0.3)) for p in places)]
    world = building(things, Pose(0, 0, random.uniform(-3, 3)))
    local_map, goal = LocalMap(seen_in(world), SETTINGS), cmath.rect(3.3, random.uniform(-3, 3))
    path = finish(Search(Costmap(local_map), world.start, local_map.limits()).path_to(goal))
    if path:
        points = shapely.multipoints(np.column_stack([local_map.in_sight.real, local_map.in_sight.imag]))
        gaps = [world.chair.outline(path.pose(n)).distance(points) for n in range(len(path))]
        assert min(gaps) > SETTINGS.margin / 2
        assert abs(path.places[-1] - goal) < 0.7


def test_a_chair_that_may_not_reverse_is_given_no_path_backwards():
    world = building([around_floor((-3, -2, 0, 2), (-1, -0.5, 2, 0.5))], Pose(1, 0, 0))
    for speed, found in ((0.2, True), (0.0, False)):
        local_map = LocalMap(seen_in(world), SETTINGS.model_copy(update={"max_reverse_speed": speed}))
        assert finish(Search(Costmap(local_map), world.start, local_map.limits()).reaches(-1.5)) == found


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from([math.nan, math.inf, 0.0]) | st.floats(0.01, 20), min_size=1, max_size=12),
    st.sampled_from([1, 3, 30]),
    poses,
)
def test_any_scan_gives_ways_and_velocities_that_are_numbers(ranges, beams, pose):
    count = len(ranges) * beams
    around = Surroundings(Scan(np.repeat(ranges, beams), -math.pi, math.tau / count, 0.05, 30, Pose()), pose)
    assume(len(around.ranges))
    navigator = Navigator(around, SETTINGS, 0.0)
    ways = finish(survey(navigator))
    assert all(cmath.isfinite(way.target) and way.weight > 0 for way in ways)
    navigator.go_to(ways[0].target if ways else around.chair + 1)
    for _ in range(4):
        assert all(map(math.isfinite, navigator.drive()))


def test_the_map_remembers_what_is_hidden_and_forgets_what_it_sees_through():
    def sees(things, x):
        local_map.see(seen_in(building([room(-3, -3, 6, 3), *things], Pose(x, 0, 0))))
        return bool((np.abs(local_map.obstacles() - 3) < 0.15).any())

    local_map = LocalMap(seen_in(building([room(-3, -3, 6, 3), post(3, 0)])), SETTINGS)
    assert sees([post(1.5, 0, 0.4)], 0.3)
    assert not sees([], 0.6)


def test_an_opening_that_is_no_door_has_a_spot_in_it():
    """Too short for a corridor, and between the rings."""
    world = building([around_floor((-1, -1, 1.8, 1), (1, -0.45, 2.9, 0.45))])
    spots = finish(find_spots(Costmap(LocalMap(seen_in(world), SETTINGS)), world.start))
    assert max(spot.place.real for spot in spots) > 1.2
    assert all(world.occupied.distance(shapely.Point(s.place.real, s.place.imag)) > 0.33 for s in spots)


def test_backing_out_shortens_the_trail():
    trail = Trail()
    for x in (*np.arange(0, 3, 0.05), *np.arange(3, 2, -0.05)):
        trail.extend(Pose(x, 0, 0), roomy=x < 0.5)
    back = trail.way_back()
    assert (back.places[0].real, back.places[-1].real) == pytest.approx((2.05, 0.1), abs=0.11)
    assert set(back.gears) == {-1}


def test_only_the_side_that_is_too_close_already_may_stay_so():
    left, right, ahead, brushing = 0.335j, -0.335j, 0.45, 0.001j
    points = np.array([left + 0.04j, left + 0.04j + 1, right - 0.04j + 1, ahead + 0.3])
    assert least_gaps(points, SETTINGS) == pytest.approx([0.04, 0.04, 0.05, 0.05], abs=2e-4)
    points[0] = left + brushing
    assert least_gaps(points, SETTINGS) == pytest.approx([0.001, 0.025, 0.05, 0.05], abs=2e-4)


def test_bare_waypoints_still_lead_through_a_door():
    world = building([room(-2, -2, 6, 2), wall_with_door(2, 1.1)], Pose(0, 0.8, 0))
    chair = Simulator(world)
    for _ in range(300):
        around = Surroundings(chair.scan(), chair.pose)
        chair.command(pursue(around, plan(around, 2.9 + 0j, 0.415, 0.64), SETTINGS))
        chair.step(0.1)
        assert not chair.contacts
        if chair.pose.distance_to((2.9, 0)) < 0.2:
            break
    assert chair.pose.distance_to((2.9, 0)) < 0.2
