"""The driver against the compiled firmware: first in the chip's own time, then through a real terminal."""

import math
import os
import random
import time

import pytest

from neurochair.base.chip import CYCLES_PER_SECOND, Chip
from neurochair.base.driver import PERIOD, BaseDriver
from neurochair.base.emulator import Emulator
from neurochair.base.joystick import Calibration
from neurochair.base.port import Port
from neurochair.base.protocol import ANSWER, FRAME_SIZE, Flag, Frame
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Velocity
from support.chair import needs_emulator

pytestmark = [needs_emulator, pytest.mark.live]

GO = Velocity(0.5, -0.75)


class Rig:
    """Stands where the port would, and keeps the chip's time, so a busy computer changes nothing."""

    path, problem = "the bench", ""

    def __init__(self, chip):
        self.chip, self.driver = (
            chip,
            BaseDriver(self, Calibration(), lambda: chip.cycles / CYCLES_PER_SECOND),
        )
        self.down = self.up = lambda sent: sent
        self.received = b""

    def write(self, frame):
        self.chip.send(self.down(frame))

    def read(self):
        received, self.received = self.received, b""
        return received

    def close(self):
        pass

    def hold(self, velocity, seconds, age=0.0):
        """Gives for how long the pins went on driving."""
        start = driven = self.chip.cycles
        while self.chip.cycles - start < seconds * CYCLES_PER_SECOND:
            if velocity:
                self.driver.command(velocity, age)
            self.driver.update()
            before = self.chip.pins.driving
            self.received += self.up(self.chip.run(round(PERIOD * CYCLES_PER_SECOND)))
            driven = self.chip.cycles if before or self.chip.pins.driving else driven
        return (driven - start) / CYCLES_PER_SECOND

    def drive(self):
        for _ in range(20):
            if not self.driver.status.ready:
                self.hold(STOP, 0.05)
        self.hold(GO, 0.15)
        assert self.chip.pins.driving

    def assert_it_waits_for_a_stop(self):
        assert self.hold(GO, 0.7) == 0
        assert not self.driver.status.ready
        self.drive()


@pytest.fixture
def rig(image):
    with Chip(image) as chip:
        rig = Rig(chip)
        rig.drive()
        yield rig


def test_a_command_reaches_the_pins_and_comes_back_in_the_status(rig):
    assert (rig.chip.pins.speed, rig.chip.pins.turn) == (184, 72)
    assert rig.driver.status.velocity == GO
    assert 0.025 <= rig.driver.status.round_trip <= 0.06
    assert rig.hold(STOP, 0.1) < 0.03
    assert rig.driver.status.ready


def test_without_permission_the_chair_stands_and_is_yet_ready_to_be_armed(rig):
    rig.driver.permit(False)
    assert rig.hold(GO, 0.3) < 0.03
    assert rig.driver.status.ready
    rig.driver.permit(True)
    rig.drive()


def test_lights_toggle_and_the_horn_ends_by_itself(rig):
    rig.driver.toggle_lights()
    rig.driver.sound_horn()
    rig.hold(GO, 0.15)
    assert all([rig.chip.pins.lights, rig.chip.pins.horn, rig.driver.status.lights, rig.driver.status.horn])
    rig.driver.toggle_lights()
    rig.hold(GO, 0.5)
    assert not any([rig.chip.pins.lights, rig.chip.pins.horn])


@pytest.mark.parametrize(
    ("velocity", "age", "within", "words"),
    [
        (None, 0, 0.3, "No cmd_vel"),
        (Velocity(math.nan), 0, 0.03, "not a number"),
        (Velocity(0.1, -math.inf), 0, 0.03, "not a number"),
        (GO, 0.3, 0.03, "0.30 s old"),
        (GO, -5, 0.03, "clock differs"),
    ],
)
def test_a_missing_or_bad_command_brakes(rig, velocity, age, within, words):
    assert rig.hold(velocity, 0.35, age) <= within
    assert words in rig.driver.status.reason
    rig.assert_it_waits_for_a_stop()


