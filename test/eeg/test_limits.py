"""Past a limit, refusal needs no memory. And no damage to a file gives anything but EEG or a message."""

import gzip
import json
import struct
import subprocess
import sys
from contextlib import suppress
from functools import cache

import edfio
import numpy as np
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.eeg.columns import Column
from neurochair.eeg.files.signal_checks import median_deviation
from support.eeg import save
from support.formats import clean, eeg_stream, gdf, marker_stream, plain_table, xdf, xdf_chunk

HEADER = """Brain Vision Data Exchange Header File Version 1.0
[Common Infos]
DataFile=a.eeg
DataFormat=BINARY
DataOrientation=MULTIPLEXED
NumberOfChannels=1
SamplingInterval=4000
[Binary Infos]
BinaryFormat=INT_16
[Channel Infos]
Ch1=C3,,0.1,µV
"""
# The address space is capped only once the libraries are loaded, since they reserve much that they never use.
CAPPED = """
import json, pathlib, resource, sys
import mne.io.edf, mne.io.eeglab, mne.io.brainvision, mne.io.fiff, psutil, pyxdf, scipy.io
from neurochair.eeg.reading import read_recording
cap = psutil.Process().memory_info().vms + 300 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
def outcome(path):
    try:
        return f"read {read_recording(path).seconds:g} s"
    except Exception as error:
        return f"{type(error).__name__}: {error}"
print(json.dumps({path: outcome(pathlib.Path(path)) for path in sys.argv[1:]}))
"""


@cache
def whole(suffix):
    short = clean().crop(0, 2)
    signals = [edfio.EdfSignal(row.astype(float), 250, label="C3") for row in short.samples[:1]]
    return {
        ".edf": edfio.Edf(signals, annotations=[edfio.EdfAnnotation(1, 1, "a")]).to_bytes(),
        ".gdf": gdf(short, 2),
        ".xdf": xdf(eeg_stream(short.crop(0, 0.2)), marker_stream()),
        ".csv": plain_table(short.crop(0, 0.6)).encode(),
        ".vhdr": HEADER.encode(),
    }[suffix]


def patched(suffix, at, new):
    return whole(suffix)[:at] + new + whole(suffix)[at + len(new) :]


def stream_header(inside):
    return b"XDF:" + xdf_chunk(2, b"\1\0\0\0<info>" + inside + b"</info>")


def sparse(size):
    def write(path):
        with path.open("wb") as file:
            file.truncate(size)

    return write


def long_brainvision(path):
    path.write_text(HEADER.replace("a.eeg", f"{path.stem}.eeg"), "utf-8")
    sparse(3 * 10**9)(path.with_suffix(".eeg"))


def lying_fif(path):
    content = save(clean(), path).read_bytes()
    path.write_bytes(content[:44] + struct.pack(">i", 2**31 - 1) + content[48:])


def eeglab(**fields):
    usual = {"nbchan": 1, "pnts": 100, "trials": 1, "srate": 250.0, "xmin": 0, "data": np.ones((1, 100))}
    return lambda path: scipy.io.savemat(path, usual | {"chanlocs": [], "event": []} | fields)


