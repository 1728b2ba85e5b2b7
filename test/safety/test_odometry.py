import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.navigation.dead_reckoning import DeadReckoning
from neurochair.safety.clocks import stamp_fault
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import ODOMETRY, State, Supervisor

STEP = 0.05


class Wheels:
    """A chair that does as it is told, `lag` steps late."""

    def __init__(self, lag=0):
        self.safety = Supervisor(SafetySettings(), [ODOMETRY], arm_on_start=True)
        self.pose, self.now, self._sent = Pose(), 0.0, [STOP] * lag
        self.run(STOP, 1.2)

    def run(self, velocity, seconds, odometry=lambda pose: pose, touching=False):
        for _ in range(round(seconds / STEP)):
            self.now += STEP
            self.safety.locate(odometry(self.pose), self.now, touching=touching)
            self.safety.request(velocity, self.now)
            self._sent.append(self.safety.update(self.now, STEP).velocity)
            self.pose = self.pose.advance(self._sent.pop(0), STEP)
        return self.safety.status


@pytest.mark.parametrize("velocity", [Velocity(0.3), Velocity(-0.2), Velocity(0, 0.6)])
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda pose, then: pose.seen_from(then), "jumped"),
        (lambda pose, then: then, "no progress"),
        (lambda pose, then: pose._replace(y=math.nan), "not a number"),
        (lambda pose, then: pose._replace(yaw=math.inf), "not a number"),
    ],
)
def test_bad_odometry_is_a_fault_before_the_chair_has_gone_far(velocity, spoil, reason):
    wheels = Wheels()
    assert wheels.run(velocity, 2).velocity == velocity
    then = wheels.pose
    status = wheels.run(velocity, 10, lambda pose: spoil(pose, then))
    assert (status.state, status.velocity) == (State.FAULT, STOP)
    assert reason in status.reason
    assert math.dist(then, wheels.pose) < 0.6
    wheels.run(STOP, 0.2)
    assert wheels.safety.arm(wheels.now) == ""


def test_a_bumper_explains_a_lack_of_progress():
    assert Wheels().run(Velocity(0.3), 5, lambda _: Pose(), touching=True).state is State.ARMED


@given(st.lists(st.tuples(st.floats(-1, 1), st.floats(-2, 2), st.floats(0.05, 3)), max_size=8))
def test_a_chair_that_responds_half_a_second_late_is_no_fault(moves):
    wheels = Wheels(lag=10)
    for linear, angular, seconds in moves:
        assert wheels.run(Velocity(linear, angular), seconds).state is State.ARMED


@pytest.mark.parametrize(
    ("age", "simulated", "words"),
    [(0.1, False, ""), (-0.1, False, ""), (1, False, "old"), (-1, False, "future"), (-5, True, "future")],
)
def test_a_stamp_may_be_neither_old_nor_from_the_future(age, simulated, words):
    fault = stamp_fault("Odometry", age, 0.4, simulated=simulated)
    assert words in fault
    assert bool(fault) == bool(words)


def test_dead_reckoning_recalls_where_the_chair_was_and_rides_out_a_jump():
    track = DeadReckoning()
    track.locate(Pose(5, 5, 1), 0)
    for step in range(1, 11):
        track.advance(Velocity(0.3), 0.1)
        track.locate(Pose(5, 5, 1).advance(Velocity(0.4), step / 10), 0)
    assert track.pose == pytest.approx((0.4, 0, 0), abs=1e-9)
    assert track.before(0.5) == pytest.approx((0.2, 0, 0), abs=0.011)
    track.locate(Pose(), 0, jumped=True)
    track.locate(Pose(0.1), 0)
    assert track.pose == pytest.approx((0.5, 0, 0), abs=1e-9)
