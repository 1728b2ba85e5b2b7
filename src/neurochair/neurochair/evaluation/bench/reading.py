"""Whether reading a recording ten times as long costs ten times as much, and no more."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from time import process_time

import numpy as np

from neurochair.bags.export import exporter_for
from neurochair.bags.reading import read_recording
from neurochair.eeg.signal import Recording
from neurochair.evaluation.bench import Figure
from neurochair.evaluation.bench.subject import RATE, run_of

_USUAL = 60.0  # seconds
_SLACK = 1.25


def measure(_seconds: float) -> Iterator[Figure]:
    for suffix in ("edf", "fif", "csv"):
        (seconds, megabytes), (long_seconds, long_megabytes) = (_costs(suffix, n * _USUAL) for n in (1, 10))
        name, baseline = f"reading 10 minutes of {suffix.upper()}", "ten times 1 minute"
        yield Figure(f"{name}, time", "s", long_seconds, baseline, 10 * seconds, _SLACK)
        yield Figure(f"{name}, memory", "MB", long_megabytes, baseline, 10 * megabytes, _SLACK)


def _costs(suffix: str, seconds: float) -> tuple[float, float]:
    run = run_of("mi", 1)
    samples = run.samples.take(np.arange(round(seconds * RATE)), axis=1, mode="wrap")
    with tempfile.TemporaryDirectory(prefix="neurochair-") as folder:
        path = Path(folder, f"run.{suffix}")
        exporter_for(path)(Recording(samples, run.channels, RATE), path, "synthetic EEG")
        read_recording(path)  # for what it imports
        began = process_time()
        read_recording(path)
        took = process_time() - began
        tracemalloc.start()
        read_recording(path)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    return took, peak / 1e6
