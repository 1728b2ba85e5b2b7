"""The report's account of the selection dialogue, and of a drive on a map."""

import numpy as np
from neurochair_msgs import msg

from neurochair.bags.bag import Bag
from neurochair.bags.building_notes import describe_building
from neurochair.bags.topics import TOPICS
from neurochair.bags.writer import BagWriter
from neurochair.core.geometry import STOP, Pose
from neurochair.evaluation.report.building import building_in
from neurochair.evaluation.report.page import write_report
from neurochair.evaluation.report.paths import draw_located
from neurochair.evaluation.report.questions import Tile, turns_of
from neurochair.evaluation.report.run import Run
from neurochair.navigation.building import Building
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair.navigation.places import Goal
from neurochair.schemes.base import Choice, Screen
from neurochair_nodes import convert
from neurochair_nodes.run_metadata import to_note
from support.bags import RELEASED, serialized

START = 1_700_000_000.0
NAME = "<b>$x^$ Hall"


def write_bag(folder, messages):
    bag = BagWriter(folder)
    for topic in {topic for topic, _, _ in messages}:
        bag.add_topic(f"/{topic}", TOPICS[topic].type)
    standing = [("odom", t, convert.to_odometry(Pose(), STOP, convert.to_stamp(START + t))) for t in (0, 20)]
    bag.add_topic("/odom", TOPICS["odom"].type)
    for topic, time, message in sorted([*messages, *standing], key=lambda entry: entry[1]):
        bag.write(f"/{topic}", serialized(topic, message), round((START + time) * 1e9))
    bag.close()
    return folder


def test_each_question_has_its_time_tiles_and_the_reason_that_the_next_screen_gives(tmp_path):
    row = (Choice("a", NAME, "13Hz", belief=0.25, slot=2), Choice("g", "Others", "17Hz", slot=4))
    first = {"choices": row, "grouped": (Choice("b", "Desk", "17Hz", group="g"),), "question": 1}
    screens = {
        1: Screen("settling", "Relax."),
        2: Screen("parked", "Where to?", **first),
        3: Screen("parked", "Stopped, because of the EEG.", **first),
        6: Screen(
            "choosing", choices=(Choice("a", "Yes", "left", slot=1),), question=2, reason="Heard 13Hz."
        ),
        9: Screen("moving", "On the way.", reason="Chose it."),
    }
    folder = write_bag(
        tmp_path / "run",
        [("screen", t, convert.to_screen(screen, START + t)) for t, screen in screens.items()],
    )
    (chapter,) = write_report([folder], tmp_path / "run.html")

    told = [(turn.number, round(turn.start), round(turn.end), turn.outcome) for turn in chapter.turns]
    assert told == [(1, 2, 6, "Heard 13Hz."), (2, 6, 9, "Chose it."), (0, 9, 20, "")]
    tiles = [[], [Tile(NAME, "13 Hz", 0.25, [])], [], [Tile("Others", "17 Hz", 0, ["Desk"])], [], []]
    assert chapter.turns[0].tiles == tiles
    page = (tmp_path / "run.html").read_text()
    assert all(words in page for words in ("&lt;b&gt;$x^$ Hall", "left hand", "25%", "Chose it."))
    assert NAME not in page


def test_the_screens_of_the_first_release_are_read_and_ask_nothing():
    with Bag(RELEASED) as bag:
        run = Run(bag)
        assert (bool(run.screens), turns_of(run), bag.warnings) == (True, [], [])


def test_the_path_on_the_map_is_the_localised_one_without_its_leaps(tmp_path):
    grid = OccupancyMap(np.zeros((40, 60), np.int8), 0.1, Pose(10, 20))
    notes = describe_building(Building(grid, None, {NAME: Goal((14.0, 22.0))}))
    ticks = [
        msg.Tick(header=convert.header(START), map_pose=[x, 22.0, 0.0]) for x in (11.0, 11.25, 13.75, 14.0)
    ]
    messages = [("notes", 0, to_note(*note)) for note in notes]
    folder = write_bag(tmp_path / "run", messages + [("ticks", *entry) for entry in enumerate(ticks, 1)])

    (chapter,) = write_report([folder], tmp_path / "run.html")
    assert ("map" in chapter.pictures, "path" in chapter.pictures) == (True, False)
    with Bag(folder) as bag:
        (axes,) = draw_located(Run(bag), building_in(bag), []).axes
    assert [text.get_text() for text in axes.texts] == [NAME]
    assert [segment[:, 0].tolist() for segment in axes.collections[0].get_segments()][:2] == [
        [11, 11.25],
        [13.75, 14],
    ]
