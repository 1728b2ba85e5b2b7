import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.decoders.streaming import Prediction
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import ModelSet
from neurochair.schemes.base import Observation
from neurochair.schemes.huang import Huang
from neurochair.sim.closed_loop import run_once
from neurochair.sim.referee import Referee
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.simulator import Simulator
from neurochair.sim.task import Task
from neurochair.sim.world import load_world

RUN, LEFT, RIGHT = Velocity(0.4, 0), Velocity(0, math.tau / 27), Velocity(0, -math.tau / 27)
CUED, UNCUED = ("rest", "go", "left", "right"), ("rest", "feet", "left", "right")


def tell(scheme, time, command, classes=CUED):
    prediction = Prediction("mi", time, dict.fromkeys(classes, 0.25), command)
    return scheme.step(Observation(time, {"mi": prediction}, Pose()))


def velocities(commands, interval=6, classes=CUED):
    scheme = Huang()
    return [tell(scheme, interval * i, command, classes).velocity for i, command in enumerate(commands)]


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        (["", "go", "", "go", ""], [STOP, RUN, RUN, STOP, STOP]),
        (["left", "", "go"], [LEFT, LEFT, RUN]),
        (["right", "", "go"], [RIGHT, RIGHT, RUN]),
        (["go", "left", "go", "right"], [RUN, LEFT, RUN, RIGHT]),
        (["left", "right", "left"], [LEFT, LEFT, LEFT]),
    ],
)
def test_commands_change_the_state_as_the_papers_table_says(commands, expected):
    assert velocities(commands) == expected


def test_feet_stand_in_for_go_only_with_a_decoder_that_has_no_go():
    assert velocities(["feet"], classes=UNCUED) == [RUN]
    assert velocities(["feet"], classes=(*CUED, "feet")) == [STOP]
    assert ModelSet("huang", ["synthetic:mi"], Config()).needs == {"mi": ("feet", "left", "right")}
    assert ModelSet("huang", ["synthetic:huang"], Config()).needs == {"mi": ("go", "left", "right")}


def test_a_go_that_is_held_ends_in_a_stop_and_never_undoes_it():
    assert velocities(["feet"] * 6, interval=3, classes=UNCUED) == [RUN, RUN, STOP, STOP, STOP, STOP]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.floats(0.1, 7), st.sampled_from(["", "feet", *CUED]))))
def test_motion_changes_only_with_a_reported_command_and_a_reset_stops_it(script):
    scheme, time, velocity = Huang(), 0.0, STOP
    for seconds, command in script:
        time += seconds
        action = tell(scheme, time, command)
        assert action.screen.cueing
        assert action.velocity in {STOP, RUN, LEFT, RIGHT}
        assert action.commands == ((command,) if action.velocity != velocity else ())
        velocity = action.velocity
    scheme.reset()
    assert tell(scheme, time + 6, "").velocity == STOP


@pytest.mark.parametrize(
    ("seed", "ending"), [(0, "reached the goal"), (1, "collided"), (2, "collided"), (3, "collided")]
)
def test_running_straight_on_hits_the_target_ahead_or_fails_at_the_edge(seed, ending):
    world = load_world("field")
    chair, referee = Simulator(world), Referee(world, Task.load(world), seed)
    referee.begin(0)
    while not referee.ending:
        chair.command(RUN)
        chair.step(0.1)
        referee.feel(chair.contacts)
        referee.see(chair.time, chair.pose, chair.velocity)
    assert referee.ending == ending


def test_the_synthetic_pilot_hits_the_target_behind():
    outcome = run_once(Scenario(Options("huang", "field")), seed=3)
    assert (outcome.route, outcome.ending) == ("behind", "reached the goal")
