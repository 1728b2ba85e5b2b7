import math
from itertools import product

import pytest

from neurochair.core.geometry import STOP, Pose
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.base import Observation
from neurochair.schemes.tanaka import CHOOSING, Tanaka
from neurochair.sim.referee import Referee
from neurochair.sim.simulator import Simulator
from neurochair.sim.task import Task
from neurochair.sim.world import load_world


def seen(time, command, pose):
    return Observation(time, {"mi": Prediction("mi", time, {}, command)}, pose)


def play(world, seed, decisions):
    scheme, chair, referee = Tanaka(), Simulator(world), Referee(world, Task.load(world), seed)
    referee.begin(0)
    remaining = list(decisions)
    while not referee.ending:
        action = scheme.step(seen(chair.time, remaining[0] if remaining else "", chair.pose))
        if action.screen == CHOOSING:
            assert action.velocity == STOP
        del remaining[: len(action.commands)]
        chair.command(action.velocity)
        chair.step(0.1)
        referee.see(chair.time, chair.pose, chair.velocity)
    return referee.outcome()


@pytest.mark.parametrize(("seed", "side"), [(0, "left"), (1, "right")])
def test_three_right_decisions_before_two_wrong_ones_reach_the_goal(seed, side):
    world = load_world("grid")
    outcomes = {decisions: play(world, seed, decisions) for decisions in product(["left", "right"], repeat=4)}
    for decisions, outcome in outcomes.items():
        assert outcome.ending == ("reached the goal" if decisions.count(side) >= 3 else "went the wrong way")
    assert sum(outcome.success for outcome in outcomes.values()) / 16 == 0.3125  # the paper's chance level


@pytest.mark.parametrize(
    "spoil",
    [
        lambda pose, then: pose.seen_from(then),
        lambda pose, then: then,
        lambda pose, then: Pose(math.nan, math.nan, math.nan),
        lambda pose, then: Pose(-pose.x, -pose.y, pose.yaw),
    ],
    ids=["reset", "frozen", "NaN", "backwards"],
)
def test_a_move_is_bounded_whatever_odometry_says(spoil):
    scheme, chair, then, metres = Tanaka(), Simulator(load_world("field")), None, 0.0
    while chair.time < 40:
        then = then or (chair.pose if chair.pose.x > 0.4 else None)
        odometry = spoil(chair.pose, then) if then else chair.pose
        action = scheme.step(seen(chair.time, "" if metres else "left", odometry))
        chair.command(action.velocity)
        chair.step(0.1)
        metres += 0.1 * abs(chair.velocity.linear)
    assert (action.screen, action.velocity) == (CHOOSING, STOP)
    assert 0.4 < metres < 1.8


def test_a_command_from_before_the_prompt_and_any_other_class_are_ignored():
    scheme = Tanaka()
    steps = [(6.0, "left"), (9.9, "left"), (10.0, "left"), (11.4, "left"), (12.0, "feet"), (12.1, "right")]
    assert [scheme.step(seen(time, command, Pose())).commands for time, command in steps] == [
        (),
        (),
        (),
        (),
        (),
        ("right",),
    ]
