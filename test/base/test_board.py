"""The output stage under single faults, in ngspice. With -s it prints the figures in docs/chair.md."""

import shutil

import numpy as np
import pytest

from support.board import DEAD_BAND, NEUTRAL, STRUCK, VOLTS_PER_CODE, record, short, simulate
from support.chair import needs_emulator

pytestmark = [needs_emulator, pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")]

CODE = 166
PUSHED = NEUTRAL + (CODE - 128) * VOLTS_PER_CODE
#: When the driving run is ordered to stop. The order takes 14 ms on the line.
STOP = 0.3
AT_THE_ORDER = STOP - STRUCK + 0.02
#: The ends of the 74HCT132's range of thresholds.
LOW_THRESHOLDS, HIGH_THRESHOLDS = ".param rises=1.2 falls=0.5", ".param rises=2.1 falls=1.4"


@pytest.fixture(scope="module")
def parked(image):
    return record(image, None, STRUCK)


@pytest.fixture(scope="module")
def driving(image):
    return record(image, CODE, STOP)


def without_heartbeat(run):
    """The pins of the firmware before it had one: P3.7 high, and 0xFF on a parked converter."""
    return run.with_pins(lambda pins: pins.steady if pins.driving else pins.steady._replace(speed=0xFF))


def report(line):
    after = line.during(STRUCK)
    print(f"\n{after.min():.2f} to {after.max():.2f} V, ending at {after[-1]:.2f} V;", end=" ")
    print(f"neutral after {1000 * line.seconds_to_neutral:.0f} ms", end=" ")
    return line


@pytest.mark.parametrize(
    ("board", "thresholds"),
    [("board", LOW_THRESHOLDS), ("board", HIGH_THRESHOLDS), ("plain_board", "")],
    ids=["low thresholds", "high thresholds", "plain board"],
)
def test_both_boards_follow_the_firmware_without_a_gap(driving, board, thresholds):
    line = simulate(board, driving, thresholds)
    began = next(at for at, pins in driving.samples if pins.driving)
    assert line.during(0, began) == pytest.approx(NEUTRAL, abs=0.01)
    assert line.during(began + 0.015, STOP) == pytest.approx(PUSHED, abs=0.01)
    assert line.seconds_to_neutral <= AT_THE_ORDER


def test_firmware_without_a_heartbeat_drives_only_the_plain_board(driving):
    assert simulate("plain_board", without_heartbeat(driving)).volts.max() == pytest.approx(PUSHED, abs=0.01)
    assert simulate("board", without_heartbeat(driving)).volts == pytest.approx(NEUTRAL, abs=0.01)


@pytest.mark.parametrize(
    ("fault", "supplies", "volts"),
    [("", {"vchip": 0}, 1.25), ("", {"vjoy": 0}, 1.27), (short("p34", 0), {}, 3.74)],
    ids=["chip's supply", "joystick's supply", "P3.4 low"],
)
def test_one_fault_starts_a_parked_chair_on_the_plain_board(parked, fault, supplies, volts):
    line = report(simulate("plain_board", without_heartbeat(parked), fault, **supplies))
    assert line.volts[-1] == pytest.approx(volts, abs=0.05)


def test_parking_at_mid_scale_mends_the_plain_boards_select_line_but_not_its_supply(parked, driving):
    assert simulate("plain_board", parked, short("p34", 0)).seconds_to_neutral == 0
    assert simulate("plain_board", parked, vchip=0).seconds_to_neutral == np.inf
    assert simulate("plain_board", driving.frozen()).seconds_to_neutral == np.inf


#: Each fault, and the seconds within which it brings a driving chair's line to neutral.
FAULTS = {
    "chip's supply cut": ("", {"vchip": 0}, 0.005),
    "chip's supply sags to 3.5 V": ("", {"vchip": 3.5}, 0.005),
    "chip's supply sags to 4.6 V": ("", {"vchip": 4.6}, AT_THE_ORDER),
    "P3.2 high": (short("p32", 1), {}, 0.001),
    "P3.2 low": (short("p32", 0), {}, AT_THE_ORDER),
    "P3.4 high": (short("p34", 1), {}, 0.001),
    "P3.4 low": (short("p34", 0), {}, AT_THE_ORDER),
    "P3.7 high": (short("p37", 1), {}, 0.15),
    "P3.7 low": (short("p37", 0), {}, 0.15),
    "select high": (short("xboard.select", 1), {}, 0.001),
    "select low": (short("xboard.select", 0), {}, AT_THE_ORDER),
}


@pytest.mark.parametrize("name", FAULTS)
def test_no_fault_starts_a_parked_chair_or_keeps_a_driving_one_from_neutral(parked, driving, name):
    fault, supplies, seconds = FAULTS[name]
    assert simulate("board", parked, fault, **supplies).seconds_to_neutral == 0
    line = report(simulate("board", driving, fault, **supplies))
    assert line.during(0, STRUCK - 0.001)[-1] == pytest.approx(PUSHED, abs=0.01)
    assert line.seconds_to_neutral <= seconds
    assert NEUTRAL - DEAD_BAND < line.volts.min() < line.volts.max() < PUSHED + 0.01


def test_a_stopped_crystal_gives_neutral_wherever_in_the_beat_it_stops(driving):
    runs = [driving.later(delay).frozen() for delay in (0, 0.005, 0.01, 0.015)]
    assert {run.samples[-1][1].p3 >> 7 for run in runs} == {0, 1}
    lines = [simulate("board", run, LOW_THRESHOLDS) for run in runs]
    assert 0 < report(max(lines, key=lambda line: line.seconds_to_neutral)).seconds_to_neutral <= 0.15


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("bit", range(8))
def test_a_stuck_converter_pin_is_harmless_or_stops_the_chair_within_a_tick(
    image, parked, driving, bit, level
):
    fault = short(f"d{bit}", level)
    assert simulate("board", parked, fault).seconds_to_neutral == 0
    if level == CODE >> bit & 1:
        line = simulate("board", driving, fault)
        assert line.during(STRUCK, STOP) == pytest.approx(PUSHED, abs=0.01)
        assert line.seconds_to_neutral <= AT_THE_ORDER
    else:
        line = report(simulate("board", record(image, CODE, STRUCK + 0.04, (bit, level)), fault))
        assert line.seconds_to_neutral <= 0.012


def test_without_the_joysticks_supply_the_line_leaves_a_joysticks_range(parked, driving):
    """Nothing can make neutral then. But a controller can tell this from a push, as it cannot 1.27 V."""
    for run in (parked, driving):
        assert report(simulate("board", run, vjoy=0)).during(STRUCK + 0.005).max() < 0.3
