import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import shortest_path
from shapely import affinity

from neurochair.core.geometry import Pose
from neurochair.sim.routes import Routes
from neurochair.sim.world import Body, load_world


def among(*outlines):
    bodies = tuple(Body("thing", outline, (0, 1), (0, 0, 0)) for outline in outlines)
    return replace(load_world("grid"), obstacles=bodies)


@pytest.mark.parametrize("angle", [0, 0.3, math.pi / 4, 2])
@pytest.mark.parametrize("depth", [0.05, 12])
@pytest.mark.parametrize(("width", "is_open"), [(0.81, True), (0.72, False)])
def test_a_gap_is_open_by_its_width_at_any_angle_and_depth(angle, depth, width, is_open):
    rooms = [shapely.box(-4, -4, 0, 4), shapely.box(depth, -4, depth + 4, 4), shapely.box(0, 0, depth, width)]
    walls = shapely.box(-5, -5, depth + 5, 5).difference(shapely.union_all(rooms))
    routes = Routes(among(affinity.rotate(walls, angle, (0, 0), use_radians=True)), spare=0.05)
    start, end = (Pose(yaw=angle).compose(Pose(x, -3)).point for x in (-2, depth + 2))
    assert math.isfinite(routes.length(start, end)) == is_open


def test_routes_are_clear_and_within_one_per_cent_of_the_full_visibility_graph():
    random = np.random.default_rng(0)
    world = among(
        *(shapely.box(x, y, x + w, y + h) for x, y, w, h in random.uniform(0.1, 1, (25, 4)) * (30, 30, 6, 3))
    )
    inflated = world.occupied.buffer(world.chair.footprint.bounds[3], quad_segs=3)
    blocked = inflated.buffer(-0.012)
    ends = random.uniform(-5, 40, (30, 2))
    ends = ends[~shapely.intersects_xy(inflated, *ends.T)]
    nodes = np.concatenate([ends, shapely.get_coordinates(inflated)])
    lines = shapely.linestrings(np.stack(np.broadcast_arrays(nodes, nodes[:, None]), axis=2))
    shapely.prepare(blocked)
    exact = shortest_path(
        shapely.length(lines) * ~shapely.intersects(blocked, lines), indices=range(len(ends))
    )

    routes = Routes(world)
    for first, last in zip(*np.triu_indices(len(ends), 1), strict=True):
        route = shapely.LineString(routes.route(tuple(ends[first]), tuple(ends[last])))
        assert not blocked.intersects(route)
        assert route.length == pytest.approx(exact[first, last], rel=0.01)


def test_the_graph_grows_in_line_with_the_floor():
    def edges(side):
        posts = [shapely.box(x, y, x + 0.1, y + 0.1) for x in range(0, side, 3) for y in range(0, side, 3)]
        return Routes(among(*posts))._graph.nnz

    assert edges(60) < 5 * edges(30)


def test_the_floor_distance_goes_round_a_wall_and_up_to_the_very_point():
    routes = Routes(among(shapely.box(0, -3, 0.1, 3)))
    assert routes.floor_distance((-1, 0), (-0.1, 0)) == pytest.approx(0.9)
    assert routes.floor_distance((-0.4, 0), (0.2, 0)) > 6
    assert routes.floor_distance((-1, 0), (0.04, 0)) == math.inf


def test_without_obstacles_a_route_is_straight():
    assert Routes(among()).route((0, 0), (3, 4)) == [(0, 0), (3, 4)]
