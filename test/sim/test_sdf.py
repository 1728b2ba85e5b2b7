"""Poses, includes and bad files."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.sim.world import load_world
from sim.sdf_text import CHAIR, block, box, include, model, polyline, pose, sdf, shape, world

CUBE = shape(box("1 1 1"))
QUARTER = math.pi / 2


@pytest.mark.parametrize(
    "turned",
    [
        pose(f"3 1 0 0 0 {QUARTER}"),
        pose("3 1 0 0 0 90", 'degrees="true"'),
        pose("3 1 0 0 0 2 2", 'rotation_format="quat_xyzw"'),
    ],
)
def test_every_spelling_of_a_rotation_gives_the_same_place(load, turned):
    place = load(model("bench", shape(box("2 1 1"), "1 0 0 0 0 0"), inside=turned)).places["bench"]
    assert place.pose == pytest.approx((3, 1, QUARTER))
    assert place.outline.bounds == pytest.approx((2.5, 1, 3.5, 3))


def test_roll_comes_before_yaw(load):
    slab = model("slab", shape(box("1 2 3")), inside=pose("5 0 0 90 0 90", 'degrees="true"'))
    (obstacle,) = load(slab).obstacles
    assert obstacle.outline.bounds == pytest.approx((3.5, -0.5, 6.5, 0.5))
    assert obstacle.heights == pytest.approx((-1, 1))


def test_frames_resolve_in_any_order_and_through_nested_models(load):
    drawer = model("drawer", CUBE, inside=pose("1 0 0 0 0 0", 'relative_to="hinge"'))
    hinge = f'<joint name="hinge"><child>door</child>{pose("1 0 0 0 0 0")}</joint>'
    door = f'<link name="door">{pose("1 0 0 0 0 0")}</link>'
    room = load(
        f'<frame name="handle" attached_to="desk::drawer::link">{pose("1 0 0 0 0 0")}</frame>',
        model("desk", inside=pose("1 0 0 0 0 0", 'relative_to="corner"') + drawer + hinge + door),
        f'<frame name="corner">{pose(f"5 0 0 0 0 {QUARTER}")}</frame>',
    )
    assert room.places["handle"].outline.coords[0] == pytest.approx((5, 5))
    assert [(body.name, *body.outline.centroid.coords[0]) for body in room.obstacles] == [
        ("desk", pytest.approx(5), pytest.approx(4))
    ]


@pytest.mark.parametrize(
    ("folder", "uri"),
    [
        ("crate", "model://crate"),
        ("models/crate", "model://crate"),
        ("library/crate", "model://crate"),
        ("parts/crate", "parts/crate"),
        ("parts/crate", "file://parts/crate/new.sdf"),
    ],
)
def test_an_include_is_found_renamed_and_moved(load, tmp_path, monkeypatch, folder, uri):
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", str(tmp_path / "library"))
    home = tmp_path / folder
    home.mkdir(parents=True)
    (home / "new.sdf").write_text(sdf(block("crate", "1 1 1", 9)))
    (home / "model.config").write_text(
        '<model><sdf version="1.9">old.sdf</sdf><sdf version="1.10">new.sdf</sdf></model>'
    )
    room = load(include(uri), include(uri, "<name>second</name>" + pose("0 4 0 0 0 0")))
    assert room.places["crate"].pose.point == (9, 0)
    assert room.places["second"].pose.point == (0, 4)


def test_placement_frames_and_merged_includes_are_honoured(load, tmp_path):
    edge = f'<frame name="edge">{pose("0.5 0 0 0 0 0")}</frame>'
    (tmp_path / "crate.sdf").write_text(sdf(model("crate", CUBE, inside=edge)))
    room = load(
        include("crate.sdf", "<placement_frame>edge</placement_frame>" + pose("4 0 0 0 0 0")),
        model("stack", inside=pose("0 4 0 0 0 0") + '<include merge="true"><uri>crate.sdf</uri></include>'),
        '<frame name="mark" attached_to="stack::edge"/>',
    )
    assert room.places["crate"].outline.bounds == pytest.approx((3, -0.5, 4, 0.5))
    assert room.places["mark"].pose.point == (0.5, 4)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (model("sofa", shape("<mesh><uri>sofa.dae</uri></mesh>")), "<mesh> in collision .* of 'sofa::link'"),
        (model("hill", shape("<heightmap/>", tag="visual")), "<heightmap> in visual .* of 'hill::link'"),
        (include("https://models.invalid/Table"), "remote model https://models.invalid/Table"),
        ('<actor name="nurse"/>', "<actor> nurse"),
        ('<population name="crowd"/>', "<population> crowd"),
        (model("post", "<colision/>"), "<colision> .did you mean <collision>"),
        (model("post", inside=CUBE), "<collision> that is misplaced in <model>"),
    ],
)
def test_what_is_left_out_is_named_with_its_line(load, caplog, content, named):
    (sentence,) = load(content).unused
    assert re.search(f"room.sdf, line 3: .*{named}", sentence)
    assert caplog.messages == [sentence]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<model>", "line 4: not valid XML"),
        ("<model/>", "line 3: <model> has no name"),
        (block("a", "1 1 nan", 3), "finite"),
        (block("a", "1 1 1", "1e999"), "finite"),
        (block("a", "1 1 1,5", 3), "point for decimals"),
        (block("a", "1 1", 3), "3 spaced numbers"),
        (block("a", "1 1 -1", 3), "above zero"),
        (block("a", "1 1 1", 3) * 2, "repeats the name 'a'"),
        (block("a", "1 1 1", 0), "starts inside 'a'"),
        (model("a", shape("<box/>")), "has no <size>"),
        (model("a", shape(polyline((0, 0), (1, 1), (1, 0), (0, 1)))), "sides do not cross"),
        (model("a", inside=pose("0 0 0 0 0 0 0", 'rotation_format="quat_xyzw"')), "zero length"),
        (model("a", inside=pose("0 0 0 0 0 0", 'degrees="yes"')), "true or false"),
        ('<frame name="door"/><frame name="a" attached_to="dor"/>', "Did you mean 'door'"),
        ('<frame name="a" attached_to="b"/><frame name="b" attached_to="a"/>', "relative to itself"),
        (include("model://wheelchar"), "Did you mean 'wheelchair'"),
        (include("x" * 5000), "too long"),
        (include("model://wheelchair", "<name>twin</name>"), "2 wheelchairs"),
        ('<model name="a">' * 2000 + "</model>" * 2000, "too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_world_is_refused_with_its_cause(load, content, cause):
    with pytest.raises(UserError, match=cause):
        load(content)


def test_an_include_cycle_is_refused(load, tmp_path):
    for name, other in ("ab", "ba"):
        (tmp_path / f"{name}.sdf").write_text(sdf(model(name, inside=include(f"{other}.sdf"))))
    with pytest.raises(UserError, match=r"a\.sdf include itself"):
        load(include("a.sdf"))


def test_includes_that_multiply_without_end_are_refused(load, tmp_path):
    (tmp_path / "0.sdf").write_text(sdf("<model name='leaf'/>"))
    for level in range(1, 9):
        copies = "".join(f"<model name='m{copy}'/>" for copy in range(200))
        copies += "".join(include(f"{level - 1}.sdf", f"<name>{copy}</name>") for copy in range(10))
        (tmp_path / f"{level}.sdf").write_text(sdf(f"<model name='level'>{copies}</model>"))
    with pytest.raises(UserError, match="over 10000 models"):
        load(include("8.sdf"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not valid XML"),
        (b"\x89PNG\r\n\x1a\n\x00", "not valid XML"),
        (b"<robot/>", "not <sdf>"),
        (sdf(model("crate")).encode(), "0 <world>"),
        (b'<?xml version="1.0" encoding="klingon"?><sdf/>', "Save it as UTF-8"),
        (b'<!DOCTYPE sdf [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><sdf>&b;</sdf>', "entity 'a'"),
    ],
)
def test_a_file_that_is_no_world_is_refused(tmp_path, data, cause):
    (tmp_path / "bad.sdf").write_bytes(data)
    with pytest.raises(UserError, match=cause):
        load_world(tmp_path / "bad.sdf")


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [("utf-8-sig", "UTF-8"), ("utf-16", "UTF-8"), ("utf-32", "UTF-32"), ("shift_jis", "Shift_JIS")],
)
def test_names_survive_the_encoding(tmp_path, encoding, declared):
    text = f'\r\n<?xml version="1.0" encoding="{declared}"?>' + world('<frame name="台所"/><gz:note/>')
    (tmp_path / "room.sdf").write_bytes(text.encode(encoding))
    assert "台所" in load_world(tmp_path / "room.sdf").places


WORDS = re.findall(
    r"[\w.]+|\W", world(block("a", "1 2 1", 3), model("b", shape(polyline((2, 2), (3, 2), (3, 3)))))
)


@given(
    st.integers(0, len(WORDS) - 1), st.sampled_from(["", "0", "-1", "1e-320", "1e7", "nan", "link", CHAIR])
)
def test_a_damaged_world_loads_or_is_refused_in_one_line(tmp_path, index, word):
    (tmp_path / "room.sdf").write_text("".join([*WORDS[:index], word, *WORDS[index + 1 :]]))
    try:
        assert all(map(math.isfinite, load_world(tmp_path / "room.sdf").bounds))
    except UserError as error:
        (line,) = str(error).splitlines()
        assert "room.sdf" in line
