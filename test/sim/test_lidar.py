import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st

from neurochair.core.geometry import Pose
from neurochair.sim.lidar import Lidar, edges_of
from neurochair.sim.simulator import Simulator
from sim.sdf_text import block, box, cylinder, model, shape

AHEAD = 180
LIDAR = Lidar(Pose(0.2, 0.1, 0.3), 0.3, 72, -math.pi, math.tau / 72, range_min=0, range_max=6, rate=10)
ROOM = shapely.union_all(
    [
        shapely.box(-5, -4, 5, 4).difference(shapely.box(-4.9, -3.9, 4.9, 3.9)),
        shapely.Point(1.03, 1.01).buffer(0.4),
        shapely.Polygon([(-3.1, -2.03), (-1.07, -2.2), (-2.01, -1.3), (-1.3, 0.21), (-3.3, 1.1)]),
    ]
)


@given(st.floats(-7, 7), st.floats(-3.5, 3.5), st.floats(-4, 4), st.sampled_from([72, 30]))
def test_ranges_agree_with_shapely_from_anywhere(x, y, yaw, samples):
    origin = Pose(x, y, yaw).compose(LIDAR.origin)
    centre = shapely.Point(origin.point)
    assume(ROOM.distance(centre) > 0.001)
    scan = replace(LIDAR, samples=samples).scan(Pose(x, y, yaw), edges_of([ROOM]))
    angles = origin.yaw + scan.angle_min + scan.angle_increment * np.arange(samples)
    ends = origin.point + scan.range_max * np.column_stack([np.cos(angles), np.sin(angles)])
    hits = shapely.intersection(shapely.linestrings([(origin.point, end) for end in ends]), ROOM)
    assert scan.ranges == pytest.approx(np.nan_to_num(shapely.distance(centre, hits), nan=math.inf))


def test_a_beam_does_not_slip_through_a_corner(load):
    ranges = Simulator(load(block("pillar", "1 1 1", 3, yaw=math.pi / 4))).scan().ranges
    assert ranges[AHEAD] == pytest.approx(3 - math.sqrt(0.5))


def test_an_empty_world_returns_nothing(load):
    assert Simulator(load()).scan().ranges.tolist() == [math.inf] * 360


def test_a_return_nearer_than_the_least_range_is_minus_infinity():
    scan = replace(LIDAR, origin=Pose(), range_min=0.5).scan(Pose(), edges_of([shapely.box(0.3, -1, 1, 1)]))
    assert scan.ranges[36] == -math.inf


def test_a_table_blocks_with_its_top_but_shows_only_its_legs(load):
    legs = [shape(cylinder(0.05, 0.7), f"2 {y} 0.35 0 0 0") for y in (-2, 2)]
    room = load(model("table", shape(box("1 4.2 0.04"), "2 0 0.72 0 0 0"), *legs))
    ranges = Simulator(room).scan().ranges
    assert ranges[AHEAD] == math.inf
    assert ranges[AHEAD + 45] == pytest.approx(math.hypot(2, 2) - 0.05, abs=0.001)
    assert room.obstacles[0].outline.contains(shapely.Point(2, 0))


@pytest.mark.parametrize(("visual", "expected"), [(box("1 1 1"), 2.5), ("<mesh/>", 2)])
def test_the_lidar_sees_the_visual_or_else_the_collision(load, visual, expected):
    sofa = model("sofa", shape(box("2 2 2"), "3 0 0 0 0 0"), shape(visual, "3 0 0 0 0 0", "visual"))
    assert Simulator(load(sofa)).scan().ranges[AHEAD] == pytest.approx(expected)
