"""Leave-one-run-out folds of the public recordings: runs to train on, and a run to drive with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.decoders.model import load_model
from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train, without_warnings
from neurochair.evaluation.decoder_scores import BENCHMARKS, Benchmark

HANDS, FEET, FLICKERS, SPELLER = BENCHMARKS

# Runs 6, 10 and 14 cue both fists, which are dropped, and both feet.
LABELS = (
    *HANDS.labels,
    *(f"{label}@*run-{run}.edf" for run in FEET.runs.split() for label in ("T1=", "T2=feet")),
)


@dataclass(frozen=True)
class Fold:
    """One person, whose model never sees the runs in `drive`."""

    decoder: str
    person: str
    train: tuple[Path, ...]
    drive: tuple[Path, ...]

    def model(self, folder: Path) -> Path:
        """Trained only if `folder` does not hold it yet."""
        path = folder / f"{self.decoder}-{self.person}-{'-'.join(f.stem[-2:] for f in self.train)}.model"
        if not path.exists():
            runs = [read_recording(file, self.labels) for file in self.train]
            with without_warnings():
                train(self.decoder, runs, validate=False).save(path)
        return path

    @property
    def labels(self) -> tuple[str, ...]:
        return labels_for([self])


def train_model(fold: Fold, folder: Path) -> None:
    fold.model(folder)


def labels_for(folds: Sequence[Fold]) -> tuple[str, ...]:
    return LABELS if any(fold.decoder == "mi" for fold in folds) else ()


def people(benchmark: Benchmark, root: Path) -> list[list[Fold]]:
    """For each person, each run held out in turn. The last is the one that was recorded last."""
    found = []
    for files in benchmark.people(root):
        if len(files) < 2:
            raise UserError(f"{files[0]} is that person's only run. Add another, to drive with.")
        person = files[0].stem.partition("_")[0].removeprefix("sub-")
        others = {held: tuple(file for file in files if file != held) for held in files}
        found.append([Fold(benchmark.decoders[0], person, others[held], (held,)) for held in files])
    return found


def with_feet(fold: Fold) -> Fold | None:
    """For the schemes that need a third class of imagery. Few people have such runs."""
    files = _siblings(fold, FEET.runs.split())
    if len(files) < 2:
        return None
    return replace(fold, train=(*fold.train, *files[:-1]), drive=(*fold.drive, files[-1]))


def with_long_rests(fold: Fold) -> Fold:
    """Some imagery subjects also sat for a minute with their eyes open, and one with them closed."""
    rests = _siblings(fold, ("01", "02")) if fold.decoder == "mi" else []
    return replace(fold, drive=(*fold.drive, *rests))


def accuracy(fold: Fold, folder: Path) -> float:
    """As `evaluate` gives it, on the run that drives. For P300, the area under the ROC curve."""
    decoder, run = load_model(fold.model(folder)).decoder, read_recording(fold.drive[0], fold.labels)
    quality = measure([(run, list(decode(decoder, run)))], decoder.classes_)
    return quality["accuracy" if "accuracy" in quality else "auc"]


def _siblings(fold: Fold, runs: Sequence[str]) -> list[Path]:
    files = (fold.drive[0].with_name(f"sub-{fold.person}_run-{run}.edf") for run in runs)
    return [file for file in files if file.exists()]
