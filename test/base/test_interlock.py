import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.base.interlock import STATUS_TIMEOUT, Interlock, Publishers
from neurochair.base.joystick import Calibration


def armed(others=(), safety=("/safety",)):
    interlock = Interlock(lambda: Publishers(safety, others), required=True)
    interlock.hear_status(armed=True, now=0)
    interlock.hear_command(500)
    return interlock


def test_a_base_alone_obeys_anyone_until_it_has_heard_a_safety_node():
    interlock = Interlock(lambda: Publishers(["/safety"], ["/teleop"]), required=False)
    for sequence in (7, 1, 900, None):
        interlock.hear_command(sequence)
        assert interlock.permits(100)
        assert not interlock.trouble(100)
    interlock.hear_status(armed=False, now=100)
    assert not interlock.permits(100)
    assert not interlock.permits(1000)


@given(st.lists(st.tuples(st.floats(0, 3), st.none() | st.booleans())))
def test_a_required_interlock_permits_only_after_a_recent_armed_and_being_disarmed_is_no_trouble(events):
    interlock = Interlock(lambda: Publishers(["/safety"], []), required=True)
    now, said, said_at = 0.0, None, 0.0
    for sequence, (wait, state) in enumerate(events):
        now += wait
        interlock.hear_command(sequence)
        if state is not None:
            interlock.hear_status(armed=state, now=now)
            said, said_at = state, now
        recent = said is not None and now - said_at <= STATUS_TIMEOUT
        assert interlock.permits(now) == (recent and said)
        assert bool(interlock.trouble(now)) != recent


@pytest.mark.parametrize("sequence", [1, 500, 9000, None])
def test_one_foreign_command_is_named_and_holds_until_safety_has_left_the_armed_state(sequence):
    interlock = armed(["/teleop"])
    assert interlock.permits(0), "a publisher that is silent does no harm"
    interlock.hear_command(sequence)
    interlock.hear_status(armed=True, now=0)
    assert not interlock.permits(0)
    assert "/teleop" in interlock.trouble(0)
    interlock.hear_status(armed=False, now=0)
    assert not interlock.trouble(0)


def test_lost_commands_are_no_intrusion_but_a_second_safety_node_is():
    interlock = armed()
    interlock.hear_command(900)
    assert interlock.permits(0)
    interlock.hear_command(501)
    assert not interlock.permits(0)
    assert "another safety node" in interlock.trouble(0)


def test_a_multiplexer_between_safety_and_the_base_is_refused():
    interlock = armed(["/twist_mux"], safety=[])
    assert not interlock.permits(0)
    assert "/twist_mux" in interlock.trouble(0)


def test_a_calibration_is_a_guess_until_a_value_differs():
    assert Calibration(travel=100).is_guess
    assert not Calibration(forward_speed=1.4).is_guess
