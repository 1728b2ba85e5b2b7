"""The compiled firmware in ucsim, down to its pins. Time is counted in the chip's own cycles."""

import random
import re
import subprocess

import pytest

from neurochair.base.chip import CYCLES_PER_BYTE, CYCLES_PER_SECOND, Chip, Pins
from neurochair.base.protocol import FRAME_SIZE, ORDER, Flag, Frame
from support.bench import Bench
from support.chair import needs_emulator

pytestmark = needs_emulator

#: Every pin is high, but for the one that the closed stop button holds low.
RESET = Pins(p3=0b1111_1011)
NEUTRAL = RESET._replace(speed=0x80, turn=0x80)


@pytest.fixture
def bench(image):
    with Chip(image) as chip:
        bench = Bench(chip)
        bench.wait(0.01)
        yield bench


def test_the_makefile_refuses_code_that_outgrows_the_flash(image):
    make = ["make", "-C", image.parent.parent, "BUILD=small", "FLASH_BYTES=512"]
    made = subprocess.run(make, capture_output=True, text=True, check=False)
    assert made.returncode
    assert "Insufficient ROM" in made.stdout + made.stderr


@pytest.mark.parametrize(("given", "protocol"), [([], "stc89"), (["PROTOCOL=stc89a"], "stc89a")])
def test_make_flash_passes_the_boot_loaders_protocol_on(image, given, protocol):
    make = ["make", "-C", image.parent.parent, "--dry-run", "flash", *given]
    assert f"stcgal -P {protocol} " in subprocess.check_output(make, text=True)


