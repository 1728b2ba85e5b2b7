"""From a `RawFile` to a `Recording`: channel names, sampling rate, lost samples, units and markers."""

from dataclasses import replace

import numpy as np

from neurochair.eeg import limits, triggers
from neurochair.eeg.columns import Column, Role, name_electrodes
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.files.timing import place_in_time
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.markers import Marker
from neurochair.eeg.scaling import Scale
from neurochair.eeg.signal import Recording


def repair(found: RawFile, hints: FileHints, origin: Origin) -> Recording:
    if not found.values.size:
        raise origin.refusal("holds no samples. Check that the recording was started, and saved whole.")
    roles = [column.role(values) for column, values in zip(found.columns, found.values, strict=True)]
    names = name_electrodes(found.columns, roles, hints, origin)
    values = found.values if len(names) == len(roles) else found.values[list(names)]
    rate, places, markers = place_in_time(found, values, hints, origin)
    scale = Scale([Column(name, found.columns[row].unit) for row, name in names.items()], hints, origin)
    scale.settle(scale.spread(values, rate))
    samples = scale.apply(values)
    if places[-1] >= len(places):
        limits.check_shape(len(samples), int(places[-1]), origin.name)
        samples, present = np.full((len(samples), places[-1] + 1), np.nan, np.float32), samples
        samples[:, places] = present

    events = [(row, name, 0.0) for row, name in found.notes]
    for column, role in enumerate(roles):
        if role is Role.TRIGGER and column not in names:
            events += _events(found, column, rate, origin)
    annotated = {(round(marker.time * rate), marker.name) for marker in markers}
    markers += [
        Marker(float(places[row] / rate), name, duration)
        for row, name, duration in set(events)
        if (places[row], name) not in annotated
    ]
    limits.check_amount(len(markers), limits.MOST_MARKERS, "markers", origin.name)
    printable = (replace(m, name=m.name if m.name.isprintable() else ascii(m.name)[1:-1]) for m in markers)
    others = tuple(ascii(c.label)[1:-1] for number, c in enumerate(found.columns) if number not in names)
    channels = tuple(names.values())
    return Recording(samples, channels, rate, tuple(sorted(printable)), origin.name, found.format, others)


def _events(found: RawFile, column: int, rate: float, origin: Origin) -> list[tuple[int, str, float]]:
    label, values = found.columns[column].label, found.values[column]
    if len(np.unique(values[:5000])) > 1000:
        origin.warn(f"has a signal in its trigger channel {label}, not codes. No markers are taken from it.")
        return []
    return triggers.events(values, label, rate)
