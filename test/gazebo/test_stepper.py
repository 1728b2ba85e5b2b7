import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.sim.gazebo import Stepper

STEP = 0.01


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30), st.floats(-0.1, 0.5) | st.just(math.inf))))
def test_a_target_is_never_past_the_limit_nor_one_that_the_world_may_have_reached(moments):
    stepper, world, seen, target = Stepper(STEP, 0.25), 0, 0, 0
    for steps, lag, lead in moments:
        world = min(world + steps, target)
        seen = max(seen, world - lag)
        limit = seen * STEP + lead
        if (asked := stepper.target(seen * STEP, limit)) is not None:
            assert target < round(asked / STEP)
            assert asked <= limit + 1e-6
            target = round(asked / STEP)
        elif seen == target:
            assert lead < STEP  # A world that stands is sent on, if it may go.


@pytest.mark.parametrize("time", [5.4, 0.0], ids=["play", "reset"])
def test_a_world_that_someone_else_moved_is_paused_and_then_goes_on(time):
    stepper = Stepper(STEP, 0.25)
    stepper.target(5.0, 5.2)
    assert stepper.target(5.0, 5.2) == pytest.approx(5.2)
    assert stepper.target(time, math.inf) == 0
    assert stepper.target(time, math.inf) == pytest.approx(time + 0.25)


def test_a_lost_request_is_made_again():
    stepper = Stepper(STEP, 0.25)
    assert [stepper.target(0, 0.2), stepper.target(0, 0.2)] == [pytest.approx(0.2), None]
    stepper.lost()
    assert stepper.target(0, 0.2) == pytest.approx(0.2)
