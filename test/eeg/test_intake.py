"""Streams as amplifiers deliver them, on a simulated clock. test_sources.py has the real outlets."""

from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.decoders.model import load_model
from neurochair.decoders.streaming import Decoding, decode
from neurochair.eeg.clock.live import SampleClock
from neurochair.eeg.columns import Column
from neurochair.eeg.hints import Hints, Origin
from neurochair.eeg.live.intake import Intake
from neurochair.eeg.quality import signal_fault
from neurochair.eeg.signal import Recording
from support.eeg import synthetic_run
from support.formats import UNIX, clean, times

TO_UNIX = UNIX - 5000  # from LSL's clock


@dataclass
class Heard:
    chunks: list = field(default_factory=list)
    warnings: str = ""

    @property
    def samples(self):
        return np.hstack([chunk.samples for chunk in self.chunks])

    @property
    def breaks(self):
        return self.chunks[-1].index + len(self.chunks[-1]) - self.samples.shape[1]

    def time_errors(self, rate):
        return np.array([chunk.start - UNIX - chunk.index / rate for chunk in self.chunks])


def stream(recording, stamps=None, lump=25, rows=None, unit="uV", declared=None, **hints):
    """Each lump arrives when its last sample is taken. `rows` are those that are not lost."""
    columns, origin = [Column(name, unit) for name in recording.channels], Origin("The stream")
    intake = Intake(columns, declared or recording.rate, Hints(**hints), origin, SampleClock())
    stamps, chunks = times(recording, 5000) if stamps is None else stamps, []
    rows = np.arange(len(stamps)) if rows is None else rows
    for some in np.split(rows, range(lump, len(rows), lump)):
        now = UNIX + some[-1] / recording.rate
        intake.add(recording.samples[:, some].T, stamps[some], now)
        chunks += filter(None, [intake.take(now, TO_UNIX)[0]])
    chunks += filter(None, [intake.take(now + 1, TO_UNIX)[0]])
    return Heard(chunks, "\n".join(origin.warnings))


