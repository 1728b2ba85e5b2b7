import math

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.calibration.electrodes import SECONDS, assess, overall_advice, place_on_head
from neurochair.eeg.intent import RESTING
from neurochair.eeg.synthetic import CHANNELS, RATE, SyntheticBrain

TIMES = np.arange(SECONDS * RATE) / RATE
C3 = CHANNELS.index("C3")
NOISE = np.random.default_rng(0).normal(size=len(TIMES))


@pytest.fixture
def eeg():
    return SyntheticBrain(0).emit(RESTING, len(TIMES)).astype(float)


def faults(samples):
    return {e.name: (e.grade, e.fault) for e in assess(samples, CHANNELS, RATE) if e.grade != "good"}


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (lambda row: row * 0 + 187_500, ("bad", "flat")),
        (lambda row: row * np.nan, ("bad", "no data")),
        (lambda row: row + 80 * np.sin(math.tau * 50 * TIMES), ("fair", "mains hum")),
        (lambda row: row + 400 * np.sin(math.tau * 60 * TIMES), ("bad", "mains hum")),
        (lambda row: row + 80 * NOISE, ("fair", "muscle")),
        (lambda row: row + 400 * np.sin(math.tau * 4 * TIMES), ("bad", "unsteady")),
    ],
)
def test_each_fault_is_named_on_its_electrode_alone(eeg, spoil, expected):
    eeg[C3] = spoil(eeg[C3])
    assert faults(eeg) == {"C3": expected}


def test_bridged_electrodes_name_each_other(eeg):
    eeg[C3 + 1] = eeg[C3] + 0.1 * NOISE
    assert faults(eeg) == {"C3": ("bad", "bridged"), "C1": ("bad", "bridged")}
    assert "same signal as C1" in assess(eeg, CHANNELS, RATE)[C3].advice


def test_an_offset_a_drift_and_one_large_blink_are_no_faults(eeg):
    assert faults(eeg + 60_000 + 300 * TIMES + 900 * np.exp(-(((TIMES - 1.5) / 0.07) ** 2))) == {}


def test_the_mains_are_measured_in_microvolts(eeg):
    assert assess(eeg + 100 * np.sin(math.tau * 50 * TIMES), CHANNELS, RATE)[0].mains == pytest.approx(
        71, abs=3
    )


def test_a_fault_on_every_electrode_points_to_the_reference(eeg):
    assert overall_advice(assess(eeg, CHANNELS, RATE)) == ""
    assert "reference" in overall_advice(assess(eeg + 500 * np.sin(math.tau * 50 * TIMES), CHANNELS, RATE))


def test_electrodes_lie_where_the_ten_twenty_system_puts_them():
    assert [place_on_head(name) for name in ("Cz", "C3", "T8", "Oz", "EXG1")] == [
        (0, 0),
        (-0.5, 0),
        (1, 0),
        (0, -1),
        None,
    ]
    assert place_on_head("Fp1") == pytest.approx((-0.309, 0.951), abs=1e-3)
    assert place_on_head("PO8") == pytest.approx((0.588, -0.809), abs=1e-3)


@pytest.mark.parametrize(
    "kind", ["mi/eegmmidb/sub-07", "ssvep/exoskeleton/sub-12", "p300/bnci2015-003/sub-08"]
)
def test_real_eeg_that_decodes_well_is_seldom_called_bad(eeg_root, kind):
    recording = read_recording(min(eeg_root.glob(f"{kind}*.edf")))
    windows = (recording.between(start, start + SECONDS).astype(float) for start in range(10, 80, 5))
    grades = [e.grade for window in windows for e in assess(window, recording.channels, recording.rate)]
    assert grades.count("bad") < 0.02 * len(grades)
    assert grades.count("good") > 0.9 * len(grades)
