"""How quickly `clench` stops, and how often it stops for nothing, on the public recordings."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from neurochair.bags.reading import read_recording
from neurochair.decoders.clench import Clench
from neurochair.decoders.streaming import decode
from neurochair.eeg.signal import Recording

SAMPLE = Path("formats/openbci/gui-v6_blinks-jawclench-alpha.txt")
#: Seconds into the sample. They are model-labelled from plots, and not by its source.
ONSETS = (8.3, 11.5, 82.0, 84.3)

_SAME_STOP = 2.0  # seconds: commands that are closer stop the chair only once


@dataclass(frozen=True)
class ClenchFigures:
    delays: tuple[float, ...]  # seconds, for each onset; inf for a clench that was missed
    false_stops: int
    minutes: float


def measure_clenches(root: Path) -> ClenchFigures:
    """Every recording of imagery, P300 and SSVEP under `root` counts as free of clenches."""
    times = command_times(read_recording(root / SAMPLE))
    delays = [min((t - onset for t in times if 0 <= t - onset < 1), default=float("inf")) for onset in ONSETS]
    false_stops, seconds = 0, 0.0
    for path in (path for kind in ("mi", "p300", "ssvep") for path in sorted(root.glob(f"{kind}/*/*.edf"))):
        recording = read_recording(path)
        false_stops += count_stops(command_times(recording))
        seconds += recording.seconds
    return ClenchFigures(tuple(delays), false_stops, seconds / 60)


def command_times(recording: Recording) -> list[float]:
    return [prediction.time for prediction in decode(Clench().fit([]), recording) if prediction.command]


def count_stops(times: Iterable[float]) -> int:
    return sum(time - last > _SAME_STOP for last, time in pairwise([-float("inf"), *times]))
