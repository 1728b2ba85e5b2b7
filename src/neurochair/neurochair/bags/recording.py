"""A bag's EEG and markers, as a recording."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from neurochair.bags.bag import Bag
from neurochair.core.errors import UserError
from neurochair.eeg import limits
from neurochair.eeg.channels import standard_name
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk, Recording

_LONGEST_GAP = 5.0  # seconds. A longer loss is shortened to this.


def read_bag(path: Path) -> Recording:
    with Bag(path) as bag:
        return recording_of(bag)


def recording_of(bag: Bag, only: Collection[str] | None = None) -> Recording:
    """Lost samples become NaN. Markers keep their place among the samples, however the clocks drifted."""
    bag.require(["eeg"], "a recording")
    # Read twice, to measure and to fill, because joining the pieces would take twice the memory.
    stamps, places, length, first = [], [], 0, None
    for place, chunk in _placed(bag):
        stamps.append(chunk.start)
        places.append(place)
        length, first = place + len(chunk), first or chunk
    if first is None:
        raise UserError(f"{bag.path} has no EEG that can be read. Restore it, or record the run again.")
    channels = list(map(standard_name, first.channels))
    rows = [row for row, name in enumerate(channels) if only is None or name in only]
    limits.check_shape(len(rows), length, str(bag.path))
    samples = np.full((len(rows), length), np.nan, np.float32)
    # A bag that is still being recorded has grown since.
    for _, (place, chunk) in zip(places, _placed(bag), strict=False):
        samples[:, place : place + len(chunk)] = chunk.samples[rows]

    markers: list[Marker] = []
    starts, ends = np.maximum.accumulate(stamps), [*places[1:], np.inf]
    for marker in (entry.value for entry in bag.read(["markers"])):
        piece = max(int(np.searchsorted(starts, marker.time, "right")) - 1, 0)
        seconds = places[piece] / first.rate + (marker.time - stamps[piece])
        markers.append(replace(marker, time=round(min(seconds, ends[piece] / first.rate), 6)))
    names = tuple(channels[row] for row in rows)
    found = Recording(samples, names, first.rate, tuple(sorted(markers)), str(bag.path), "rosbag2")
    return replace(found, warnings=tuple(bag.warnings))


def _placed(bag: Bag) -> Iterator[tuple[int, Chunk]]:
    """Each chunk, with the column of its first sample."""
    place, filled, before = 0, 0, None
    for entry in bag.read(["eeg"], "Reading EEG"):
        chunk: Chunk = entry.value
        if before and (chunk.channels, chunk.rate) != (before.channels, before.rate):
            bag.warn(f"{bag.path}: the EEG's channels or rate change. Using what is like its beginning.")
            continue
        if before and chunk.index != before.index + len(before):
            lost = min(chunk.start - before.start - len(before) / chunk.rate, _LONGEST_GAP)
            # Gaps may not outgrow the EEG itself, or a small bag could ask for any amount of memory.
            room = place - 2 * filled + 2 * _LONGEST_GAP * chunk.rate
            gap = max(round(min(lost * chunk.rate, room)), 1)
            place, filled = place + gap, filled + gap
            bag.warn(f"{bag.path}: samples of EEG were lost, and are missing values here.")
        yield place, chunk
        place, before = place + len(chunk), chunk
