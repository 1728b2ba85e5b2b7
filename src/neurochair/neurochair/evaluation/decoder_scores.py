"""Every decoder on the public recordings: each run is held out in turn, and figures are means over people."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.decoders.training import train
from neurochair.eeg.channels import position
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Recording


@dataclass(frozen=True)
class Benchmark:
    title: str
    folder: str
    runs: str
    decoders: tuple[str, ...]
    labels: tuple[str, ...] = ()

    def people(self, root: Path) -> list[list[Path]]:
        """Each person's files. Names are of the form sub-07_run-04.edf."""
        folder = root / self.folder
        files = [f for f in sorted(folder.glob("*.edf")) if not self.runs or f.stem[-2:] in self.runs.split()]
        if not files:
            raise UserError(f"There are no recordings in {folder}. docs/data.md gives the layout.")
        people = sorted({file.name.partition("_")[0] for file in files})
        return [[file for file in files if file.name.partition("_")[0] == person] for person in people]


_IMAGERY = "mi/eegmmidb"
BENCHMARKS = (
    Benchmark(
        "left and right hand",
        _IMAGERY,
        "04 08 12",
        ("mi", "tanaka", "long-mi", "su-mi", "huang", "dong-mi"),
        ("T0=rest", "T1=left", "T2=right"),
    ),
    Benchmark("feet and rest", _IMAGERY, "06 10 14", ("mi", "long-speed"), ("T0=rest", "T1=", "T2=feet")),
    Benchmark("13, 17 and 21 Hz", "ssvep/exoskeleton", "", ("ssvep", "dong-ssvep")),
    Benchmark("speller", "p300/bnci2015-003", "", ("p300", "su-p300")),
)


def evaluate(benchmark: Benchmark, root: Path, decoders: Sequence[str]) -> dict[str, dict[str, float]]:
    """For each decoder, the mean of each figure over the people who have it, and `people`."""
    scores = Parallel(-1)(delayed(_score)(benchmark, files, decoders) for files in benchmark.people(root))
    table = {}
    for decoder in decoders:
        qualities = [score[decoder] for score in scores if score[decoder]]
        keys = {key for quality in qualities for key in quality}
        means = {
            key: float(np.mean([quality[key] for quality in qualities if key in quality])) for key in keys
        }
        table[decoder] = means | {"people": len(qualities)}
    return table


def _score(
    benchmark: Benchmark, files: Sequence[Path], decoders: Sequence[str]
) -> dict[str, dict[str, float]]:
    logging.getLogger("neurochair").setLevel(logging.ERROR)
    runs = [read_recording(file, benchmark.labels) for file in files]
    if benchmark.folder == _IMAGERY:
        runs = [_without_eye_movements(run) for run in runs]
    return {decoder: dict(train(decoder, runs).quality) for decoder in decoders}


def _without_eye_movements(recording: Recording) -> Recording:
    """In this set the cue stands at one side, so the eyes give it away. Keep the motor strip above 7 Hz."""
    sites = {name: position(name) for name in recording.channels}
    strip = [name for name, site in sites.items() if site and abs(site[0]) <= 3 and abs(site[1]) <= 1]
    motor = recording.pick(strip)
    return replace(motor, samples=Filter.band(7.0, None, motor.rate)(motor.samples).astype(np.float32))
