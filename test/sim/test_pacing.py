import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.geometry import STOP
from neurochair.safety.advice import advice_for
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import State, Supervisor
from neurochair.sim.pacing import PATIENCE, BacklogLimit, Pacer, PaceWatch


def test_the_world_waits_at_the_nearest_limit_until_that_moves_or_patience_ends():
    pacer = Pacer(set)
    assert pacer.limit(0, 0) == math.inf
    pacer.hear("safety", 1.2)
    pacer.hear("fusion", 1.25)
    assert pacer.limit(1.0, 100) == pacer.limit(1.2, 200) == 1.2
    pacer.hear("safety", 1.2)
    assert pacer.limit(1.2, 199 + PATIENCE) == 1.2
    assert pacer.limit(1.2, 201 + PATIENCE) == 1.25
    pacer.hear("safety", 1.22)
    assert pacer.limit(1.21, 300) == 1.22


def test_a_process_that_leaves_during_start_up_does_not_free_the_world():
    alive = {"1", "2"}
    pacer = Pacer(alive.copy)
    pacer.hear("safety", 1.2)
    alive.pop()
    assert pacer.limit(1.0, 1.0) == 1.2
    pacer.has_armed = True
    assert pacer.limit(1.2, 1.2) == 1.2


def test_a_node_that_has_ended_is_not_waited_for():
    alive = {"1", "2"}
    pacer = Pacer(alive.copy)
    pacer.has_armed = True
    pacer.hear("safety", 1.2)
    alive.pop()
    assert [pacer.limit(time, time) for time in (1.0, 1.3, 2.0, 3.0)] == [math.inf] * 4
    pacer.hear("safety", 3.2)
    assert pacer.limit(3.0, 3.0) == 3.2


@given(st.lists(st.floats(0, PATIENCE - 0.1), max_size=30), st.sampled_from([0.12, 0.25, 1]))
def test_no_stall_shorter_than_the_patience_is_a_fault_and_a_lost_input_still_is(stalls, timeout):
    safety, pacer = Supervisor(SafetySettings(timeout=timeout), ["EEG"]), Pacer(set)
    time = now = 0.0

    def let_pass(seconds):
        nonlocal time, now
        for _ in range(round(seconds / 0.025)):
            now += 0.025
            pacer.hear("safety", safety.safe_until(time))
            time = max(time, min(time + 0.025, pacer.limit(time, now)))
            safety.update(time, 0.025)

    for stall in [0, *stalls, 0]:
        safety.hear("EEG", time)
        safety.request(STOP, time)
        assert safety.status.state is not State.FAULT
        assert safety.arm(time) == ""
        heard = time
        let_pass(0.1 + stall)
        assert time - heard >= 0.1 - 1e-9, "the next tick can come"
    while safety.status.state is State.ARMED:
        let_pass(0.025)
    assert time - heard <= timeout + 0.026


def test_the_world_stays_near_the_eeg_that_has_been_decided_on():
    limit = BacklogLimit(0.25)
    assert limit.after(1000.0, 5.0) == pytest.approx(5.25)
    assert limit.after(1000.1, 5.25) == pytest.approx(5.35), "a late tick buys only its own 0.1 s"
    assert limit.after(990.0, 5.35) == pytest.approx(5.6), "the EEG's clock has started afresh"


def test_a_person_is_told_once_that_the_simulation_is_slow():
    watch = PaceWatch()
    assert not any(watch.check(0.95 * now, now) for now in range(30))
    told = [words for now in range(30, 60) if (words := watch.check(28.5 + (now - 30) / 2, now))]
    assert len(told) == 1
    assert "of real time" in told[0]


@pytest.mark.parametrize(
    ("reason", "words"),
    [
        ("No EEG for 0.25 s.", "ended or hung"),
        ("The driver clenched their jaw.", "decoders.clench.level"),
        ("Bad EEG on C3.", "electrode"),
        ("No beam from laser has come back", "lidar guard"),
        ("Odometry is not a number.", "Faults"),
    ],
)
def test_every_fault_has_advice(reason, words):
    assert words in advice_for(reason)