def test_from_power_up_it_parks_the_converters_and_writes_no_other_pin_low(image):
    with Chip(image) as chip:
        seen = set()
        for _ in range(150):
            chip.run(7)
            seen.add(chip.pins)
        chip.run(CYCLES_PER_SECOND // 10)
        assert chip.pins == NEUTRAL
        assert seen <= {RESET, RESET._replace(speed=0x80), RESET._replace(turn=0x80), NEUTRAL}


def test_an_order_reaches_the_pins_and_is_answered_with_them(bench):
    bench.drive()
    everything = Flag.DRIVE | Flag.LIGHTS | Flag.HORN
    answer = bench.order(everything, speed=77)
    assert bench.chip.pins.steady == Pins(0xFF, 77, 60, 0b1000_1011)
    assert answer == Frame(bench.sequence, answer.tick, 77, 60, everything | Flag.ACCEPTED)
    bench.order()
    assert bench.chip.pins == NEUTRAL


def test_silence_gives_neutral_after_300_ms_and_leaves_only_the_lights(bench):
    bench.drive()
    bench.chip.send(bench.make(Flag.DRIVE | Flag.LIGHTS | Flag.HORN))
    while not bench.chip.pins.horn:
        bench.wait(0.001, step=0.001)
    assert 0.285 <= bench.seconds_to_neutral() <= 0.302
    assert bench.chip.pins == NEUTRAL._replace(p3=0b1101_1011)


def test_delay_and_timeout_together_stay_within_400_ms(bench):
    bench.drive()
    frame, made_at = bench.make(Flag.DRIVE), bench.chip.cycles
    bench.wait(0.18)
    assert Flag.ACCEPTED in bench.send(frame).flags
    bench.seconds_to_neutral()
    assert 0.35 < (bench.chip.cycles - made_at) / CYCLES_PER_SECOND <= 0.4


def power_up(bench):
    pass


def time_out(bench):
    bench.drive()
    bench.wait(0.3)


def reset(bench):
    bench.drive()
    bench.chip.reset()
    assert bench.chip.pins == RESET
    bench.wait(0.01)


def tap_the_button(bench):
    bench.drive()
    bench.chip.press_stop_button(True)
    assert bench.seconds_to_neutral() <= 0.012
    bench.chip.press_stop_button(False)
    for _ in range(13):  # without a gap, so that only the button can be what locks it
        bench.order(Flag.DRIVE)
        assert not bench.chip.pins.driving


@pytest.mark.parametrize("event", [power_up, time_out, reset, tap_the_button])
def test_only_a_neutral_order_lets_it_move_again(bench, event):
    event(bench)
    bench.moved = False
    answers = [bench.order(Flag.DRIVE) for _ in range(3)]
    assert answers[-1].flags == Flag.ACCEPTED | Flag.LOCKED
    assert (Flag.RESTARTED in answers[0].flags) == (event in (power_up, reset))
    assert not bench.moved
    bench.drive()


def test_nothing_moves_it_while_the_stop_circuit_is_open(bench):
    bench.chip.press_stop_button(True)
    answers = [bench.order(flags) for flags in (Flag.NONE, Flag.NONE, Flag.DRIVE) * 5]
    assert all(Flag.STOP_BUTTON in answer.flags for answer in answers)
    assert not bench.moved


def test_late_orders_do_not_move_it(bench):
    bench.order()
    late = [bench.make(), bench.make(Flag.DRIVE)]
    bench.wait(0.25)
    assert not any(Flag.ACCEPTED in bench.send(frame).flags for frame in late)
    assert not bench.moved


def test_a_repeated_order_does_not_put_off_the_timeout(bench):
    frame = bench.drive()[-1]
    assert not any(Flag.ACCEPTED in bench.send(frame).flags for _ in range(7))
    assert bench.chip.pins == NEUTRAL


@pytest.mark.parametrize("same_tick", [False, True])
def test_an_overtaken_order_does_not_undo_a_stop(bench, same_tick):
    bench.drive()
    overtaken = bench.make(Flag.DRIVE)
    if not same_tick:
        bench.order(Flag.DRIVE)
    bench.order()
    bench.send(overtaken)
    assert bench.chip.pins == NEUTRAL


def test_a_whole_drive_replayed_after_a_reset_does_not_move_it(bench):
    recording = bench.drive()
    bench.chip.reset()
    bench.wait(0.013, step=0.013)
    bench.moved = False
    for frame in recording:
        bench.send(frame)
    assert not bench.moved


@pytest.mark.parametrize("change", [{"version": 2}, {"flags": Flag.DRIVE | 0x80}, {"tick": 2**32 - 1}])
def test_an_order_that_it_cannot_understand_is_answered_but_not_obeyed(bench, change):
    bench.order()
    bench.order()
    assert Flag.ACCEPTED not in bench.order(**{"flags": Flag.DRIVE} | change).flags
    assert not bench.moved


def test_a_line_full_of_noise_neither_moves_it_nor_puts_off_the_timeout(bench):
    chance = random.Random(0)
    bench.drive()
    # The start byte over and over is the most work that the line can make for the chip.
    bench.chip.send(bytes([ORDER]) * 300 + chance.randbytes(300))
    assert bench.seconds_to_neutral() <= 0.28
    bench.moved = False
    assert bench.wait(bench.chip.backlog * CYCLES_PER_BYTE / CYCLES_PER_SECOND) == []
    assert not bench.moved
    bench.chip.send(bytes([ORDER, *chance.randbytes(FRAME_SIZE // 2)]))
    bench.wait(0.01)
    bench.drive()


def test_the_watchdog_is_fed_every_tick_and_starves_when_the_timer_stops(bench):
    """ucsim has no STC watchdog, so this watches the writes to its register."""

    def next_feed(seconds):
        start = bench.chip.cycles
        bench.chip.run(round(seconds * CYCLES_PER_SECOND))
        return (bench.chip.cycles - start) / CYCLES_PER_SECOND

    bench.chip.ask("break sfr w 0xe1")
    assert all(next_feed(0.15) < 0.011 for _ in range(10))
    assert re.search(rb"\n57\n", bench.chip.ask("expr sfr[0xe1]").encode() + b"\n")  # 0x39
    bench.chip.ask("expr ET0=0")
    bench.chip.send(bench.make() * 12)
    assert next_feed(0.15) >= 0.15


def test_the_heartbeat_runs_only_while_it_drives(bench):
    def beats_for(flags):
        return [bench.order(flags) and bench.chip.heartbeat for _ in range(4)]

    assert not any(beats_for(Flag.LIGHTS))
    assert all(beats_for(Flag.DRIVE))  # read at every second beat, when the pin alone would seem to rest
    assert not any(beats_for(Flag.NONE)[1:])
    assert bench.chip.pins == NEUTRAL


def test_the_heartbeat_stops_with_the_timer_though_orders_keep_coming(bench):
    bench.drive()
    bench.chip.ask("expr ET0=0")
    assert all(Flag.ACCEPTED in bench.order(Flag.DRIVE).flags for _ in range(3))
    assert bench.chip.pins.driving
    assert not bench.chip.heartbeat


@pytest.mark.parametrize(("port", "bit", "level"), [(1, 7, 0), (1, 0, 1), (2, 7, 0), (1, 6, 1)])
def test_a_pin_that_sticks_while_parked_is_reported_and_bars_driving(bench, port, bit, level):
    bench.order()
    bench.stick(port, bit, level)
    answers = [bench.order(flags) for flags in (Flag.NONE, Flag.NONE, Flag.DRIVE)]
    assert answers[-1].flags == Flag.ACCEPTED | Flag.LOCKED | Flag.STUCK_PIN
    assert not bench.moved


def test_a_pin_that_cannot_take_an_orders_code_never_connects_the_converters(bench):
    bench.stick(2, 2, 0)  # right for 0x80, and wrong for the order's 60
    bench.order()
    assert Flag.LOCKED not in bench.order().flags
    bench.chip.send(bench.make(Flag.DRIVE))
    bench.wait(0.012, step=0.004)
    bench.wait(0.004, step=0.00001)  # in which the order is obeyed
    bench.wait(0.02)
    assert Flag.STUCK_PIN in bench.order().flags
    assert not bench.moved
    bench.chip.ask("expr pin2=255")
    bench.wait(0.5)
    bench.drive()
