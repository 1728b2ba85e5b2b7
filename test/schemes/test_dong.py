import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose
from neurochair.core.resources import share
from neurochair.decoders.streaming import Prediction
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.schemes.base import Observation
from neurochair.schemes.dong import Dong, DongSettings
from neurochair.sim.closed_loop import run_once
from neurochair.sim.scenario import Options, Scenario

FLICKERS = {"rest": "rest"} | DongSettings().flickers


def prediction(kind, time, name, commands):
    return Prediction(kind, time, {"rest": 0.1, name: 0.9}, name if commands and name != "rest" else "")


def play(decisions, ticks=15):
    """Each decision, such as `rest left`, is what both decoders hold for `ticks`. Gives actions and pose."""
    scheme, pose, actions = Dong(), Pose(), []
    for decision in decisions:
        gaze, _, hand = decision.partition(" ")
        for tick in range(ticks):
            time = len(actions) / 10
            said = {"ssvep": FLICKERS[gaze], "mi": hand or "rest"}
            predictions = {kind: prediction(kind, time, name, tick == 0) for kind, name in said.items()}
            actions.append(scheme.step(Observation(time, predictions, pose)))
            pose = pose.advance(actions[-1].velocity, 0.1)
    return actions, pose


def commands(decisions, ticks=15):
    return [command for action in play(decisions, ticks)[0] for command in action.commands]


def test_the_six_flickers_are_the_papers():
    names = ["start", "forward", "back", "lights", "horn", "stop"]
    assert commands(names) == names
    assert [FLICKERS[name] for name in names] == ["25Hz", "27Hz", "28Hz", "29Hz", "30Hz", "26Hz"]


@pytest.mark.parametrize(("gaze", "metres"), [("forward", 0.9), ("back", -0.45)])
def test_the_chair_travels_straight_and_only_while_the_gaze_lasts(gaze, metres):
    _, pose = play(["start left", f"{gaze} left", f"{gaze} right", "rest", "rest"])
    assert pose == pytest.approx((metres, 0, 0))


@pytest.mark.parametrize(("hand", "degrees"), [("left", 30), ("right", -30)])
def test_held_imagery_turns_a_step_every_interval_however_seldom_the_decoder_commands(hand, degrees):
    _, pose = play(["start", f"rest {hand}"], ticks=45)
    assert pose == pytest.approx((0, 0, math.radians(degrees)), abs=0.01)


def test_a_resting_driver_is_carried_nowhere_and_the_chair_switches_off():
    actions, pose = play(["start", *["rest left", "rest right"] * 10])
    assert pose.point == (0, 0)
    assert {(action.screen.state, action.velocity) for action in actions[220:]} == {("off", STOP)}


def test_a_held_gaze_toggles_the_lights_once_even_across_a_wrong_decision():
    assert commands(["lights"] * 5 + ["rest"] + ["lights"] * 5) == ["lights"]
    assert commands(["lights", "rest", "rest", "rest", "lights"]) == ["lights", "lights"]


def test_stop_does_not_wait_for_the_interval():
    assert commands(["start", "horn", "stop"], ticks=1) == ["start", "stop"]


def test_three_flickers_need_a_model_of_only_those():
    scheme = make_scheme("dong", Config.load(str(share("config", "dong_three_flickers.yaml"))))
    assert set(scheme.needs()["ssvep"]) == {"rest", "13Hz", "17Hz", "21Hz"}


def test_two_commands_cannot_share_a_flicker():
    with pytest.raises(UserError, match="stop and horn both flicker at 26Hz"):
        DongSettings.parse({"horn": 26}, "dong")


@given(
    st.lists(st.tuples(st.sampled_from(list(FLICKERS)), st.sampled_from(["rest", "left", "right"]))),
    st.integers(1, 20),
)
def test_the_chair_moves_only_between_start_and_stop_and_as_the_gate_allows(decisions, ticks):
    started, last = False, -math.inf
    for tick, action in enumerate(play(map(" ".join, decisions), ticks)[0]):
        gaze = decisions[tick // ticks][0]
        for command in action.commands:
            assert gaze == ("rest" if command in {"left", "right"} else command)
            assert command == "stop" or tick - last >= 15
            started, last = command == "start" or (started and command != "stop"), tick
        assert (started and gaze != "stop") or action.velocity == STOP
        assert not action.velocity.linear or gaze == ("forward" if action.velocity.linear > 0 else "back")


def test_the_synthetic_pilot_finishes_the_course():
    outcome = run_once(Scenario(Options("dong", "obstacles")), seed=0)
    assert outcome.ending == "reached the goal"
