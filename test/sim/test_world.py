"""Shapes and heights, the chair's model and the bundled worlds."""

import math
import pickle

import pytest
import shapely

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.sim.sdf_xml import read_xml
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import bundled_worlds, load_world
from sim.sdf_text import block, box, cylinder, include, model, polyline, pose, shape

CHAIR_FILE = share("worlds", "wheelchair", "model.sdf")
SQUARE = polyline((0, 0), (3, 0), (3, 3), (0, 3))


@pytest.fixture(scope="module")
def grid():
    return load_world("grid")


@pytest.mark.parametrize(
    ("geometry", "placing", "area"),
    [
        (box("1 2 1"), "0.5 0 0 1", 2),
        (cylinder(0.5, 1), "0.5 0 0 0", math.pi / 4),
        (cylinder(0.5, 3), "0.5 90 0 0", 3),
        ("<sphere><radius>0.5</radius></sphere>", "0.5 10 20 30", math.pi / 4),
        (
            "<sphere><radius>1</radius></sphere>",
            "1.9 0 0 0",
            math.pi * 0.8**2,
        ),  # Only its foot is low enough.
        ("<capsule><radius>0.5</radius><length>2</length></capsule>", "0.5 0 90 0", 2 + math.pi / 4),
        ("<ellipsoid><radii>1 2 0.3</radii></ellipsoid>", "0.5 0 0 0", 2 * math.pi),
        (polyline((0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)), "0 0 0 40", 3),
        (SQUARE + polyline((1, 1), (2, 1), (2, 2), (1, 2)), "0 0 0 0", 8),
        (SQUARE, "0 90 0 0", 3),
        ("<plane><normal>-1 0 0</normal><size>4 2</size></plane>", "0 0 0 0", 0.04),
    ],
)
def test_each_shape_blocks_the_floor_that_it_covers(load, geometry, placing, area):
    (obstacle,) = load(model("a", shape(geometry), inside=pose(f"5 0 {placing}", 'degrees="1"'))).obstacles
    assert obstacle.outline.geom_type == "Polygon"
    assert obstacle.outline.area == pytest.approx(area, rel=0.02)


def test_ground_rugs_lintels_and_visuals_do_not_block(load):
    room = load(
        model("ground", shape("<plane><size>100 100</size></plane>")),
        block("rug", "2 2 0.02", 0, z=0.01),
        block("lintel", "1 1 0.4", 0, z=2.2),
        model("ghost", shape(box("1 1 1"), tag="visual")),
        block("kerb", "1 1 0.1", 3, z=0.05),
    )
    assert [obstacle.name for obstacle in room.obstacles] == ["kerb"]
    assert room.bounds == pytest.approx((-0.5, -0.5, 3.5, 0.5))


def test_the_start_is_the_pose_of_the_included_chair(load):
    room = load(chair=include("model://wheelchair", "<name>mine</name>" + pose("1 2 0.05 0 0 3")))
    assert room.start == pytest.approx((1, 2, 3))
    assert room.obstacles == ()


def test_a_chair_upstairs_is_refused(load):
    with pytest.raises(UserError, match="lies at z = 0"):
        load(chair=include("model://wheelchair", pose("0 0 3 0 0 0")))


def test_a_world_without_the_chair_gets_it_at_the_origin_and_says_so(load, caplog):
    assert load(chair="").start == (0, 0, 0)
    assert "does not include model://wheelchair" in caplog.text


def own_chair(folder, *changes):
    text = CHAIR_FILE.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    (folder / "wheelchair").mkdir()
    (folder / "wheelchair" / "model.sdf").write_text(text)


