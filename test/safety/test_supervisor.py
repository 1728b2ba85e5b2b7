import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Velocity
from neurochair.safety.clocks import ClockWatch
from neurochair.safety.limits import SafetySettings, limit
from neurochair.safety.supervisor import State, Supervisor

LIMITS = SafetySettings()
FORWARD = Velocity(0.3, 0)
STEP = 0.05


class Bench:
    def __init__(self, **options):
        self.safety, self.now = Supervisor(LIMITS, ["EEG", "predictions"], **options), 0.0

    def run(self, seconds, alive=("EEG", "predictions"), request=FORWARD):
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            for name in alive:
                self.safety.hear(name, self.now)
            if request:
                self.safety.request(request, self.now)
            self.safety.update(self.now, STEP)
        return self.safety.status


@pytest.fixture
def driving():
    bench = Bench(arm_on_start=True)
    assert bench.run(3).velocity == FORWARD
    return bench


def test_the_chair_stays_still_until_it_is_armed():
    bench = Bench()
    assert bench.run(5).velocity == STOP
    assert bench.safety.arm(bench.now) == ""
    assert bench.run(1).velocity == FORWARD


def test_arming_is_refused_while_an_input_is_silent():
    bench = Bench()
    bench.run(1, alive=["predictions"])
    assert bench.safety.arm(bench.now) == "No EEG."


def test_a_fault_names_the_first_silent_input_and_outlasts_its_cause(driving):
    driving.run(0.1, alive=["EEG"], request=None)
    assert driving.run(1, alive=(), request=None) == (State.FAULT, "No EEG for 0.25 s.", STOP)
    assert driving.run(5) == (State.FAULT, "No EEG for 0.25 s.", STOP)


def test_a_request_from_before_arming_is_not_carried_out(driving):
    driving.safety.disarm()
    driving.run(1)
    driving.safety.arm(driving.now)
    assert driving.run(0.2, request=None) == (State.ARMED, "", STOP)


def test_messages_that_queued_up_during_a_freeze_do_not_hide_it(driving):
    driving.now += 2
    assert driving.run(STEP).state is State.FAULT


@pytest.mark.parametrize("request_", [Velocity(math.nan, 0), Velocity(0, math.inf)])
def test_a_request_that_is_no_number_is_a_fault(driving, request_):
    assert driving.run(STEP, request=request_) == (State.FAULT, "A velocity request was not a number.", STOP)


@pytest.mark.parametrize("timeout", [0, -1, 60, math.inf, math.nan])
def test_the_timeout_cannot_be_switched_off(timeout):
    with pytest.raises(UserError, match="timeout"):
        SafetySettings.parse({"timeout": timeout}, "safety")


@given(st.lists(st.builds(Velocity, st.floats(-1e6, 1e6), st.floats(-1e6, 1e6)), max_size=60))
def test_no_sequence_of_requests_breaks_a_limit(requests):
    previous = STOP
    for request in requests:
        for _ in range(8):
            allowed = limit(request, previous, STEP, LIMITS)
            assert -LIMITS.max_reverse_speed - 1e-9 <= allowed.linear <= LIMITS.max_speed + 1e-9
            assert abs(allowed.angular) <= LIMITS.max_turn_rate + 1e-9
            assert abs(allowed.linear) - abs(previous.linear) <= LIMITS.max_acceleration * STEP + 1e-9
            assert abs(allowed.angular) - abs(previous.angular) <= LIMITS.max_turn_acceleration * STEP + 1e-9
            previous = allowed


def test_a_fast_arc_is_slowed_but_keeps_its_radius():
    assert limit(Velocity(0.8, 0.8), Velocity(0.4, 0.4), STEP, LIMITS) == pytest.approx((0.4, 0.4))


def test_a_complaint_is_a_fault_and_bars_arming_while_it_lasts(driving):
    driving.safety.hear("predictions", driving.now, "Bad EEG on C3.")
    assert driving.safety.status == (State.FAULT, "Bad EEG on C3.", STOP)
    assert driving.safety.arm(driving.now) == "Bad EEG on C3."
    assert driving.run(1).state is State.FAULT
    assert driving.safety.arm(driving.now) == ""


def test_an_emergency_stop_takes_a_release_and_then_arming(driving):
    driving.safety.emergency_stop("Pressed.")
    driving.safety.disarm()
    assert "not been released" in driving.safety.arm(driving.now)
    assert driving.run(2) == (State.EMERGENCY_STOP, "Pressed.", STOP)
    driving.safety.release()
    assert driving.run(2).state is State.DISARMED
    driving.safety.arm(driving.now)
    assert driving.run(1).velocity == FORWARD


EVENTS = {
    "all is well": lambda bench: bench.run(0.5),
    "silence": lambda bench: bench.run(0.3, alive=["EEG"]),
    "complaint": lambda bench: bench.safety.hear("EEG", bench.now, "Bad."),
    "emergency": lambda bench: bench.safety.emergency_stop("Pressed."),
    "release": lambda bench: bench.safety.release(),
    "disarm": lambda bench: bench.safety.disarm(),
    "arm": lambda bench: bench.safety.arm(bench.now),
}


@settings(max_examples=200)
@given(st.lists(st.sampled_from(list(EVENTS)), max_size=30))
def test_no_order_of_events_moves_the_chair_after_a_stop_without_arming(events):
    bench, armed, latched = Bench(arm_on_start=True), True, False
    bench.run(2)
    for event in events:
        EVENTS[event](bench)
        latched = event == "emergency" or (latched and event != "release")
        armed = (armed or (event == "arm" and not latched)) and event in {"arm", "all is well", "release"}
        status = bench.safety.update(bench.now, STEP)
        assert armed or (status.state is not State.ARMED and status.velocity == STOP)
        assert status.state is State.ARMED or status.reason


@pytest.mark.parametrize(
    ("simulated", "readings", "complaint"),
    [
        (False, [100, 100.1, 100.2, 100.3], ""),
        (False, [100, 100.1, 100.2, 95.3], "The wall clock was stepped by -5.0 s."),
        (False, [100, 100.1, 100.2, 101.3], "The wall clock was stepped by +1.0 s."),
        (True, [0, 5, 5, 5.01], ""),
        (True, [5, 5, 5, 5], "Simulated time stands still."),
        (True, [5, 6, 7, 0], "Simulated time went back."),
    ],
)
def test_a_clock_that_jumps_or_halts_is_noticed(simulated, readings, complaint):
    watch = ClockWatch(0.25, simulated=simulated)
    assert [watch.check(tick / 10, reading) for tick, reading in enumerate(readings)] == [
        "",
        "",
        "",
        complaint,
    ]
