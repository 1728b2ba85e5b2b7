"""Real LSL outlets on loopback. What needs no network is in test_intake.py."""

import signal
import socket
import subprocess
import sys
import time
import uuid

import numpy as np
import psutil
import pylsl
import pytest

from neurochair.core.errors import UserError
from neurochair.eeg.hints import Hints
from neurochair.eeg.live.lsl import Outlet, stay_on_this_computer
from neurochair.eeg.live.sources import LslSource
from neurochair.eeg.markers import Marker
from support.eeg import synthetic_run

pytestmark = pytest.mark.live

RATE = 250
EEG = np.random.default_rng(0).normal(0, 20, (60 * RATE, 2)).astype(np.float32)


@pytest.fixture
def name():
    stay_on_this_computer()
    return f"test-{uuid.uuid4()}"


def outlet_of(name, labels=("C3", "C4"), unit="microvolts", rate=RATE, kind="float32", source_id=None):
    info = pylsl.StreamInfo(name, "EEG", len(labels), rate, kind, name if source_id is None else source_id)
    if any(labels):
        info.set_channel_labels(list(labels))
    if unit:
        info.set_channel_units(unit)
    return pylsl.StreamOutlet(info)


def markers_of(name, kind="string", rate=0):
    return pylsl.StreamOutlet(pylsl.StreamInfo(f"{name}-markers", "Markers", 1, rate, kind, ""))


class Listener:
    def __init__(self, name, **hints):
        self.source, self.chunks, self.markers = LslSource(name, hints=Hints(**hints)), [], []

    def until(self, done, meanwhile=lambda: None):
        deadline = time.monotonic() + 30
        while not done():
            assert time.monotonic() < deadline
            meanwhile()
            chunk, markers = self.source.poll(0.02)
            self.chunks += [chunk] if chunk else []
            self.markers += markers

    def join(self, *outlets):
        self.until(lambda: all(outlet.have_consumers() for outlet in outlets))
        return self

    def receive(self, count):
        self.until(lambda: sum(map(len, self.chunks)) >= count)
        return np.hstack([chunk.samples for chunk in self.chunks]).T

    @property
    def breaks(self):
        return self.chunks[-1].index + len(self.chunks[-1]) - sum(map(len, self.chunks))


def test_samples_and_markers_cross_lsl_unchanged_and_aligned(name):
    recording = synthetic_run(1).crop(0, 1)
    outlet, listener = Outlet(name, recording.channels, recording.rate), Listener(name)
    listener.until(lambda: outlet.has_listeners)

    outlet.push(recording.chunk(0, 250), [Marker(0.5, "flash/a")])
    assert np.array_equal(listener.receive(250).T, recording.samples)
    listener.until(lambda: listener.markers)
    first, (marker,) = listener.chunks[0], listener.markers
    assert (first.channels, first.rate, marker.name) == (recording.channels, recording.rate, "flash/a")
    assert marker.time - first.start == pytest.approx(0.5, abs=0.004)


def test_a_tick_is_handed_over_when_it_is_whole_and_not_when_the_wait_ends(name):
    outlet = outlet_of(name)
    listener, start = Listener(name).join(outlet), pylsl.local_clock()
    outlet.push_chunk(EEG[:25], start)
    listener.receive(25)
    outlet.push_chunk(EEG[25:50], start + 0.1)
    chunk, _ = listener.source.poll(3600)
    assert np.array_equal(chunk.samples.T, EEG[25:50])


