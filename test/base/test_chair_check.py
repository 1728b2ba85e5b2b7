"""`neurochair check-chair`."""

import os
import signal
import subprocess
import sys
import time

import pytest

from neurochair.base import chair_check
from neurochair.base.driver import Status
from neurochair.base.emulator import Emulator
from neurochair.base.joystick import Calibration
from neurochair.core.errors import UserError
from support.chair import needs_emulator

pytestmark = pytest.mark.live


class Wheels:
    """A driver that is always ready, and lists each new pair of codes that it is told."""

    status = Status("")

    def __init__(self):
        self.told = [None]

    def command(self, velocity):
        codes = Calibration().codes(velocity) if any(velocity) else None
        if codes != self.told[-1]:
            self.told.append(codes)

    def update(self):
        return self.status


@pytest.fixture
def answer(monkeypatch, tmp_path):
    monkeypatch.setattr(chair_check, "_PUSH_SECONDS", 0.05)
    monkeypatch.setattr(chair_check, "PERIOD", 0.001)

    def run(answers, wheels):
        (tmp_path / "answers").write_text("".join(f"{word}\n" for word in answers.split()))
        with (tmp_path / "answers").open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            return chair_check.ChairCheck(wheels, Calibration()).run()

    return run


def test_it_shows_neutral_and_each_direction_with_a_stop_between(answer):
    wheels = Wheels()
    assert answer("what? YES y y y y y y", wheels) == ""
    assert wheels.told[1::2] == [(128, 128), (166, 128), (90, 128), (128, 166), (128, 90)]
    assert wheels.told[::2] == [None] * 6


@pytest.mark.parametrize(
    ("answers", "advice"),
    [
        ("n", "on blocks"),
        ("y n", "circuit's neutral"),
        ("y y n", "speed_neutral"),
        ("y y y n n", "analogue switch"),
        ("y y y n y n", "Raise dead_band"),
        ("y y y n y y y", "invert_speed: true"),
        ("y y y n y y n", "swap the two wires"),
        ("y y y y y n y y y", "invert_turn: true"),
    ],
)
def test_a_no_says_what_to_change(answer, answers, advice):
    assert advice in answer(answers, Wheels())


def test_the_end_of_input_is_no_answer(answer):
    wheels = Wheels()
    with pytest.raises(UserError, match="input ended"):
        answer("y y y", wheels)
    assert wheels.told[-1] is None


@needs_emulator
def test_ctrl_c_while_the_wheels_turn_leaves_them_at_neutral(tmp_path, image):
    def wait_until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)

    with Emulator(tmp_path / "port", image=image) as emulator:
        command = [sys.executable, "-m", "neurochair", "check-chair", emulator.path]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
            os.write(process.stdin.fileno(), b"y\ny\ny\n")
            wait_until(lambda: emulator.pins.speed == 166 or process.poll() is not None)
            wait_until(lambda: emulator.heartbeat)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 128 + signal.SIGINT
        wait_until(lambda: not emulator.pins.driving and not emulator.heartbeat)