def on_arrival(recording, lump, start=5000):
    rows = np.arange(recording.samples.shape[1])
    return start + np.minimum(rows // lump * lump + lump - 1, rows[-1]) / recording.rate


ROWS = np.arange(3000)
CLOCKS = {
    "lsl": lambda stamps: stamps,
    "unix seconds": lambda stamps: stamps + TO_UNIX,
    "unix milliseconds": lambda stamps: (stamps + TO_UNIX) * 1000,
    "a wall clock that is off": lambda stamps: stamps + TO_UNIX + 3600,
    "microseconds since power-on": lambda stamps: (stamps - 4000) * 1e6,
    "stuck": lambda stamps: stamps * 0 + 1,
}


@given(st.integers(1, 200), st.sampled_from(list(CLOCKS)), st.booleans(), st.sampled_from([0, -5, 15]))
def test_no_lump_no_clock_and_no_step_changes_a_sample_or_its_time(lump, clock, arrival, step):
    stamps = on_arrival(clean(), lump) if arrival else times(clean(), 5000)
    heard = stream(clean(), CLOCKS[clock](stamps + step * (ROWS >= 1510)), lump)
    assert np.array_equal(heard.samples, clean().samples)
    assert not heard.breaks
    assert np.abs(heard.time_errors(250)).max() < 0.002


def test_a_clean_stream_gets_no_warning_and_lumps_get_advice():
    assert not stream(clean()).warnings
    assert "set safety.timeout and safety.max_age to 0.7" in stream(clean(), lump=125).warnings


def test_a_troubled_stream_decodes_as_its_clean_file_does(imagery_model):
    decoder, recording = load_model(imagery_model).decoder, synthetic_run(3).crop(0, 20)
    labels = tuple(f"EEG {name.upper()}-REF" for name in reversed(recording.channels))
    sent = Recording((recording.samples[::-1] + 4000) * 1e-6, labels, 250.0)
    stamps = (on_arrival(sent, 125, UNIX) - 5 * (np.arange(5000) >= 2000)) * 1000
    decoding = Decoding(decoder)
    live = [p for chunk in stream(sent, stamps, 125, unit="").chunks for p in decoding.push(chunk)]
    assert [p.command for p in live] == [p.command for p in decode(decoder, recording)]
    assert any(p.command for p in live)


@pytest.mark.parametrize(
    ("size", "unit", "warned"),
    [
        (1e-6, "V", 0),
        (1e-6, "-6", 1),
        (1e-3, "", 1),
        (1e-6, "", 1),
        (1, "mV", 1),
        (1, "volts", 1),
        (1, "0", 1),
    ],
)
def test_any_unit_arrives_in_microvolts_from_the_first_sample(size, unit, warned):
    heard = stream(replace(clean(), samples=(clean().samples + 60_000.0) * size), unit=unit, lump=7)
    np.testing.assert_allclose(heard.samples - 60_000, clean().samples, atol=0.02)
    assert len(heard.warnings.splitlines()) == warned


def test_values_that_are_too_large_may_be_loose_electrodes_and_are_not_scaled_down():
    loud = replace(clean(), samples=clean().samples * 1000)
    heard = stream(loud)
    assert all(signal_fault(chunk.samples, chunk.channels) for chunk in heard.chunks)
    assert "Check the electrodes; or if its unit is another, launch with unit:=nV" in heard.warnings
    np.testing.assert_allclose(stream(loud, unit="nV").samples, clean().samples, atol=0.01)


@pytest.mark.parametrize(("before", "size"), [(0, 1e-6), (1000, 1e-6), (80, 1e-6), (1e-3, 1), (1000, 1)])
def test_a_unit_that_was_guessed_before_the_cap_was_on_is_put_right(before, size):
    samples = clean().samples * np.where(ROWS < 1000, before, 1) * size
    heard = stream(replace(clean(), samples=samples), unit="")
    np.testing.assert_allclose(heard.samples[:, -1500:], clean().samples[:, -1500:], atol=0.01)


def test_a_dozen_lost_samples_count_as_missing_and_the_rest_keep_their_time():
    heard, expected = stream(clean(), rows=np.delete(ROWS, slice(1510, 1522))), clean().samples.copy()
    expected[:, 1510:1522] = np.nan
    np.testing.assert_array_equal(heard.samples, expected)
    assert np.abs(heard.time_errors(250)).max() < 0.002


@pytest.mark.parametrize("seconds", [0.5, 3])
def test_a_longer_loss_is_a_break(seconds):
    heard = stream(clean(), rows=np.delete(ROWS, slice(1500, 1500 + round(250 * seconds))))
    assert heard.breaks == 1
    assert heard.chunks[-1].start + len(heard.chunks[-1]) / 250 == pytest.approx(UNIX + 12, abs=0.002)


def test_eeg_that_is_truly_late_is_not_made_to_look_fresh():
    assert stream(clean(), times(clean(), 4997)).chunks[0].start == pytest.approx(UNIX - 3)


@pytest.mark.parametrize("arrival", [False, True])
def test_a_rate_that_is_declared_wrongly_gives_way_to_the_stamps(arrival):
    slower = replace(clean(), rate=200.0)
    stamps = on_arrival(slower, 25) if arrival else None
    heard = stream(slower, stamps, declared=256)
    assert {chunk.rate for chunk in heard.chunks if chunk.start > UNIX + 4.5} == {200}
    assert "launch with rate:=200" in heard.warnings
    assert not stream(slower, stamps, declared=256, rate=200).breaks


def test_samples_keep_their_time_for_ten_minutes_at_a_rate_that_is_a_little_off():
    random = np.random.default_rng(0)
    true = Recording(random.normal(0, 10, (1, 300_360)).astype(np.float32), ("C3",), 500.6)
    heard = stream(true, times(true, 5000) + random.normal(0, 0.005, 300_360), 50, declared=500)
    assert (heard.breaks, heard.warnings) == (0, "")
    assert np.abs(heard.time_errors(500.6)).max() < 0.008
    assert np.abs(heard.time_errors(500.6)[600:]).max() < 0.003
