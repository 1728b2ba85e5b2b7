"""A recording that is saved as it goes. It grows as a journal of JSON lines, and ends as a FIF file.

The first line is a header. Each other line is a chunk of EEG, or a whole trial's markers, in Unix time.
A crash can damage only the end, and whatever precedes the damage is still read.
"""

import base64
import fcntl
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from neurochair.core.errors import UserError
from neurochair.core.files import write_whole
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk, Recording

FORMAT = "neurochair-calibration"
VERSION = 1
JOURNAL, RECORDING = ".journal", "_raw.fif"
GAP = "BAD_gap"  # MNE leaves out what is marked BAD


class Journal:
    def __init__(self, stem: Path, channels: Sequence[str], rate: float, about: Mapping[str, Any]) -> None:
        """`stem` is the path without its ending. It is refused if a recording has it already."""
        self.path = stem.with_name(stem.name + JOURNAL)
        self._layout = tuple(channels), rate
        if recording_of(self.path).exists():
            raise UserError(f"{recording_of(self.path)} exists already. Move it away first.")
        with self._writing():
            self._file = self.path.open("xb", buffering=0)
        # Held until this process ends, so that no other takes the journal for one left by a crash.
        fcntl.flock(self._file, fcntl.LOCK_EX)
        self._add({"format": FORMAT, "version": VERSION, **about, "channels": list(channels), "rate": rate})

    def add_eeg(self, chunk: Chunk) -> None:
        if (chunk.channels, chunk.rate) != self._layout:
            raise UserError(
                "The stream changed its channels or its rate, so the run has ended. Record another."
            )
        samples = base64.b64encode(chunk.samples.T.astype("<f4").tobytes()).decode()
        self._add({"start": chunk.start, "index": chunk.index, "samples": samples})

    def add_trial(self, markers: Sequence[Marker]) -> None:
        self._add({"markers": [[marker.time, marker.name, marker.duration] for marker in markers]})
        with self._writing():
            os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()

    def _add(self, entry: Mapping[str, Any]) -> None:
        line = json.dumps(entry).encode() + b"\n"
        with self._writing():
            while line:
                line = line[self._file.write(line) :]

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise UserError(f"Cannot write {self.path}: {error.strerror}.") from None


def recording_of(journal: Path) -> Path:
    return journal.with_name(journal.name.removesuffix(JOURNAL) + RECORDING)


def finish(journal: Path) -> Path | None:
    """Replace a journal by its FIF file. There is none if it holds no trial, or is still being written."""
    with journal.open("rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return None
        entries = list(_whole_lines(file))
        if entries and (entries[0].get("format"), entries[0].get("version")) != (FORMAT, VERSION):
            raise UserError(f"{journal} is no calibration journal of version {VERSION}. Upgrade neurochair.")
        target = recording_of(journal)
        if target.exists():
            raise UserError(f"{journal} is left as it is, since {target.name} exists. Move one of them away.")
        chunks = [_chunk(entry, entries[0]) for entry in entries if "samples" in entry]
        trials = [[Marker(*marker) for marker in entry["markers"]] for entry in entries if "markers" in entry]
        recording = join(chunks, trials) if chunks else None
        if recording and any(marker.name != GAP for marker in recording.markers):
            _write_fif(recording, chunks[0].start, entries[0], target)
        journal.unlink()
    return target if target.exists() else None


def join(chunks: Sequence[Chunk], trials: Sequence[Sequence[Marker]]) -> Recording:
    """The chunks end to end, and those trials of which no sample is missing."""
    rate = chunks[0].rate
    starts = np.array([chunk.start for chunk in chunks])
    offsets = np.cumsum([0, *map(len, chunks)]) / rate
    breaks = [i for i in range(1, len(chunks)) if chunks[i].index != chunks[i - 1].index + len(chunks[i - 1])]
    unbroken = [
        (chunks[first].start, chunks[end - 1].start + len(chunks[end - 1]) / rate)
        for first, end in zip([0, *breaks], [*breaks, len(chunks)], strict=True)
    ]
    markers = [Marker(float(offsets[i]), GAP) for i in breaks]
    for trial in filter(None, trials):
        begins, ends = min(m.time for m in trial), max(m.time + m.duration for m in trial)
        if any(start <= begins and ends <= end for start, end in unbroken):
            for marker in trial:
                # From the chunk that it falls in, since an amplifier's clock drifts against ours.
                i = int(np.searchsorted(starts, marker.time, side="right")) - 1
                markers.append(replace(marker, time=float(offsets[i] + marker.time - starts[i])))
    samples = np.concatenate([chunk.samples for chunk in chunks], axis=1)
    return Recording(samples, chunks[0].channels, rate, tuple(sorted(markers)))


def _whole_lines(lines: Iterator[bytes]) -> Iterator[dict[str, Any]]:
    for line in lines:
        try:
            entry = json.loads(line)
        except ValueError:
            return
        yield entry if isinstance(entry, dict) else {}


def _chunk(entry: Mapping[str, Any], header: Mapping[str, Any]) -> Chunk:
    samples = np.frombuffer(base64.b64decode(entry["samples"]), "<f4").reshape(-1, len(header["channels"])).T
    return Chunk(samples, tuple(header["channels"]), header["rate"], entry["start"], entry["index"])


def _write_fif(recording: Recording, began: float, header: Mapping[str, Any], path: Path) -> None:
    import mne

    # FIF keeps its names in ASCII.
    names = tuple(name.encode("ascii", "replace").decode() for name in recording.channels)
    with mne.use_log_level("ERROR"), write_whole(path) as partial:
        raw = replace(recording, channels=names).to_mne().set_meas_date(datetime.fromtimestamp(began, UTC))
        raw.info["description"] = json.dumps(header)
        raw.save(partial, overwrite=True)
