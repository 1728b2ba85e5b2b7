import math

import pytest

from neurochair.core.geometry import Pose, Velocity
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.held_command import HeldCommand
from neurochair.schemes.steering import Heading


def test_a_class_repeats_from_its_command_until_another_is_likelier():
    held, left, rest = HeldCommand(0.2), {"left": 0.9, "rest": 0.1}, {"left": 0.1, "rest": 0.9}
    ticks = [(left, ""), (left, "left"), *[(left, "")] * 4, (rest, ""), (left, ""), (left, "")]
    given = [
        held.update(Prediction("mi", i / 10, shares, command)) for i, (shares, command) in enumerate(ticks)
    ]
    assert [i for i, name in enumerate(given) if name] == [1, 3, 5]


def test_turns_add_up_but_do_not_queue():
    heading, pose = Heading(turn_rate=0.5, most_ahead=0.3), Pose(yaw=3.0)
    for _ in range(10):
        heading.turn(pose, 0.1)
    for _ in range(30):
        pose = pose.advance(Velocity(0, heading.turn_rate(pose)), 0.1)
    assert pose.yaw == pytest.approx(3.3 - math.tau, abs=0.01)
