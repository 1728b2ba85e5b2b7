import math
import re

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from neurochair.core.errors import UserError
from neurochair.core.geometry import Velocity
from neurochair.sim import mesh_files, sdf
from neurochair.sim.meshes import Mesh
from neurochair.sim.simulator import Simulator
from sim.sdf_text import block, mesh, model, pose, shape

TOLERANCE = 0.002  # m
CUBE = trimesh.creation.box(bounds=[(0, 0, 0), (1, 1, 1)])


def boxes(*corners):
    return trimesh.util.concatenate([trimesh.creation.box(bounds=np.reshape(c, (2, 3))) for c in corners])


def house(floor=0.0):
    """Two rooms of 4 x 4 m with floor and ceiling. The door, at x = 2, is 1 m wide and has a lintel."""
    slabs = [(-2.1, -2.1, -0.1, 6.1, 2.1, floor), (-2.1, -2.1, 2.5, 6.1, 2.1, 2.6)]
    walls = [(-2.1, -2.1, -2, 2.1), (6, -2.1, 6.1, 2.1), (-2, -2.1, 6, -2), (-2, 2, 6, 2.1)]
    walls += [(2, -2, 2.1, -0.5), (2, 0.5, 2.1, 2)]
    return boxes(*slabs, *((a, b, 0, c, d, 2.5) for a, b, c, d in walls), (2, -0.5, 2, 2.1, 0.5, 2.5))


def collada(nodes, asset=""):
    """A scene that can show the unit cube as `#cube`. Its material is missing, as in many exported files."""
    positions, indices = (" ".join(map(str, array.ravel())) for array in (CUBE.vertices, CUBE.faces))
    return f"""<?xml version="1.0"?>
    <COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1"><asset>{asset}</asset>
    <library_geometries><geometry id="cube"><mesh>
      <source id="xyz"><float_array id="array" count="24">{positions}</float_array><technique_common>
        <accessor source="#array" count="8" stride="3"><param name="X"/><param name="Y"/><param name="Z"/>
      </accessor></technique_common></source>
      <vertices id="corners"><input semantic="POSITION" source="#xyz"/></vertices>
      <polylist count="12" material="gone"><input semantic="VERTEX" source="#corners" offset="0"/>
        <vcount>{"3 " * 12}</vcount><p>{indices}</p></polylist>
    </mesh></geometry></library_geometries>
    <library_nodes><node id="part"><translate>0 2 0</translate>{SHOWN}</node></library_nodes>
    <library_visual_scenes><visual_scene id="all">{nodes}</visual_scene></library_visual_scenes>
    <scene><instance_visual_scene url="#all"/></scene></COLLADA>"""


SHOWN = """<instance_geometry url="#cube"><bind_material><technique_common>
    <instance_material symbol="gone" target="#gone"/>
    </technique_common></bind_material></instance_geometry>"""
TWO_NODES = collada(
    f'<node name="near">{SHOWN}</node>'
    f'<node name="far"><translate>4 0 0</translate><node>{SHOWN}</node></node>'
)
TWO_OBJECTS = "".join(
    f"o {name}\nv {x} 0 0\nv {x + 1} 1 0\nv {x + 1} 1 1\nv {x} 0 1\nf -4/1 -3/1 -2/1 -1/1\n"
    for name, x in (("far", 4), ("near", 0))
)


@pytest.fixture
def place(load, tmp_path):
    """Loads a world with one mesh, which is 10 m ahead of the chair unless `at` says otherwise."""

    def place(name, content, inside="", at="10 0 0 0 0 0"):
        if isinstance(content, trimesh.Trimesh):
            content.export(tmp_path / name)
        else:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(model("thing", shape(mesh(name, inside)), inside=pose(at)))

    return place


def bounds(*values):
    return pytest.approx(values, abs=TOLERANCE)