def test_the_chair_is_what_its_model_file_says(load, tmp_path):
    own_chair(
        tmp_path,
        ("0.9 0.67 0.255", "1.2 0.8 0.255"),
        ("<min_linear_acceleration>-2.5", "<min_linear_acceleration>-1"),
        ("<pose>0 0 0.3 0 0 0", "<pose>0.4 0 0.2 0 0 1"),
        ("<samples>360", "<samples>90"),
    )
    chair = load().chair
    assert chair.footprint.bounds == pytest.approx((-0.6, -0.4, 0.6, 0.4))
    assert chair.linear.min_acceleration == -1
    assert (*chair.lidar.origin, chair.lidar.height, chair.lidar.samples) == pytest.approx(
        (0.4, 0, 1, 0.2, 90)
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DiffDrive", "Other", "no gz::sim::systems::DiffDrive"),
        ("max_angular_velocity", "note", "no <max_angular_velocity>"),
        ("acceleration>-2.5", "acceleration>0", "Make it negative"),
        ("gpu_lidar", "camera", "0 gpu_lidar"),
        ("<samples>360", "<samples>1", "2 to 100000 samples"),
        ("<pose>0 0 0.3 0 0 0", "<pose>0 0 0.3 0 0.2 0", "tilted"),
    ],
)
def test_a_chair_that_cannot_be_simulated_is_refused(load, tmp_path, old, new, cause):
    own_chair(tmp_path, (old, new))
    with pytest.raises(UserError, match=cause):
        load()


def test_the_bundled_chair_has_its_size_and_a_full_circle_of_beams(grid):
    assert grid.chair.footprint.bounds == pytest.approx((-0.45, -0.335, 0.45, 0.335))
    assert grid.chair.lidar.samples * grid.chair.lidar.angle_increment == pytest.approx(math.tau)


def test_gazebos_drive_and_sensors_agree_with_the_chairs_links():
    chair = read_xml(CHAIR_FILE).require("model")
    parts = {part.name: part for part in chair.find_all("link", "joint")}
    drive = chair.require("plugin")
    for side, sign in (("left", 1), ("right", -1)):
        wheel = parts[parts[drive.text_of(f"{side}_joint")].text_of("child")]
        radius = wheel.number("collision/geometry/cylinder/radius")
        assert radius == drive.number("wheel_radius")
        assert wheel.require("pose").numbers(6)[:3] == [
            0,
            sign * drive.number("wheel_separation") / 2,
            radius,
        ]
    lidar, bumper = parts["base_link"].find_all("sensor")
    for visual in (visual for link in parts.values() for visual in link.find_all("visual")):
        assert not int(visual.number("visibility_flags")) & int(lidar.number("lidar/visibility_mask"))
    watched = {collision.text for collision in bumper.require("contact").find_all("collision")}
    assert watched < {collision.name for collision in parts["base_link"].find_all("collision")}


def test_the_grid_has_28_cells_clear_of_every_obstacle(grid):
    cells = {name: place for name, place in grid.places.items() if name.startswith("cell_")}
    assert len(cells) == 28
    for row in range(1, 5):
        for letter, column in zip("abcdefg", range(3, -4, -1), strict=True):
            x, y = 0.9 * row, 0.6 * column
            assert cells[f"cell_{row}_{letter}"].outline.bounds == pytest.approx(
                (x - 0.45, y - 0.3, x + 0.45, y + 0.3)
            )
    used = shapely.union_all([grid.chair.outline(grid.start), *(cell.outline for cell in cells.values())])
    assert grid.start == (0, 0, 0)
    assert min(used.distance(obstacle.outline) for obstacle in grid.obstacles) >= 1.2


def test_a_pickled_world_scans_the_same(grid):
    copy = pickle.loads(pickle.dumps(grid))
    assert Simulator(copy).scan().ranges.tolist() == Simulator(grid).scan().ranges.tolist()


def test_a_mistyped_world_or_place_suggests_the_nearest(grid):
    with pytest.raises(UserError, match="Did you mean 'grid'"):
        load_world("gird")
    with pytest.raises(UserError, match="Did you mean 'desk'"):
        grid.place("deks")


@pytest.mark.parametrize("name", bundled_worlds())
def test_a_bundled_world_loads_whole(name, caplog):
    assert load_world(name).name == name
    assert caplog.messages == []
