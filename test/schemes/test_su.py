import math

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Pose, wrap
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.base import Observation
from neurochair.schemes.su import BUTTONS, Su, SuSettings
from neurochair.sim.closed_loop import run_once
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.world import load_world

ROOMS = ("hall", "kitchen", "dining_room", "bedroom", "bathroom", "study")


class Chair:
    """The scheme on wheels that do just as they are asked."""

    def __init__(self):
        self.scheme, self.pose, self.ticks = Su(), Pose(), 0

    def run(self, seconds, hand="", button=""):
        """Both decoders command at every tick. Returns the commands that were taken."""
        commands = []
        for _ in range(round(10 * seconds)):
            self.ticks += 1
            time = self.ticks / 10
            predictions = {
                "mi": Prediction("mi", time, {"rest": 0.4, hand or "rest": 0.6}, hand),
                "p300": Prediction("p300", time, {}, button),
            }
            self.action = self.scheme.step(Observation(time, predictions, self.pose))
            self.pose = self.pose.advance(self.action.velocity, 0.1)
            commands += self.action.commands
        return commands

    def select(self, button):
        self.run(4.3)
        assert self.action.screen.flashing == BUTTONS
        return self.run(0.1, button=button)

    def faces(self, degrees):
        return abs(wrap(self.pose.yaw - math.radians(degrees))) < math.radians(0.6)


@pytest.fixture
def at_tv():
    chair = Chair()
    chair.run(12, "left")
    return chair


@pytest.mark.parametrize(("hand", "degrees"), [("left", 30), ("right", -30)])
def test_imagery_turns_seven_and_a_half_degrees_each_second(hand, degrees):
    chair = Chair()
    assert chair.run(4, hand, button="1") == [hand] * 4
    assert chair.faces(degrees)


@pytest.mark.parametrize(("hand", "turns", "device"), [("left", 12, "tv"), ("right", 24, "stereo")])
def test_facing_a_device_opens_its_panel_and_ends_the_turning(hand, turns, device):
    chair = Chair()
    assert chair.run(40, hand) == [hand] * turns
    assert (chair.action.screen.state, chair.action.screen.flash_interval) == (device, 0.2)
    assert chair.select("2") == [f"{device}/2"]


def test_a_selection_counts_only_while_the_buttons_flash(at_tv):
    assert at_tv.run(1, button="1") == []
    assert at_tv.select("1") == ["tv/1"]
    assert at_tv.run(4, button="1") == []


def test_after_quit_the_panel_stays_shut_until_the_chair_has_faced_away(at_tv):
    assert at_tv.select("quit") == ["tv/quit"]
    assert at_tv.run(10) == []
    assert at_tv.action.screen.state == "navigating"
    assert at_tv.run(1, "left") + at_tv.run(1, "right") == ["left", "right"]
    assert at_tv.action.screen.state == "tv"


def test_the_sixth_selection_closes_the_panel(at_tv):
    assert [at_tv.select("stop") for _ in range(6)] == [["tv/stop"]] * 6
    at_tv.run(5)
    assert at_tv.action.screen.state == "navigating"


efforts = st.tuples(
    st.sampled_from([0.1, 1, 5, 13]),
    st.sampled_from(["", "left", "right", "feet"]),
    st.sampled_from(["", "unknown", *BUTTONS]),
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(efforts, max_size=10))
def test_the_chair_only_turns_never_with_a_panel_open_and_stands_after_a_reset(script):
    chair = Chair()
    for seconds, hand, button in script:
        for _ in range(round(10 * seconds)):
            commands = chair.run(0.1, hand, button)
            assert chair.action.velocity.linear == 0
            if (state := chair.action.screen.state) in {"tv", "stereo"}:
                assert chair.action.velocity == STOP
                assert chair.faces(90 if state == "tv" else 180)
                assert commands in ([], [f"{state}/{button}"])
    chair.scheme.reset()
    before = chair.pose
    assert chair.run(3) == []
    assert chair.pose == before


def test_the_devices_stand_at_the_bearings_that_the_scheme_assumes():
    world, assumed = load_world("apartment"), SuSettings()
    assert world.start.point == world.places["living_room"].pose.point
    for name, degrees in {
        "tv": assumed.tv_bearing,
        "stereo": assumed.stereo_bearing,
        "start_view": 0,
    }.items():
        bearing = world.start.bearing_to(world.places[name].pose.point)
        assert wrap(bearing - math.radians(degrees)) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("room", ROOMS)
def test_the_chair_can_enter_each_room_and_turn_in_its_centre(room):
    world = load_world("apartment")
    solid = shapely.union_all([body.outline for body in world.obstacles])
    centre = shapely.Point(world.places[room].pose.point)
    passable = shapely.box(*world.bounds) - solid.buffer(0.67 / 2 + 0.1)
    (reachable,) = (part for part in shapely.get_parts(passable) if part.contains(shapely.Point(0, 0)))
    assert reachable.contains(centre)
    assert solid.distance(centre) > math.hypot(0.9, 0.67) / 2 + 0.2


def test_the_synthetic_pilot_chooses_a_channel_and_turns_back():
    outcome = run_once(Scenario(Options("su", "apartment")), seed=0)
    assert (outcome.route, outcome.ending) == ("tv_1", "reached the goal")
    assert max(pose.yaw for pose in outcome.path) > math.radians(85)
