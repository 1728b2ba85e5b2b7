"""EDF and BDF. MNE reads the samples; the header is read here too, for what MNE drops or believes."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import mne
import numpy as np

from neurochair.eeg import limits
from neurochair.eeg.columns import Column, Role
from neurochair.eeg.files.mne_formats import guarded, load, markers, renamed
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.signal import Array

_PART = 256  # bytes of the fixed header, and of each signal's
_NOTES = {"EDF Annotations", "BDF Annotations"}
_MNE_UNITS = {"µV": 1e6, "\x83ÊV": 1e6, "uV": 1e6, "mV": 1e3}  # it takes any other for volts


@dataclass(frozen=True)
class _Header:
    format: str
    columns: list[Column]
    sizes: list[int]  #: each signal's samples in a record
    records: int
    duration: float
    paused: bool

    @property
    def width(self) -> int:
        return 3 if self.format == "BDF" else 2

    @property
    def length(self) -> int:
        return _PART * (1 + len(self.columns))


def read(path: Path, _hints: FileHints, origin: Origin) -> RawFile:
    with guarded(origin):
        header = _header(path, origin)
        records = (path.stat().st_size - header.length) // (sum(header.sizes) * header.width)
        if records < 1:
            raise ValueError("it ends before its first record does")
        if header.records not in {records, -1}:
            seconds = records * header.duration
            origin.warn(f"is not as long as its header says; using the {seconds:.0f} s it holds.")
        signals = [
            (c, size) for c, size in zip(header.columns, header.sizes, strict=True) if c.label not in _NOTES
        ]
        # MNE would raise every signal to the rate of the fastest, be that a microphone.
        electrodes = [(column.is_site, size) for column, size in signals if column.role() is Role.EEG]
        _, size = max(electrodes, default=(False, max(header.sizes)))
        faster = [c.label for c, its in signals if its > size and c.role() is not Role.TRIGGER]
        signals = [(column, its) for column, its in signals if column.label not in faster]
        sizes = {its for _, its in signals}
        limits.check_shape(len(signals), records * max(sizes), origin.name)
        # Only those that MNE knows for triggers are spared its smooth resampling.
        slow = [c.label for c, its in signals if its < max(sizes) and c.role() is Role.TRIGGER]
        with renamed(path, f"recording.{header.format.lower()}") as link:
            raw = mne.io.read_raw(
                link, exclude=faster, stim_channel=slow or None, preload=len(sizes) > 1, encoding="latin-1"
            )
            stated = [(c, 1.0 if c.label in slow else _MNE_UNITS.get(c.unit, 1.0)) for c, _ in signals]
            if header.paused:
                raw.set_annotations(None)
            found = load(raw, header.format, origin, stated)
            if header.paused:
                found.markers = markers(mne.read_annotations(link, encoding="latin-1"))
                found.stamps, found.paused = _stamps(path, header, records, max(sizes)), True
        found.markers = [replace(m, name=_as_utf8(m.name)) for m in found.markers]
    return found


def _header(path: Path, origin: Origin) -> _Header:
    with path.open("rb") as file:
        fixed = file.read(_PART).decode("latin-1").replace("\0", " ")
        if not fixed[252:].strip().isdecimal():
            raise ValueError("it has no EDF header")
        limits.check_channels(count := int(fixed[252:]), origin.name)
        signals = file.read(_PART * count)

    def fields(offset: int, width: int) -> list[str]:
        starts = range(offset * count, (offset + width) * count, width)
        return [signals[start : start + width].strip().decode("latin-1") for start in starts]

    columns = [
        Column(label.strip("\0"), unit) for label, unit in zip(fields(0, 16), fields(96, 8), strict=True)
    ]
    sizes = [int(size.strip("\0")) for size in fields(216, 8)]
    if min(sizes, default=0) < 1:
        raise ValueError("its header gives a signal no samples")
    name, paused = "BDF" if fixed[0] == "\xff" else "EDF", fixed[195:197] == "+D"
    paused &= any(column.label in _NOTES for column in columns)
    return _Header(name, columns, sizes, int(fixed[236:244]), float(fixed[244:252]), paused)


def _stamps(path: Path, header: _Header, records: int, size: int) -> Array:
    """In a recording with pauses, each record's first annotation says when it began."""
    notes = next(number for number, column in enumerate(header.columns) if column.label in _NOTES)
    starts = []
    with path.open("rb") as file:
        for record in range(records):
            file.seek(header.length + header.width * (record * sum(header.sizes) + sum(header.sizes[:notes])))
            starts.append(float(re.split(b"[\x14\x15]", file.read(32))[0]))
    return np.ravel(np.subtract(starts, starts[0])[:, None] + np.arange(size) * header.duration / size)


def _as_utf8(name: str) -> str:
    """The standard asks for UTF-8, and older programs wrote Latin-1."""
    try:
        return name.encode("latin-1").decode()
    except UnicodeError:
        return name
