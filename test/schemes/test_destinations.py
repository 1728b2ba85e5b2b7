import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.schemes.base import Guidance
from neurochair.schemes.fusion import Fusion
from neurochair.sim.simulator import Simulator
from support.buildings import building, room
from support.destinations import PLACES, START, WALLS, WORLD, Seated, brake

FORWARD = Velocity(0.3, 0.0)


def is_still(actions):
    return all(action.velocity == STOP and action.goal is None for action in actions)


def under_way(place="Bed", **options):
    seated = Seated(**options)
    seated.set_off(place)
    assert not is_still(seated.wait(4))
    return seated


def test_it_offers_the_other_places_in_their_order_and_at_rest_never_moves():
    seated = Seated()
    assert seated.until("parked", seconds=2).pose == pytest.approx(START, abs=0.05)
    assert seated.labels == ["Desk", "Bed", "Sofa"]
    bed = seated.screen.choices[1]
    assert (bed.bearing, bed.distance) == pytest.approx((START.bearing_to((5, 0)), 6.02), abs=0.05)
    assert is_still(seated.wait(30))
    assert seated.commands == []


@pytest.mark.parametrize("name", ["stop", "no"])
def test_it_drives_to_the_chosen_place_whatever_that_is_called_and_says_so(name):
    seated = Seated({"Home": PLACES["Home"], name: PLACES["Desk"], "Sofa": PLACES["Sofa"]})
    seated.set_off(name)
    seated.until("parked")
    assert seated.commands == ["go", "stop"]
    assert seated.chair.pose.distance_to(PLACES["Desk"].point) < 0.3
    assert f"arrived: {name}." in seated.screen.prompt
    assert seated.labels == ["Home", "Sofa"]


def test_after_the_brake_it_offers_to_go_on_or_elsewhere():
    seated = under_way()
    assert seated.until("choosing", brake, seconds=4).commands == ("brake",)
    assert seated.labels == ["Go on to Bed", "Another place"]
    go_on, another, _ = seated.screen.choices
    prior = 0.9 * 0.9 + 0.1 / 3  # The dialogue spreads a tenth evenly over the three places.
    assert go_on.belief / (go_on.belief + another.belief) == pytest.approx(prior, abs=0.01)
    assert seated.set_off("Sofa").screen.choices[0].name == "place/Sofa"


def test_a_question_keeps_its_words_unless_an_artefact_persists():
    seated = Seated()
    question = seated.until("parked", seconds=2).screen
    seated.artefact = "muscle"
    assert {action.screen for action in seated.wait(4.5)} == {question}
    assert "muscle" in seated.wait(1)[-1].screen.prompt


def test_a_driver_who_stays_after_a_halt_gets_the_usual_offer():
    seated = under_way()
    seated.artefact = "muscle"
    seated.until("choosing", seconds=5)
    seated.artefact = ""
    assert seated.labels[0] == "Go on to Bed"
    assert is_still(seated.wait(20))
    assert (seated.commands, seated.screen.state) == (["go", "artefact", "stop"], "parked")
    assert "Bed" in seated.labels


def test_a_place_with_no_way_to_it_is_said_to_be_blocked():
    seated = Seated(keep_out=zone(2.5, -3, 1, 6))
    seated.set_off("Bed")
    assert seated.until("choosing", seconds=2).commands == ("blocked",)
    assert "The way to Bed is blocked. The map shows no way" in seated.screen.prompt
    assert seated.labels == ["Go on to Bed", "Another place"]


def test_it_goes_round_furniture_that_the_map_lacks():
    seated = Seated(world=building([*WALLS, shapely.box(0.6, -0.4, 1.2, 0.6)], START))
    seated.set_off("Bed")
    seated.until("parked")
    assert seated.chair.pose.distance_to(PLACES["Bed"].point) < 0.3