@pytest.mark.parametrize("name", ["cube.stl", "cube.obj", "cube.DAE"])
def test_a_mesh_is_scaled_and_then_posed(place, name):
    room = place(name, CUBE, "<scale>2 -1 3</scale>", at=f"10 0 0 0 0 {math.pi / 2}")
    assert room.unused == ()
    assert room.occupied.bounds == bounds(10, 0, 11, 2)
    assert room.occupied.area == pytest.approx(2, abs=0.01)
    assert room.obstacles[0].heights == bounds(0, 3)


@pytest.mark.parametrize(
    ("node", "asset", "expected"),
    [
        (
            f"<translate>100 0 0</translate><scale>50 50 50</scale>{SHOWN}",
            '<unit meter="0.01"/>',
            (11, 0, 11.5, 0.5),
        ),
        (f"<scale>1 2 1</scale>{SHOWN}", "<up_axis>Y_UP</up_axis>", (10, 0, 11, 2)),
        (
            f"<scale>2 1 1</scale><rotate>0 0 1 90</rotate><translate>3 0 0</translate>{SHOWN}",
            "",
            (12, 0, 13, 2),
        ),
        (
            f"<matrix>2 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1</matrix><translate>5 5 0</translate>{SHOWN}",
            "",
            (11, 0, 13, 1),
        ),
        ('<scale>1 2 1</scale><instance_node url="#part"/>', "", (10, 4, 11, 6)),
    ],
    ids=["unit", "up axis is ignored", "fixed order", "matrix alone", "instance"],
)
def test_collada_is_placed_as_gazebo_places_it(place, node, asset, expected):
    assert place("a.dae", collada(f"<node>{node}</node>", asset)).occupied.bounds == bounds(*expected)


@pytest.mark.parametrize(("name", "text"), [("a.dae", TWO_NODES), ("a.obj", TWO_OBJECTS)], ids=["dae", "obj"])
@pytest.mark.parametrize(
    ("centre", "expected"),
    [("false", (18, 0, 20, 1)), ("true", (9, -0.5, 11, 0.5))],
    ids=["as is", "centred"],
)
def test_a_submesh_is_chosen_by_name(place, name, text, centre, expected):
    inside = f"<submesh><name>far</name><center>{centre}</center></submesh><scale>2 1 1</scale>"
    assert place(name, text, inside).occupied.bounds == bounds(*expected)


def inverted(solid):
    return trimesh.Trimesh(solid.vertices, solid.faces[:, ::-1], process=False)


def only_walls(solid):
    return solid.submesh([np.flatnonzero(np.abs(solid.face_normals[:, 2]) < 0.5)], append=True, repair=False)


@pytest.mark.parametrize(
    "building",
    [house(), house(floor=0.1), inverted(house()), only_walls(house())],
    ids=["closed", "raised floor", "normals inwards", "not watertight"],
)
def test_in_a_building_of_one_mesh_the_chair_passes_the_door_and_meets_the_far_wall(place, building):
    simulator = Simulator(place("house.stl", building, at="0 0 0 0 0 0"))
    ranges = simulator.scan().ranges
    assert (ranges[180], ranges[270]) == pytest.approx((6, 2), abs=0.01)
    while simulator.time < 8 and not simulator.contacts:
        simulator.command(Velocity(1.0, 0.0))
        simulator.step(0.1)
    assert simulator.contacts == ("thing",)
    assert simulator.pose.x == pytest.approx(6 - 0.45, abs=0.01)


@pytest.mark.parametrize("turn", [inverted, only_walls])
def test_a_room_whose_walls_are_single_sheets_is_free(place, turn):
    room = place("room.obj", turn(boxes((-2, -2, 0, 2, 2, 2.5))), at="0 0 0 0 0 0")
    assert room.occupied.distance(shapely.Point(0, 0)) == pytest.approx(2, abs=TOLERANCE)


def test_a_start_inside_a_closed_mesh_is_refused(place):
    with pytest.raises(UserError, match="starts inside 'thing'"):
        place("pillar.stl", boxes((-2, -2, 0, 2, 2, 2.5)), at="0 0 0 0 0 0")


