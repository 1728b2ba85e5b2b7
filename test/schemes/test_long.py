import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.base import Observation
from neurochair.schemes.long import BUTTONS, Long, LongSettings
from neurochair.sim.closed_loop import run_once
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.task import Task
from neurochair.sim.world import load_world

FASTER, DECOY = BUTTONS[:2]
IDLE = ("", "")


def predict(kind, time, classes, said):
    """A name in brackets is the likeliest class, but no command."""
    likeliest = said.strip("()") or "rest"
    shares = {name: float(name == likeliest) for name in ("rest", *classes)}
    return Prediction(kind, time, shares, "" if said.startswith("(") else said)


def play(ticks, scheme=None, *, hybrid=True):
    """The actions for ticks of (imagery, P300), and the pose of a chair that obeys them."""
    scheme, pose, actions = scheme or Long(), Pose(), []
    for tick, (imagery, p300) in enumerate(ticks):
        predictions = {
            "mi": predict("mi", tick / 10, ("left", "right", "feet"), imagery),
            "p300": predict("p300", tick / 10, ("feet", FASTER) if hybrid else BUTTONS, p300),
        }
        actions.append(scheme.step(Observation(tick / 10, predictions, pose)))
        pose = pose.advance(actions[-1].velocity, 0.1)
    return actions, pose


def speeds(ticks, **options):
    return [action.velocity.linear for action in play(ticks, **options)[0]]


def test_the_chair_stands_until_the_first_command_and_then_keeps_its_speed():
    assert speeds([IDLE, ("", FASTER), IDLE, ("", "feet"), IDLE]) == [0, 0.3, 0.3, 0.1, 0.1]
    assert speeds([IDLE, ("left", ""), IDLE]) == [0, 0.1, 0.1]


@pytest.mark.parametrize(("hand", "step", "degrees"), [("left", 10, 30), ("right", 6, -18)])
def test_a_held_hand_turns_one_step_every_200_ms(hand, step, degrees):
    ticks = [(hand, ""), *[(f"({hand})", "")] * 5, *[IDLE] * 20]
    actions, pose = play(ticks, Long(LongSettings(turn_step=step)))
    assert [action.commands for action in actions[:7]] == [(hand,), (), (hand,), (), (hand,), (), ()]
    assert math.degrees(pose.yaw) == pytest.approx(degrees, abs=0.5)


def test_a_right_angle_takes_the_papers_two_and_a_half_seconds():
    assert math.degrees(play([("left", "")] * 25)[1].yaw) == pytest.approx(90, abs=1)


def test_a_hand_shuts_out_speed_commands_until_the_next_detection():
    assert speeds([("left", FASTER), ("(left)", FASTER), ("", FASTER)]) == [0.1, 0.1, 0.3]


@pytest.mark.parametrize(("hybrid", "speed"), [(True, 0.3), (False, 0.1)])
def test_the_imagery_models_feet_slow_only_beside_a_plain_p300_model(hybrid, speed):
    assert speeds([("", FASTER), ("feet", "")], hybrid=hybrid) == [0.3, speed]


def test_slowing_wins_over_the_button_and_other_buttons_do_nothing():
    assert speeds([("", DECOY), ("feet", FASTER), ("", DECOY)], hybrid=False) == [0, 0.1, 0.1]


def test_a_low_speed_above_the_high_one_is_refused():
    with pytest.raises(UserError, match="low_speed should be at most high_speed"):
        LongSettings.parse({"low_speed": 0.5}, "schemes.long")


@settings(derandomize=True, max_examples=50, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "left", "(left)", "right", "feet"]), st.sampled_from(["", "feet", FASTER])
        ),
        max_size=40,
    ),
    st.booleans(),
)
def test_speed_changes_only_with_a_command_and_a_reset_stands_the_chair(ticks, hybrid):
    scheme, speed = Long(), 0
    for action in play(ticks, scheme, hybrid=hybrid)[0]:
        turned = speed or 0.1
        results = {"accelerate": 0.3, "decelerate": 0.1, "left": turned, "right": turned}
        speed = results[action.commands[0]] if action.commands else speed
        assert action.velocity.linear == speed
        assert abs(action.velocity.angular) <= (scheme.settings.turn_rate if speed else 0)
        assert action.screen.flashing == BUTTONS
    scheme.reset()
    assert [action.velocity for action in play([("(left)", "")] * 3, scheme)[0]] == [STOP] * 3


def test_both_competition_routes_have_the_papers_length():
    world = load_world("competition")
    routes = Task.load(world).routes.values()
    ways = [[world.start.point, *(step.centre(world) for step in route.steps)] for route in routes]
    lengths = [sum(math.dist(*leg) for leg in pairwise(way)) for way in ways]
    assert lengths == pytest.approx([22.70, 22.70], abs=0.005)


def test_the_corridors_segments_have_the_papers_lengths():
    world = load_world("corridor")
    names = [*(f"fast_{n}" for n in range(1, 6)), *(f"slow_{n}" for n in range(1, 5))]
    lengths = [world.places[name].outline.area / 1.91 for name in names]
    assert lengths == pytest.approx([3.38, 5.90, 2.80, 5.70, 6.00, 4.93, 4.94, 4.92, 5.01], abs=0.01)


@pytest.mark.parametrize("world", ["competition", "corridor"])
def test_the_synthetic_pilot_finishes_at_both_speeds(world):
    outcome = run_once(Scenario(Options("long", world)), seed=0)
    assert outcome.success, outcome.ending
    assert 0 < outcome.slow_s < 0.9 * outcome.time_s
    assert outcome.wrong_speed_s < outcome.time_s / 3
