"""Stands in for the `ticks` topic in a bag that was recorded without it."""

import math
from collections.abc import Iterable, Iterator

from neurochair.bags.bag import Entry
from neurochair.bags.messages import Tick
from neurochair.core.geometry import Pose
from neurochair.eeg.signal import TICKS_PER_SECOND, Chunk, tick_start


def with_estimated_ticks(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Fusion is taken to have held what the recorder held when the EEG came."""
    number, armings, armed, pose, scan = 0, 0, False, Pose(), None
    for entry in entries:
        yield entry
        match entry.topic:
            case "odom":
                pose = entry.value.pose
            case "scan" | "scan_fused":
                scan = entry.value
            case "safety/status":
                armings += entry.value.state == "armed" and not armed
                armed = entry.value.state == "armed"
            case "eeg":
                for time in _tick_times(entry.value):
                    yield entry._replace(topic="ticks", value=Tick(time, number, armings * armed, pose, scan))
                    number += 1


def _tick_times(chunk: Chunk) -> Iterator[float]:
    tick = math.floor(chunk.index * TICKS_PER_SECOND / chunk.rate)
    while (end := tick_start(tick, chunk.rate)) <= chunk.index + len(chunk):
        if end > chunk.index:
            yield round(chunk.start + (end - 1 - chunk.index) / chunk.rate, 6)
        tick += 1