def test_when_lost_it_stops_and_once_found_it_asks_before_it_moves():
    seated = under_way()
    own, seated.chair = seated.chair, Simulator(building([room(-1.5, -1, 1.5, 1)]))
    seated.odom, odom = seated.odom.compose(own.odometry), seated.odom
    lost = seated.until("lost", seconds=1)
    assert (lost.commands, lost.pose) == (("lost",), None)
    assert "set its pose" in lost.screen.prompt
    assert is_still([lost, *seated.wait(3)])
    seated.chair, seated.odom = own, odom
    seated.tick(initial_pose=own.pose)
    seated.until("choosing", seconds=10)
    assert seated.labels[0] == "Go on to Bed"
    assert is_still(seated.wait(3))
    assert seated.commands == ["go", "lost"]


def test_a_pose_from_tf_replaces_its_own_and_a_stale_one_means_lost():
    seated = Seated()
    seated.guidance = Guidance(pose=Pose(1, 0, 0), pose_age=0.9)
    assert seated.until("parked").pose == Pose(1, 0, 0)
    assert seated.labels == ["Bed", "Home", "Sofa"]
    assert seated.tick(pose_age=1.1).commands == ("lost",)
    assert "AMCL" in seated.screen.prompt
    assert {action.screen.state for action in seated.wait(2)} == {"lost"}
    seated.until("parked", seconds=1)


@pytest.mark.parametrize("pose", [None, Pose(math.nan, 0, 0), Pose(0, 0.5, 0.2), Pose(-1, 0.5, 1)])
def test_a_pose_from_tf_that_vanishes_or_jumps_means_lost(pose):
    seated = Seated()
    seated.guidance = Guidance(pose=START)
    seated.until("parked")
    assert seated.tick(pose=pose).commands == ("lost",)


def test_a_disarmed_chair_is_followed_as_it_is_pushed_and_its_place_can_be_named():
    seated = under_way()
    seated.fusion.arm(False)
    for _ in range(30):
        action = seated.tick()
        seated.chair.command(Velocity(0.3, 0.6))
        seated.chair.step(0.1)
        assert is_still([action])
    assert seated.wait(1)[-1].pose == pytest.approx(seated.chair.pose, abs=0.05)
    name, goal, _ = seated.tick(add_place=" Window ").new_place
    assert name == "Window"
    assert (*goal.point, goal.heading) == pytest.approx(seated.chair.pose, abs=0.05)
    seated.fusion.arm(True, seed=1)
    assert seated.tick().screen.state == "parked"
    assert seated.labels == list(PLACES)
    assert list(seated.scheme.building.places) == [*PLACES, "Window"]
    assert "Window" not in PLACES


@pytest.mark.parametrize(
    ("name", "why"), [("", "is no name"), ("a\nb", "is no name"), ("BED", "already"), ("Hall", "at 'Home'")]
)
def test_a_place_that_cannot_be_added_is_refused_with_the_reason(name, why):
    seated = Seated()
    seated.until("parked")
    assert why in seated.tick(add_place=name).new_place.refusal
    assert seated.scheme.building.places == PLACES


def test_no_place_is_added_while_lost_or_under_way():
    assert "does not know" in Seated().tick(add_place="Hall", pose=START, pose_age=9).new_place.refusal
    assert "under way" in under_way().tick(add_place="Hall").new_place.refusal


def slide(seated, to):
    """As TF would tell of a chair that is pushed."""
    for pose in np.linspace(seated.guidance.pose, to, 10).tolist():
        seated.guidance = replace(seated.guidance, pose=Pose(*pose))
        seated.tick()


def test_a_new_place_joins_the_offer_only_with_a_new_question():
    seated = Seated({"Desk": PLACES["Desk"]})
    seated.guidance = Guidance(pose=START)
    seated.until("parked")
    seated.tick(add_place="Home")
    slide(seated, Pose(-2, -1, 0))
    seated.wait(8)
    assert seated.labels == ["Desk", "Home"]
    screens = {action.screen for action in seated.actions}
    assert len(screens) == len({screen.question for screen in screens})
    assert all(screen.reading >= 1.5 for screen in screens)