@pytest.mark.parametrize(
    ("unit", "size", "kind"), [("volts", 1e-6, "double64"), ("", 1e-3, "float32"), ("0.01uV", 100, "int32")]
)
def test_a_stream_as_labs_send_it_arrives_clean(name, unit, size, kind):
    outlet = outlet_of(name, ("Counter", "EEG c3-REF", "T4..", "AccX", "TRIGGER"), unit, kind=kind)
    listener, count = Listener(name).join(outlet), np.arange(RATE)
    values = np.column_stack([count, (EEG[:RATE].astype(float) + 4000) * size, count * 0, count == 100])
    outlet.push_chunk(values.astype(outlet.value_type))
    assert listener.receive(RATE) == pytest.approx(EEG[:RATE] + 4000, abs=0.02)
    assert listener.chunks[0].channels == ("C3", "T8")
    assert listener.markers == [Marker(pytest.approx(listener.chunks[0].start + 0.4, abs=0.002), "1")]


def test_a_stream_without_labels_or_a_rate_takes_them_from_hints(name):
    outlet = outlet_of(name, ("", ""), rate=0)
    with pytest.raises(UserError, match="launch with rate:=250"):
        Listener(name).join(outlet)
    listener = Listener(name, channels=("Oz", "-"), rate=RATE).join(outlet)
    outlet.push_chunk(EEG[:50])
    assert np.array_equal(listener.receive(50), EEG[:50, :1])
    assert (listener.chunks[0].channels, listener.chunks[0].rate) == (("Oz",), RATE)


@pytest.mark.parametrize("per_second", [1, 1000], ids=["seconds", "milliseconds"])
def test_eeg_in_unix_time_is_aligned_with_markers_on_lsls_clock(name, per_second):
    outlet, markers = outlet_of(name), markers_of(name)
    listener = Listener(name).join(outlet, markers)
    lsl, unix = pylsl.local_clock(), time.time()
    outlet.push_chunk(EEG[:100], list((unix + np.arange(-99, 1) / RATE) * per_second))
    markers.push_sample(["left"], lsl - 0.2)
    listener.until(lambda: listener.chunks and listener.markers)
    assert listener.chunks[0].start == pytest.approx(unix - 99 / RATE, abs=0.01)
    assert listener.markers[0].time == pytest.approx(unix - 0.2, abs=0.01)


@pytest.mark.parametrize("step", [-5, 15])
def test_stamps_that_step_break_nothing_and_markers_keep_their_place(name, step, caplog):
    outlet, markers = outlet_of(name), markers_of(name)
    listener, start = Listener(name).join(outlet, markers), pylsl.local_clock()
    for lump, shift in enumerate([0, 0, step, step]):
        outlet.push_chunk(EEG[50 * lump : 50 * lump + 50], start + 0.2 * lump + shift)
        markers.push_sample([f"own {lump}"], start + 0.2 * lump + shift)
        markers.push_sample([f"steady {lump}"], start + 0.2 * lump)
        listener.receive(50 * lump + 50)
    listener.until(lambda: len(listener.markers) == 8)
    assert np.array_equal(listener.receive(200), EEG[:200])
    assert not listener.breaks
    for marker in listener.markers:
        assert marker.time - listener.chunks[0].start == pytest.approx(
            0.196 + 0.2 * int(marker.name[-1]), abs=0.004
        )
    assert f"stepped by {step:+.1f} s" in caplog.text


def test_lumps_that_are_stamped_on_arrival_follow_on(name):
    outlet = outlet_of(name)
    listener, start = Listener(name).join(outlet), pylsl.local_clock()
    for lump in range(4):
        outlet.push_chunk(EEG[125 * lump : 125 * lump + 125], [start + lump / 2] * 125)
        listener.receive(125 * lump + 125)
    assert np.array_equal(listener.receive(500), EEG[:500])
    assert not listener.breaks


def test_codes_that_are_sent_at_a_steady_rate_mark_where_they_begin(name):
    outlet, markers = outlet_of(name), markers_of(name, "int32", rate=100)
    listener = Listener(name).join(outlet, markers)
    markers.push_chunk([[0], [7], [7], [0], [7], [9]])
    listener.until(lambda: listener.markers and listener.markers[-1].name == "9")
    assert [marker.name for marker in listener.markers] == ["7", "7", "9"]


