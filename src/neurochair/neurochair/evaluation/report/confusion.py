"""Each decoder's confusion matrix and information transfer rate, against the run's cues."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Recording
from neurochair.evaluation.papers import bits_per_choice
from neurochair.evaluation.report.run import Run

NOTHING = "no command"

# As `train` counts: a trial owns the commands from this long after its start until this long after its end,
# except that for the first seconds a command may still answer the trial before.
_REACTION, _SETTLING = 0.5, 2.0


class Confusion(NamedTuple):
    kind: str
    cued: list[str]
    answered: list[str]
    counts: Counter[tuple[str, str]]
    #: The figures that `train` prints, for this run.
    quality: dict[str, float]

    def share(self, cued: str, answer: str) -> float:
        return self.counts[cued, answer] / sum(self.counts[cued, each] for each in self.answered)


def confusions_of(run: Run) -> list[Confusion]:
    times = run.since_start([marker.time for marker in run.markers]).tolist()
    markers = tuple(replace(marker, time=time) for marker, time in zip(run.markers, times, strict=True))
    found = []
    for kind, predictions in run.predictions.items():
        # Trials need a recording's length and markers, and none of its samples.
        length = round(1000 * min(max(predictions[-1].time, 0.0), 1e9))
        cues = Recording(np.empty((0, length), np.float32), (), 1000.0, markers)
        classes = list(run.beliefs[kind])
        flashed = any(prediction.flashes for prediction in predictions)
        counts = _of_flashes(cues, predictions) if flashed else _of_trials(cues, predictions, classes)
        if {cued for cued, _ in counts} - {REST}:
            names = ["target", "nontarget"] if flashed else sorted(classes, key=lambda name: name == REST)
            answers = names if flashed else [*(name for name in names if name != REST), NOTHING]
            cued = [name for name in names if any(counts[name, answer] for answer in answers)]
            quality = measure([(cues, predictions)], names)
            quality |= _transfer_rate(cues, names, quality)
            found.append(Confusion(kind, cued, answers, counts, quality))
    return found


def _transfer_rate(cues: Recording, classes: Sequence[str], quality: dict[str, float]) -> dict[str, float]:
    """Wolpaw's ITR in bits a minute, at one choice a trial. The pauses between trials are not counted."""
    if "accuracy" not in quality:
        return {}
    active = [name for name in classes if name != REST]
    seconds = fmean(trial.duration for trial in cues.trials(classes) if trial.name in active)
    return {"itr": 60 * bits_per_choice(len(active), quality["accuracy"]) / seconds} if seconds else {}


def _of_trials(
    cues: Recording, predictions: Sequence[Prediction], classes: Sequence[str]
) -> Counter[tuple[str, str]]:
    """Each trial is answered by its first command."""
    commands = [(p.time, p.command) for p in predictions if p.command in classes and p.command != REST]
    counts, before = Counter[tuple[str, str]](), REST
    for trial in cues.trials(classes):
        first, last = (bisect_left(commands, (trial.time + _REACTION + s,)) for s in (0, trial.duration))
        own = (
            name for time, name in commands[first:last] if name != before or time - trial.time >= _SETTLING
        )
        counts[trial.name, next(own, NOTHING)] += 1
        before = trial.name
    return counts


def _of_flashes(cues: Recording, predictions: Sequence[Prediction]) -> Counter[tuple[str, str]]:
    """A flash is taken for a target if it scored over a half."""
    answers = {(round(m.time, 4), m.stimulus): m.name.partition("/")[0] for m in cues.markers if m.is_flash}
    pairs = (
        (answers.get((round(flash.time, 4), flash.stimulus), "flash"), flash.target > 0.5)
        for prediction in predictions
        for flash in prediction.flashes
    )
    return Counter((cued, "target" if taken else "nontarget") for cued, taken in pairs if cued != "flash")
