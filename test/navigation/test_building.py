import numpy as np
import pytest
import shapely
from PIL import Image

from neurochair.core.errors import UserError
from neurochair.navigation.building import read_building
from neurochair.navigation.map_saver import write_building
from neurochair.navigation.roadmap import Roadmap
from neurochair.sim.building import building_of
from neurochair.sim.world import bundled_worlds, load_world


def save(path, shades, resolution=0.1, origin=(0, 0, 0), mode="trinary"):
    Image.fromarray(np.array(shades, np.uint8)).save(path.with_suffix(".png"))
    path.write_text(
        f"image: {path.stem}.png\nmode: {mode}\nresolution: {resolution}\norigin: {list(origin)}\n"
        "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )


@pytest.fixture
def lab(tmp_path):
    """Four metres square, with a wall along its west side."""
    save(tmp_path / "lab.yaml", np.pad(np.full((40, 35), 254), ((0, 0), (5, 0))))
    return tmp_path / "lab.yaml"


@pytest.mark.parametrize(
    ("mode", "shades"), [("trinary", (0, 150, 254)), ("scale", (0, 150, 254)), ("raw", (100, 99, 255))]
)
def test_the_mask_beside_a_map_has_its_own_grid_and_only_full_cells_forbid(lab, mode, shades):
    save(lab.with_suffix(".keepout.yaml"), [shades], 0.5, (1, 2, 0), mode)
    building = read_building(lab)
    objections = [building.objection_to((x, 2.25)) for x in (0.75, 1.25, 1.75, 2.25, 2.75)]
    assert objections == [None, "is in a keep-out zone", None, None, None]


@pytest.mark.parametrize(
    ("x", "cause"), [(-1, "outside the map"), (0.2, "on an occupied or unknown cell"), (1.2, "in a keep-out")]
)
def test_a_bad_place_is_named_with_its_cause(lab, x, cause):
    save(lab.with_suffix(".keepout.yaml"), [[0]], 0.5, (1, 2, 0))
    lab.with_suffix(".places.yaml").write_text(f"places:\n  Desk: [3, 3]\n  Sofa: [{x}, 2.2]")
    with pytest.raises(UserError, match=rf"lab.places.yaml: 'Sofa' at \({x}, 2.2\) is {cause}"):
        read_building(lab)


def test_a_mask_that_is_missing_or_empty_is_not_passed_over(lab, caplog):
    mask = lab.with_suffix(".keepout.yaml")
    save(mask, [[150]])
    read_building(lab)
    assert "forbids no floor" in caplog.text
    mask.unlink()
    mask.symlink_to("moved.yaml")
    with pytest.raises(UserError, match="no such file"):
        read_building(lab)


@pytest.mark.parametrize("name", [*bundled_worlds(), "flat:0"])
def test_a_world_s_map_has_a_route_to_each_of_its_places(name):
    world = load_world(name)
    building = building_of(world)
    roadmap = Roadmap(building.grid, building.keep_out, 0.385)
    assert len(building.places) > 2
    for goal in building.places.values():
        route = roadmap.route(complex(*world.start.point), complex(*goal.point))
        assert shapely.distance(world.occupied, shapely.points(route.real, route.imag)).min() > 0.33


def test_the_apartment_s_places_lie_in_the_rooms_of_their_names():
    world = load_world("apartment")
    places = building_of(world).places
    assert len(places) == 6
    for name, goal in places.items():
        assert world.place(name.lower().replace(" ", "_")).outline.contains(shapely.Point(goal.point))


def test_table_tops_are_masked_and_a_building_reads_back_from_its_files(tmp_path):
    world = load_world("flat:1")
    building = building_of(world)
    tops = [body.outline.centroid for body in world.obstacles if body.heights[0] > 0.5]
    objections = {building.objection_to((top.x, top.y)) for top in tops}
    assert "is in a keep-out zone" in objections
    assert None not in objections

    write_building(building, tmp_path / "flat.yaml")
    again = read_building(tmp_path / "flat.yaml")
    assert (again.places, again.grid.origin) == (building.places, building.grid.origin)
    assert np.array_equal(again.grid.cells, building.grid.cells)
    assert np.array_equal(again.keep_out.cells, building.keep_out.cells)
