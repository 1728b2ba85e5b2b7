from pathlib import Path

import numpy as np
import pytest
from rclpy.serialization import serialize_message

from neurochair.bags.bag import Bag
from neurochair.bags.building_notes import describe_building, unpack_building
from neurochair.bags.topics import TOPICS
from neurochair.bags.writer import BagWriter
from neurochair.core.geometry import Pose
from neurochair.navigation.building import Building, read_building
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair.navigation.places import Goal
from neurochair_nodes.run_metadata import to_note

NAMES = ["no", "1", "010", "Café: #1", "'quoted'", "“curly”", "🍳", "long " * 19 + "name"]


def bag_of(folder: Path, building: Building) -> Bag:
    writer = BagWriter(folder)
    writer.add_topic("/notes", TOPICS["notes"].type)
    for note in describe_building(building):
        writer.write("/notes", serialize_message(to_note(*note)), 1)
    writer.close()
    return Bag(folder)


@pytest.mark.parametrize("free_up_to", [0, 19, 29, 100])
def test_a_building_comes_back_from_a_bag_to_the_last_bit(tmp_path, free_up_to):
    random = np.random.default_rng(free_up_to)
    cells = random.integers(-1, 101, (2, 40, 30), np.int8)
    cells[:, 5, 5], cells[1, 0, 0] = 0, 100
    origin = Pose(*random.uniform(-3, 3, 3).tolist())
    grid, mask = (OccupancyMap(each, 1 / 30, origin, free_up_to) for each in cells)
    point = origin.compose(Pose(5.5 / 30, 5.5 / 30)).point
    places = {name: Goal(point, [None, 1e-5][n % 2]) for n, name in enumerate(NAMES)}
    masked = bool(free_up_to)
    building = Building(grid, mask if masked else None, places, origin if masked else None)

    with bag_of(tmp_path / "bag", building) as bag:
        read = read_building(unpack_building(bag))
    assert (list(read.places.items()), read.start) == (list(places.items()), building.start)
    assert bool(read.keep_out) == masked
    for given, back in [(grid, read.grid), *[(mask, read.keep_out)] * masked]:
        assert (back.cells == given.cells).all()
        assert (back.resolution, back.origin, back.free_up_to) == (1 / 30, origin, free_up_to)


def test_a_released_bag_has_no_building(released):
    assert unpack_building(released) is None