@pytest.mark.parametrize("places", [{}, {"Home": PLACES["Home"]}])
def test_with_nowhere_to_go_it_says_so_until_there_is_somewhere(places):
    seated = Seated(places)
    seated.guidance = Guidance(pose=START)
    assert is_still(seated.wait(5, lambda _: "13Hz"))
    assert (seated.screen.question, seated.labels) == (0, [])
    assert "no place to go to" in seated.screen.prompt
    seated.tick(add_place="Home")
    slide(seated, Pose(-2, -1, 0))
    assert seated.labels == ["Home"]


def test_without_a_map_it_is_refused():
    with pytest.raises(UserError, match="needs a map"):
        Fusion(make_scheme("destinations", Config()))


def zone(west, south, width, height):
    cells = np.full((round(height * 10), round(width * 10)), OCCUPIED, np.int8)
    return OccupancyMap(cells, 0.1, Pose(west, south))


def with_nav2(**options):
    """Nav2 has been asking for a velocity all along, and still tells of an earlier goal's success."""
    seated = Seated(navigator="nav2", **options)
    seated.guidance = Guidance(velocity=FORWARD, status="succeeded")
    assert seated.set_off("Bed").goal == PLACES["Bed"]
    assert is_still(seated.actions[:-1])
    assert seated.actions[-1].velocity == STOP
    seated.guidance = Guidance(velocity=FORWARD, status="active")
    return seated


def test_only_a_fresh_velocity_for_this_goal_is_passed_on_from_nav2():
    seated = with_nav2()
    assert seated.tick(velocity_age=0.2).velocity == STOP  # older than the goal
    assert {action.velocity for action in seated.wait(1)} == {FORWARD}
    for unfit in ({"velocity_age": 0.4}, {"status": ""}, {"velocity": Velocity(math.nan, 0)}):
        action = seated.tick(**unfit)
        assert (action.velocity, action.goal) == (STOP, PLACES["Bed"])


def braking(seated):
    seated.until("choosing", brake, seconds=6)


def an_artefact_while_nav2_waits(seated):
    seated.artefact, seated.guidance = "muscle", Guidance(velocity=STOP, status="active")
    seated.until("choosing", seconds=5)


def silence(seated):
    seated.guidance = Guidance()
    assert "Nav2 does not answer" in seated.until("choosing", seconds=16).screen.prompt


@pytest.mark.parametrize(
    ("event", "commands"),
    [
        (braking, ["brake"]),
        (an_artefact_while_nav2_waits, ["artefact"]),
        (silence, ["blocked"]),
        (lambda seated: seated.tick(pose=START, pose_age=2), ["lost"]),
        (lambda seated: seated.fusion.arm(False), []),
        (lambda seated: seated.tick(status="failed"), ["blocked"]),
        (lambda seated: seated.tick(status="succeeded"), ["blocked"]),  # It is nowhere near.
    ],
)
def test_the_goal_is_withdrawn_from_nav2_at_any_stop(event, commands):
    seated = with_nav2()
    event(seated)
    seated.guidance = Guidance(velocity=FORWARD, status="active")
    assert is_still(seated.wait(1))
    assert seated.commands == ["go", *commands]


def test_nav2_arrives_when_it_says_so_at_the_place():
    seated = with_nav2(places={"Bed": PLACES["Bed"]}, world=replace(WORLD, start=Pose(4.2, 0, 0)))
    seated.wait(2)
    action = seated.tick(status="succeeded")
    assert (action.commands, action.goal) == (("stop",), None)


def test_nav2_is_not_let_into_a_keep_out_zone():
    seated = with_nav2(keep_out=zone(1, -3, 1, 6))
    assert "keep-out" in seated.until("choosing", seconds=10).screen.prompt
    seated.wait(1)
    assert WORLD.chair.outline(seated.chair.pose).bounds[2] < 1