@pytest.mark.parametrize("source_ids", [("a", "a"), ("a", "b"), ("", "")], ids=["same", "new", "none"])
def test_a_stream_that_restarts_is_taken_up_again_after_a_break(name, source_ids):
    listener = Listener(name)
    for life, source_id in enumerate(source_ids):
        outlet = outlet_of(name, source_id=source_id and name + source_id)
        listener.join(outlet)
        outlet.push_chunk(EEG[50 * life : 50 * life + 50])
        listener.receive(50 * life + 50)
        del outlet
    assert np.array_equal(listener.receive(100), EEG[:100])
    assert listener.breaks == 1


def test_of_two_namesakes_the_one_that_sends_is_read_and_both_sending_is_refused(name):
    older, sending, newer = (outlet_of(name, source_id=name + which) for which in "abc")
    listener = Listener(name).join(older, sending, newer)
    sending.push_chunk(EEG[:50])
    assert np.array_equal(listener.receive(50), EEG[:50])
    with pytest.raises(UserError, match="another person's EEG"):
        listener.until(lambda: False, lambda: [outlet.push_chunk(EEG[:5]) for outlet in (sending, newer)])


def test_other_sensors_that_share_the_name_are_not_taken_for_eeg(name):
    motion = pylsl.StreamOutlet(pylsl.StreamInfo(name, "ACC", 2, RATE, "float32", name))
    eeg = outlet_of(name)
    listener = Listener(name).join(eeg)
    listener.until(lambda: not motion.have_consumers())
    motion.push_chunk(EEG[50:100])
    eeg.push_chunk(EEG[:50])
    assert np.array_equal(listener.receive(50), EEG[:50])


def test_a_silent_stream_and_a_misspelt_one_are_named(name, caplog):
    _outlet, silent, misspelt = outlet_of(name), Listener(name), Listener(name[:-1])
    silent.until(lambda: f"'{name}' sends nothing" in caplog.text)
    misspelt.until(lambda: f"Did you mean '{name}'?" in caplog.text)


SENDER = """
import sys, time, numpy as np
from neurochair.eeg.lsl import Outlet
from neurochair.eeg.signal import Chunk
outlet, began, noise = Outlet(sys.argv[1], ["C3", "C4"], 250), time.monotonic(), np.random.default_rng(0)
while not time.sleep(0.1):
    outlet.push(Chunk(noise.normal(0, 20, (2, 25)).astype("f"), (), 250, time.monotonic() - began - 0.1, 0))
"""


def test_a_frozen_sender_holds_nothing_up_and_gives_way_to_its_successor(name):
    with subprocess.Popen([sys.executable, "-c", SENDER, name]) as sender:
        try:
            listener = Listener(name)
            listener.receive(50)
            sender.send_signal(signal.SIGSTOP)
            successor = outlet_of(name, ("Oz", "Pz"))
            listener.until(
                lambda: listener.chunks[-1].channels == ("Oz", "Pz"), lambda: successor.push_chunk(EEG[:5])
            )
        finally:
            sender.kill()


@pytest.mark.parametrize(
    ("stream", "cause"),
    [
        ({"labels": [""] * 2000}, "2,000 channels"),
        ({"rate": 1e6}, "a rate of 1e\\+06 Hz"),
        ({"kind": "string"}, "carries text"),
    ],
)
def test_what_is_no_eeg_is_refused_before_it_is_opened(name, stream, cause):
    outlet = outlet_of(name, unit="", **stream)
    with pytest.raises(UserError, match=cause):
        Listener(name).join(outlet)


def test_the_pilots_outlet_serves_loopback_only(name):
    def listening():
        return {c.fd for c in psutil.Process().net_connections("tcp") if c.status == psutil.CONN_LISTEN}

    before = listening()
    _outlet = Outlet(name, ["C3"], 100)
    devices = set()
    for descriptor in listening() - before:
        with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as server:
            devices.add(server.getsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, 16))
    assert devices == {b"lo\0"}