def test_a_table_top_blocks_the_lidar_sees_its_leg_and_a_rug_is_nothing(place):
    table = boxes((0, -1, 0.7, 2, 1, 0.75), (0.9, -0.1, 0, 1.1, 0.1, 0.7), (-3, -3, 0, 3, 3, 0.01))
    room = place("table.stl", table)
    assert room.occupied.area == pytest.approx(4, abs=0.01)
    assert room.occupied.bounds == bounds(10, -1, 12, 1)
    assert Simulator(room).scan().ranges[180] == pytest.approx(10.9, abs=0.01)


def test_a_low_slab_is_the_floor_only_under_the_start(load):
    beside, under = (load(block("slab", "4 4 0.1", x, z=0.05)) for x in (3, 1))
    assert (beside.floor, len(beside.obstacles)) == (0, 1)
    assert (under.floor, len(under.obstacles)) == (pytest.approx(0.1, abs=0.001), 0)


@given(st.integers(0, 1000), st.floats(-0.5, 0.2), st.sampled_from([0, 0.05, 0.3, 5]))
def test_a_convex_mesh_has_the_hull_of_its_slice_as_its_outline(seed, low, depth):
    transform = np.eye(4)
    transform[:3, :3] = Rotation.random(random_state=seed).as_matrix()
    body = trimesh.creation.cylinder(radius=0.6, height=2, sections=12)
    outline = Mesh(np.array(body.triangles), transform).outline(low, low + depth)
    body.apply_transform(transform)
    cuts = [trimesh.intersections.mesh_plane(body, (0, 0, 1), (0, 0, z)) for z in (low, low + depth)]
    between = body.vertices[(low <= body.vertices[:, 2]) & (body.vertices[:, 2] <= low + depth)]
    hull = shapely.multipoints(np.concatenate([between, *(cut.reshape(-1, 3) for cut in cuts)])[:, :2])
    assert outline.symmetric_difference(hull.convex_hull).area < TOLERANCE * outline.length


def test_foliage_is_outlined_to_within_2_cm():
    random = np.random.default_rng(0)
    leaves = random.uniform(0, 0.4, (5000, 1, 3)) + random.normal(0, 0.03, (5000, 3, 3))
    outline, corners = Mesh(leaves, np.eye(4)).outline(), shapely.multipoints(leaves[..., :2].reshape(-1, 2))
    assert outline.buffer(0.02).contains(corners)
    assert corners.convex_hull.buffer(0.02).contains(outline)


@pytest.mark.parametrize(
    ("name", "content", "inside", "cause"),
    [
        ("a.stl", CUBE.export(file_type="stl")[:200], "", "holds no triangles|cannot be read"),
        ("a.obj", "version 1\noid sha256:00\n", "", "holds no triangles"),
        ("a.obj", "v 0 0 0\nf 1 2 3\n", "", "cannot be read"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv nan 0 1\nf 1 2 3\n", "", "not finite"),
        ("a.dae", TWO_NODES[:500], "", "cannot be read"),
        ("a.dae", TWO_NODES, "<submesh><name>middle</name></submesh>", "has no submesh 'middle'"),
        ("a.dae", collada('<node id="loop"><instance_node url="#loop"/></node>'), "", "limit of .* nodes"),
        ("a.fbx", "", "", "not an STL, OBJ or DAE"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_broken_mesh_is_left_out_with_its_cause(place, name, content, inside, cause):
    room = place(name, content, inside)
    (sentence,) = room.unused
    assert re.search(f"'thing::link': '{name}' .*({cause})", sentence)
    assert room.obstacles == ()


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "MOST_TRIANGLES"])
def test_too_large_a_mesh_is_left_out(place, monkeypatch, limit):
    monkeypatch.setattr(mesh_files, limit, 11)
    assert "is over the limit of" in place("cube.stl", CUBE).unused[0]


def test_too_many_triangles_in_all_are_refused(place, monkeypatch):
    monkeypatch.setattr(sdf, "MOST_WORLD_TRIANGLES", 11)
    with pytest.raises(UserError, match="over 11 triangles"):
        place("cube.stl", CUBE)
