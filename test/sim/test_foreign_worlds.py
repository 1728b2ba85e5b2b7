import json
from types import SimpleNamespace

import pytest
import trimesh

from neurochair.sim import gazebo_world
from neurochair.sim.bag_notes import WorldNote, describe_outcome, describe_world, read_course
from neurochair.sim.referee import Outcome
from neurochair.sim.task import Task
from neurochair.sim.world import load_world
from sim.sdf_text import include, mesh, model, pose, sdf, shape, world

FUEL = "https://fuel.gazebosim.org/1.0/OpenRobotics/models"


@pytest.mark.parametrize(
    "uris",
    [
        ("model://sun", "model://ground_plane"),
        (f"{FUEL}/Sun", f"{FUEL}/Ground Plane"),
        (f"{FUEL.replace('gazebosim', 'ignitionrobotics')}/sun/3", f"{FUEL}/Ground%20Plane"),
    ],
)
def test_the_sun_and_the_ground_plane_need_no_installing(load, uris):
    room = load(*map(include, uris))
    assert (room.unused, room.obstacles) == ((), ())
    assert "ground_plane" in room.places


def write_package(root, uri, models="models"):
    """A ROS package for Gazebo Classic, whose one model is a cube at x = 3."""
    for folder in (root / "worlds", root / models / "crate" / "meshes"):
        folder.mkdir(parents=True)
    (root / "package.xml").write_text("<package><name>ward_gazebo</name></package>")
    crate = root / models / "crate"
    trimesh.creation.box().export(crate / "meshes" / "crate.stl")
    (crate / "model.config").write_text("<model><description>Nuts & bolts</description></model>")
    (crate / "model.sdf").write_text(sdf(model("crate", shape(mesh(uri.format(crate=crate))))))
    (file := root / "worlds" / "ward.world").write_text(world(include("model://crate", pose("3 0 0 0 0 0"))))
    return file


@pytest.mark.parametrize(
    "uri",
    [
        "model://crate/meshes/crate.stl",
        "model:///crate/meshes/crate.stl",
        "meshes/crate.stl",
        "file://{crate}/meshes/crate.stl",
        "file://models/crate/meshes/crate.stl",
        "package://ward_gazebo/models/crate/meshes/crate.stl",
    ],
)
def test_meshes_are_found_in_a_package_with_worlds_beside_models(tmp_path, uri):
    ward = load_world(write_package(tmp_path, uri))
    assert ward.occupied.bounds == pytest.approx((2.5, -0.5, 3.5, 0.5), abs=0.001)


@pytest.mark.parametrize(("variable", "below"), [("GAZEBO_MODEL_PATH", ""), ("HOME", "/.gazebo/models")])
def test_models_are_found_where_gazebo_classic_keeps_them(tmp_path, monkeypatch, variable, below):
    monkeypatch.setenv(variable, str(tmp_path / "store"))
    assert load_world(write_package(tmp_path, "model://crate/meshes/crate.stl", f"store{below}")).obstacles


def test_a_result_says_what_was_left_out_and_the_warnings_do_not_bury_it(cli, tmp_path):
    sofas = (model(f"sofa_{n}", shape(mesh("gone.dae"))) for n in range(124))
    (file := tmp_path / "room.sdf").write_text(world(*sofas, '<frame name="goal"/>'))
    ran = cli("drive", "--scheme", "tanaka", "--world", file, "--json")
    *text, last = ran.out.splitlines()
    assert "124 things were left out" in text[-1]
    assert len(left_out := json.loads(last)["left_out"]) == 124
    assert "'sofa_123::link': 'gone.dae' was not found" in left_out[-1]
    assert ran.err.count("leaves out") == 3
    assert "121 more left out" in ran.err


def test_a_bags_notes_and_the_outcome_keep_what_was_left_out(load):
    room = load('<actor name="nurse"/><frame name="goal"/>')
    note = WorldNote.model_validate_json(describe_world(room, Task.load(room), 0).model_dump_json())
    outcome = read_course(SimpleNamespace(notes=SimpleNamespace(get=lambda *_: note))).referee().outcome()
    (sentence,) = describe_outcome(Outcome.from_json(outcome.to_json())).left_out
    assert "<actor> nurse" in sentence


@pytest.mark.parametrize(("izz", "kept"), [(2, True), (2.1, False), (0, False)])
def test_gazebos_copy_needs_no_search_path_and_has_only_possible_inertias(tmp_path, izz, kept):
    file = write_package(tmp_path / "ward", "package://ward_gazebo/models/crate/meshes/crate.stl")
    crate = tmp_path / "ward/models/crate/model.sdf"
    inertial = f"<inertial><inertia><izz>{izz}</izz></inertia></inertial></link>"
    crate.write_text(crate.read_text().replace("</link>", inertial))
    ward = load_world(file)
    gazebo_world.write(ward, tmp_path / "copy.sdf")
    assert load_world(tmp_path / "copy.sdf").occupied.equals(ward.occupied)
    assert any("<inertial>" in copy.read_text() for copy in tmp_path.glob("*.sdf")) == kept


def test_gazebos_copy_lacks_a_missing_mesh_and_keeps_a_remote_one(load, tmp_path):
    shapes = shape(mesh("model://gone/a.dae")), shape(mesh("https://models.invalid/b.dae"), tag="visual")
    gazebo_world.write(load(model("sofa", *shapes)), tmp_path / "copy.sdf")
    (sentence,) = load_world(tmp_path / "copy.sdf").unused
    assert "b.dae" in sentence


def test_a_result_of_version_1_opens():
    text = """{"version": 1, "route": "left", "success": true, "ending": "reached the goal", "time_s": 9.0,
        "path_m": 3.0, "path_ratio": 1.0, "slow_s": 0.0, "wrong_speed_s": 0.0, "collisions": 0, "commands": 3,
        "goals": ["cell_4_b"], "path": [[0, 0, 0]]}"""
    outcome = Outcome.from_json(text)
    assert (outcome.goals, outcome.left_out) == (("cell_4_b",), ())