def cut():
    return lambda _: b""


def corrupt():
    chance = random.Random(0)
    return lambda sent: bytes(value ^ (chance.random() < 0.6) for value in sent)


def delay():
    held = [b""] * 16
    return lambda sent: held.append(sent) or held.pop(0)


# Orders lost: the chip's own timeout. Answers lost: the life of the last tick that was heard.
@pytest.mark.parametrize(("direction", "within"), [("down", 0.35), ("up", 0.4)])
@pytest.mark.parametrize("fault", [cut, corrupt, delay])
def test_a_bad_line_gives_neutral_and_its_recovery_does_not_resume(rig, fault, direction, within):
    good = rig.up
    setattr(rig, direction, fault())
    assert rig.hold(GO, 1.0) < within
    assert "does not answer" in rig.driver.status.reason
    rig.down = rig.up = good
    rig.assert_it_waits_for_a_stop()


def test_one_lost_order_in_three_does_not_stop_it(rig):
    kept = iter([0, FRAME_SIZE, FRAME_SIZE] * 10)
    rig.down = lambda sent: sent[: next(kept)]
    rig.hold(GO, 0.7)
    assert rig.driver.status.ready
    assert rig.chip.pins.driving


def test_a_reset_is_noticed_and_named(rig):
    rig.chip.reset()
    assert rig.hold(GO, 0.4) == 0
    assert "reset" in rig.driver.status.reason
    rig.assert_it_waits_for_a_stop()


def test_the_briefest_press_of_the_stop_button_is_reported(rig):
    rig.chip.press_stop_button(True)
    rig.hold(GO, 0.01)
    rig.chip.press_stop_button(False)
    assert rig.hold(GO, 0.3) == 0
    assert rig.driver.status.stop_button
    rig.assert_it_waits_for_a_stop()


def test_a_driver_that_was_frozen_does_not_resume(rig):
    rig.chip.run(round(0.26 * CYCLES_PER_SECOND))
    assert rig.hold(GO, 0.1) < 0.03
    rig.assert_it_waits_for_a_stop()


def test_closing_gives_neutral_at_once(rig):
    rig.driver.close()
    rig.chip.run(round(0.03 * CYCLES_PER_SECOND))
    assert not rig.chip.pins.driving


def test_other_firmware_is_named(rig):
    rig.up = cut()
    rig.down = lambda sent: (
        setattr(rig, "received", Frame(sent[2], 0, 0, 0, Flag.ACCEPTED, 2).encode(ANSWER)) or b""
    )
    rig.hold(STOP, 0.2)
    assert "version 2, not 1" in rig.driver.status.reason


def until(driver, condition, velocity=STOP):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, driver.status
        # A busy computer may stop the chair, rightly.
        driver.command(velocity if driver.status.ready else STOP)
        driver.update()
        time.sleep(PERIOD)


def test_the_port_is_waited_for_held_alone_and_found_again(tmp_path, image):
    path = tmp_path / "a port"
    with BaseDriver(Port(str(path)), Calibration()) as driver:
        for _ in range(2):
            until(driver, lambda: "does not exist" in driver.status.reason)
            with Emulator(path, image=image) as emulator:
                until(driver, lambda: emulator.pins.driving, GO)
                with BaseDriver(Port(str(path)), Calibration()) as second:
                    until(second, lambda: "in use by another program" in second.status.reason)
                with pytest.raises(UserError, match="exists already"):
                    Emulator(path, image=image)


def test_a_port_that_takes_nothing_neither_blocks_nor_counts_as_up():
    ours, theirs = os.openpty()
    port = Port(os.ttyname(theirs))
    with BaseDriver(port, Calibration()) as driver:
        until(driver, lambda: not port.problem)
        for _ in range(20_000):  # far more than the terminal holds
            port.write(bytes(FRAME_SIZE))
        assert "does not answer" in driver.update().reason
    os.close(ours)
    os.close(theirs)
