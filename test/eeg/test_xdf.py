import gzip
from dataclasses import replace

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording
from support.formats import (
    CUES,
    SITES,
    UNIX,
    assert_same,
    clean,
    eeg_stream,
    marker_stream,
    times,
    trigger,
    xdf,
)

ROWS = np.arange(3000)


@pytest.fixture
def read(tmp_path):
    def read(*streams, hints="", change=bytes):
        (tmp_path / "a.xdf").write_bytes(change(xdf(*streams)))
        (tmp_path / "a.xdf.yaml").write_text(hints)
        return read_recording(tmp_path / "a.xdf")

    return read


@pytest.mark.parametrize(
    "eeg",
    [
        {},
        {"type": "eeg", "unit": ""},
        {"type": "signal"},
        {"rate": 0},
        {"format": "double64", "unit": "volts", "values": clean().samples.T * 1e-6},
        {"format": "int32", "unit": "nanovolts", "values": clean().samples.T * 1e3},
        {"stamps": times(clean(), 2000), "offset": 3000},
    ],
    ids="-".join,
)
def test_streams_as_programs_describe_them(read, eeg):
    motion = eeg_stream(name="motion", type="Accelerometer", unit="g", labels="XYZW")
    silent = eeg_stream(name="spare", values=[], stamps=[])
    assert_same(recording := read(motion, marker_stream(), silent, eeg_stream(**eeg)))
    assert not recording.warnings


@pytest.mark.parametrize(
    "markers",
    [
        {"format": "int32", "values": [[1], [2], [1]]},
        {
            "format": "float32",
            "rate": 250,
            "values": trigger(clean(), 9)[:, None],
            "stamps": times(clean(), 5000),
        },
        {"stamps": [m.time + 70 for m in CUES], "offset": 4930},
    ],
    ids=["numbers", "steady", "another computer"],
)
def test_markers_as_programs_send_them(read, markers):
    assert_same(read(eeg_stream(), marker_stream(**markers)))


def test_a_packed_file(read):
    assert_same(read(eeg_stream(), marker_stream(), change=gzip.compress))


def test_a_file_that_was_cut_short_gives_what_it_holds(read):
    recording = read(marker_stream(), eeg_stream(), change=lambda content: content[:-3000])
    assert_same(recording, clean().crop(0, 10))
    assert "cut short" in recording.warnings[0]


def test_two_streams_of_eeg_need_a_choice(read):
    streams = eeg_stream(name="other", values=-clean().samples.T), eeg_stream(), marker_stream()
    with pytest.raises(
        UserError, match=r"several streams of EEG: amp, other\. To choose, write 'stream: amp'"
    ):
        read(*streams)
    assert_same(read(*streams, hints="stream: amp"))


@pytest.mark.parametrize("lost", [12, 400])
@pytest.mark.parametrize("restarted", [False, True])
def test_lost_samples_leave_a_gap_and_the_rest_keep_their_time(read, lost, restarted):
    parts = [ROWS[:1500], ROWS[1500 + lost :]]
    streams = [
        eeg_stream(values=clean().samples.T[rows], stamps=times(clean(), 5000)[rows])
        for rows in (parts if restarted else [np.hstack(parts)])
    ]
    samples = clean().samples.copy()
    samples[:, 1500 : 1500 + lost] = np.nan
    assert_same(recording := read(*streams, marker_stream()), replace(clean(), samples=samples))
    assert f"lost {lost} samples at 6.0 s" in recording.warnings[0]


@pytest.mark.parametrize("lump", [1, 12, 125])
def test_samples_that_were_stamped_on_arrival(read, lump):
    delays = np.random.default_rng(0).uniform(0, 0.003, 3000)[ROWS // lump]
    stamps = 5000 + (ROWS // lump * lump + lump - 1) / 250 + delays - 0.0015
    assert_same(read(eeg_stream(stamps=stamps), marker_stream()))


@pytest.mark.parametrize("step", [-5, 15])
@pytest.mark.parametrize("markers_too", [False, True])
def test_stamps_that_step(read, step, markers_too):
    cues = tuple(Marker(0.5 + second, "1") for second in range(12))
    stamped = [replace(m, time=m.time + step * (markers_too and m.time > 6)) for m in cues]
    recording = read(eeg_stream(stamps=times(clean(), 5000) + step * (ROWS >= 1500)), marker_stream(stamped))
    assert_same(recording, replace(clean(), markers=cues))
    assert f"step by {step:+} s at 6.0 s" in recording.warnings[-1]


@pytest.mark.parametrize("per_second", [1, 1000])
def test_eeg_in_unix_time_needs_its_start_on_the_markers_clock(read, per_second):
    streams = eeg_stream(stamps=times(clean(), UNIX) * per_second), marker_stream()
    recording = read(*streams)
    assert_same(recording, replace(clean(), markers=()))
    assert "write 'start: SECONDS'" in recording.warnings[0]
    assert_same(read(*streams, hints="start: 5000"))


def test_a_rate_that_is_declared_wrongly_gives_way_to_the_stamps(read):
    slower = replace(clean(), rate=200.0)
    recording = read(eeg_stream(slower, rate=256), marker_stream())
    assert_same(recording, slower)
    assert "declares 256 Hz, but its stamps show 200.00 Hz" in recording.warnings[0]


@pytest.mark.parametrize("jitter", [0, 0.002])
def test_markers_stay_with_their_samples_for_ten_minutes_at_a_rate_that_is_a_little_off(read, jitter):
    random = np.random.default_rng(0)
    true = Recording(random.normal(0, 10, (1, 300_360)).astype(np.float32), SITES[:1], 500.6)
    cues = [Marker(time, "1") for time in (1.0, 300.0, 599.0)]
    stamps = times(true, 5000) + random.normal(0, jitter, 300_360)
    recording = read(eeg_stream(true, rate=500, stamps=stamps), marker_stream(cues))
    assert np.array_equal(recording.samples, true.samples)
    assert [m.time * recording.rate for m in recording.markers] == pytest.approx(
        [m.time * 500.6 for m in cues], abs=0.5
    )
    assert "runs at 500.60 Hz" in recording.warnings[0]
