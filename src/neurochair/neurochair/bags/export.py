"""A recording as FIF, EDF+ or CSV."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import edfio
import mne
import numpy as np

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import csv_text, write_whole
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording

#: Writes a recording, with a few words on what its EEG is.
Exporter = Callable[[Recording, Path, str], None]

_EDF_LABEL = 16  # letters
_EDF_LARGEST = 9_999_999  # µV: what fits the header's eight digits
_EDF_LONGEST_RECORD = 60  # seconds
_ROWS_AT_ONCE = 1000


def exporter_for(path: Path) -> Exporter:
    exporters = {".fif": _write_fif, ".edf": _write_edf, ".csv": _write_csv}
    if (suffix := path.suffix.lower()) not in exporters:
        raise UserError(f"Cannot write {path}: its ending names no format. {suggest(suffix, exporters)}")
    return exporters[suffix]


def _write_fif(recording: Recording, path: Path, about: str) -> None:
    if recording.samples.nbytes > 2e9:
        raise UserError(f"{recording.name} is too long for one FIF file. Export it as EDF.")
    with mne.use_log_level("ERROR"), write_whole(path) as partial:
        raw = recording.to_mne()
        raw.info["description"] = about
        raw.save(partial.with_suffix(".fif"))
        partial.with_suffix(".fif").replace(partial)


def _write_edf(recording: Recording, path: Path, about: str) -> None:
    """EDF has no missing values and no part of a record. Both repeat the last value, and are marked BAD."""
    rate, length = recording.rate, recording.samples.shape[1]
    seconds = next(
        (n for n in range(1, _EDF_LONGEST_RECORD + 1) if abs(n * rate - round(n * rate)) < 1e-6), 0
    )
    if not seconds:
        raise UserError(f"EDF cannot hold a rate of {rate} Hz. Export {recording.name} as FIF.")
    if unfit := [name for name in recording.channels if not re.fullmatch(f"[ -~]{{1,{_EDF_LABEL}}}", name)]:
        raise UserError(f"EDF cannot hold the channel name {unfit[0]!r}. Export {recording.name} as FIF.")
    padding = -length % round(seconds * rate)
    signals = []
    for name, samples in zip(recording.channels, recording.samples, strict=True):
        whole = Recording(samples[None], (name,), rate).filled().samples[0].astype(float)
        values = np.pad(whole.clip(-_EDF_LARGEST, _EDF_LARGEST - 1), (0, padding), "edge")
        extent = (math.floor(values.min()), math.floor(values.max()) + 1)
        signals.append(
            edfio.EdfSignal(values, rate, label=name, physical_dimension="uV", physical_range=extent)
        )

    missing = np.r_[False, ~np.isfinite(recording.samples).all(axis=0), [True] * padding, False]
    spans = np.flatnonzero(np.diff(missing)).reshape(-1, 2) / rate
    markers = [*recording.markers, *(Marker(start, "BAD_ACQ_SKIP", end - start) for start, end in spans)]
    notes = [
        edfio.EdfAnnotation(m.time, m.duration or None, re.sub(r"[\0-\x1f]", " ", m.name)) for m in markers
    ]
    header = edfio.Recording(additional=about.split())
    with write_whole(path) as partial:
        edfio.Edf(signals, recording=header, data_record_duration=seconds, annotations=notes).write(partial)


def _write_csv(recording: Recording, path: Path, _about: str) -> None:
    """A row for each sample, in µV. A marker stands in the row nearest to it; several are joined by `|`."""
    rate, length = recording.rate, recording.samples.shape[1]
    marked = defaultdict(list)
    for marker in recording.markers:
        if 0 <= (row := round(marker.time * rate)) <= length:
            marked[min(row, length - 1)].append(marker)
    with write_whole(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["time", *map(csv_text, recording.channels), "marker", "duration"])
        for chunk in recording.chunks(_ROWS_AT_ONCE):
            for row, values in enumerate(chunk.samples.T.tolist(), chunk.index):
                markers = marked.get(row, [])
                names = csv_text("|".join(m.name for m in markers))
                durations = "|".join(f"{m.duration:g}" for m in markers)
                table.writerow([f"{row / rate:.6f}", *(f"{v:.9g}" for v in values), names, durations])