HUGE = {
    "bytes.edf": (sparse(5 * 10**9), "5,000,000,000 bytes, and the limit"),
    "bytes.csv": (sparse(2 * 10**9), "bytes of text, and the limit"),
    "zeros.csv": (sparse(9 * 10**8), "no rows of numbers"),
    "channels.edf": (patched(".edf", 252, b"9999"), "9,999 channels"),
    "records.edf": (patched(".edf", 236, b"99999999"), "read 2 s"),
    "samples.edf": (patched(".edf", 256 + 2 * 216, b"99999999"), "ends before its first record"),
    "rate.edf": (patched(".edf", 244, b"0.000001"), "a rate of 2.5e+08 Hz"),
    "channels.gdf": (patched(".gdf", 252, b"\xff\xff"), "65,535 channels"),
    "records.gdf": (patched(".gdf", 236, struct.pack("<q", 10**12)), "which it does not hold"),
    "channels.vhdr": (HEADER.replace("Channels=1", "Channels=2000000000").encode(), "2,000,000,000 channels"),
    "values.vhdr": (long_brainvision, "1,500,000,000 values"),
    "tag.fif": (lying_fif, "cannot be read as EEG"),
    "channels.set": (eeglab(nbchan=10**9), "1,000,000,000 channels"),
    "values.set": (eeglab(pnts=10**11), "100,000,000,000 values"),
    "chunk.xdf": (whole(".xdf") + struct.pack("<BQH", 8, 10**15, 3), "read 0.2 s"),
    "samples.xdf": (whole(".xdf") + xdf_chunk(3, struct.pack("<IBQ", 1, 8, 10**12)), "read 0.2 s"),
    "channels.xdf": (stream_header(b"<channel_count>999999999</channel_count>"), "999,999,999 channels"),
    "nesting.xdf": (stream_header(b"<a>" * 50_000 + b"</a>" * 50_000), "33 levels of XML"),
    "bomb.xdfz": (gzip.compress(b"XDF:") + gzip.compress(bytes(10**7)) * 500, "bytes when unpacked"),
    "columns.csv": (b"1," * 5000 + b"\n" + b"1," * 5000, "5,001 channels"),
    "line.csv": (b"1," * 10**6, "characters in a line"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("huge")
    for name, (content, _) in HUGE.items():
        content(folder / name) if callable(content) else (folder / name).write_bytes(content)
    printed = subprocess.check_output([sys.executable, "-c", CAPPED, *HUGE], cwd=folder, timeout=300)
    for path in folder.iterdir():
        path.unlink()
    return json.loads(printed)


@pytest.mark.parametrize("name", HUGE)
def test_a_huge_claim_is_answered_within_300_megabytes(outcomes, name):
    assert outcomes[name].startswith(("UserError", "read"))
    assert HUGE[name][1] in outcomes[name]


@pytest.fixture(scope="module")
def survives(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")
    (folder / "a.eeg").write_bytes(np.arange(500, dtype="<i2").tobytes())

    def survives(suffix, content):
        (path := folder / f"a{suffix}").write_bytes(content)
        with suppress(UserError):
            recording = read_recording(path)
            assert recording.samples.shape[0] == len(recording.channels) > 0
            assert np.isfinite([recording.seconds, median_deviation(recording)]).all()
            assert all(np.isfinite(m.time) and m.name.isprintable() for m in recording.markers)

    return survives


ODD = [
    b"",
    b"0",
    b"-1",
    b"nan",
    b"inf",
    b"1e308",
    b"9" * 20,
    b"\n",
    b",",
    b";",
    b'"',
    b"\0\0\0\0",
    b"\xff\xff\xff\x7f",
]
DAMAGE = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from(ODD) | st.binary(max_size=8), st.booleans()), max_size=6
)


@pytest.mark.parametrize("suffix", [".edf", ".gdf", ".xdf", ".csv", ".vhdr"])
@settings(max_examples=80)
@given(DAMAGE)
def test_a_damaged_file_gives_eeg_or_a_message(survives, suffix, damage):
    content = whole(suffix)
    for where, new, overwrites in damage:
        at = int(where**2 * len(content))  # more often in the header
        content = content[:at] + new + content[at + (len(new) or len(content)) * overwrites :]
    survives(suffix, content)


TITLES = st.sampled_from(["time", "C3", "marker", "Sample Index", "", "%OpenBCI", "Cz (mV)", "Status"])
CELLS = (
    st.sampled_from(["", "1,5", "12:00:01.5", "x", "1e999", "1.7e9"])
    | st.floats().map(str)
    | st.integers(0, 9).map(str)
)


@settings(max_examples=100)
@given(st.sampled_from(["", "fs=250", "%OpenBCI fs=250"]), st.lists(TITLES, max_size=4), st.data())
def test_any_table_gives_eeg_or_a_message(survives, above, titles, data):
    width = len(titles) or 5
    rows = data.draw(st.lists(st.lists(CELLS, min_size=width, max_size=width), max_size=12))
    rows *= data.draw(st.sampled_from([1, 20]))
    survives(".csv", "\n".join([above, *map(";".join, [titles, *rows])]).encode())


@given(st.text(), st.text(), st.text())
def test_any_description_of_a_column_has_a_role(label, unit, kind):
    assert Column(Column.titled(label).label, unit, kind).role()


def test_a_quarter_of_an_hour_as_text_is_well_within_the_limit(tmp_path):
    rows = np.random.default_rng(0).normal(0, 20, (250, 8))
    second = "".join(",".join(f"{value:.8f}" for value in row) + "\n" for row in rows)
    (tmp_path / "long.csv").write_text("fs=250\nF3,F4,C3,Cz,C4,P3,Pz,P4\n" + second * 900)
    assert read_recording(tmp_path / "long.csv").seconds == 900
