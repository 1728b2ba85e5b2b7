"""Decoder metrics on held-out EEG: balanced accuracy, ROC AUC, and a p-value against chance."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
import scipy

from neurochair.decoders.base import TICK
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Array, Recording

HeldOut = tuple[Recording, list[Prediction]]

_REACTION = 0.5  # a trial owns the commands from this long after its start until this long after its end
_SETTLING = 2.0  # this early in a trial, a command may still answer the one before
_FLASH_CLASSES = ("target", "nontarget")
_SCORED = 2.5  # the last seconds of a trial, whose probabilities count


def measure(folds: Sequence[HeldOut], classes: Sequence[str], *, cued: bool = False) -> dict[str, float]:
    """Figures for the cued trials, or else for the single flashes.

    `p_value` is the chance of doing as well by guessing. A `cued` decoder is judged as each trial ends.
    """
    marked = {marker.name for recording, _ in folds for marker in recording.markers}
    trialled = [name for name in classes if name in marked and name not in _FLASH_CLASSES]
    return _score_trials(folds, trialled, 1.5 * TICK if cued else _SCORED) or _score_flashes(folds)


def _score_trials(folds: Sequence[HeldOut], classes: Sequence[str], scored: float) -> dict[str, float]:
    trials = []
    for recording, predictions in folds:
        cues = recording.trials(classes)
        for before, trial in zip([REST, *(cue.name for cue in cues)], cues, strict=False):
            rows = [p for p in predictions if _REACTION <= p.time - trial.time < trial.duration + _REACTION]
            leftovers = [p for p in rows if p.command == before and p.time - trial.time < _SETTLING]
            # A command for something that no trial cues, such as a flashing button, cannot be judged here.
            own = [p if p.command in classes and p not in leftovers else replace(p, command="") for p in rows]
            trials.append((trial, own))
    active = [name for name in classes if name != REST]
    if not active:
        return {}
    beliefs = [(trial.name, _belief(trial, rows, active, scored)) for trial, rows in trials if rows]
    intended = [(name, belief) for name, belief in beliefs if name != REST]
    if len(active) == 1:  # it can only be told from rest
        told = _area([b[0] for _, b in intended], [b[0] for name, b in beliefs if name == REST])
    else:
        told = _accuracy([(name, active[int(b.argmax())]) for name, b in intended], len(active))
    return told | _score_commands(trials) if told else {}


def _belief(trial: Marker, rows: Sequence[Prediction], classes: Sequence[str], scored: float) -> Array:
    """Each class's mean log probability over the last `scored` seconds of a trial."""
    late = [p for p in rows if 0 <= trial.time + trial.duration - p.time <= scored] or rows[-1:]
    probabilities = np.array([[p.probabilities.get(c, 0) for c in classes] for p in late])
    return np.asarray(np.log(probabilities + 1e-6).mean(axis=0))


def _accuracy(judged: Sequence[tuple[str, str]], choices: int) -> dict[str, float]:
    """Balanced, from pairs of the truth and the guess."""
    if not judged:
        return {}
    cued = {name for name, _ in judged}
    accuracy = fmean(fmean(guess == c for name, guess in judged if name == c) for c in cued)
    return {
        "trials": len(judged),
        "accuracy": accuracy,
        "chance": 1 / choices,
        "p_value": float(scipy.stats.binom.sf(round(accuracy * len(judged)) - 1, len(judged), 1 / choices)),
    }


def _area(positives: Sequence[float], negatives: Sequence[float]) -> dict[str, float]:
    """The area under the ROC curve."""
    if not (positives and negatives):
        return {}
    test = scipy.stats.mannwhitneyu(positives, negatives, alternative="greater")
    return {
        "trials": len(positives) + len(negatives),
        "auc": float(test.statistic / (len(positives) * len(negatives))),
        "p_value": float(test.pvalue),
    }


def _score_commands(trials: Sequence[tuple[Marker, list[Prediction]]]) -> dict[str, float]:
    firsts = [(t, next((p for p in rows if p.command), None)) for t, rows in trials if t.name != REST]
    delays = [first.time - t.time for t, first in firsts if first and first.command == t.name]
    wrong = sum(first.command != t.name for t, first in firsts if first)
    quality = {"hits": len(delays) / len(firsts), "wrong": wrong / len(firsts)} if firsts else {}
    if delays:
        quality["delay_s"] = float(np.median(delays))
    rests = [(t, rows) for t, rows in trials if t.name == REST and t.duration > _SETTLING]
    if rests:
        false = sum(bool(p.command) for t, rows in rests for p in rows if p.time >= t.time + _SETTLING)
        quality["false_per_min"] = 60 * false / sum(t.duration + _REACTION - _SETTLING for t, _ in rests)
    return quality


def _score_flashes(folds: Sequence[HeldOut]) -> dict[str, float]:
    scores: dict[bool, list[float]] = {True: [], False: []}
    for recording, predictions in folds:
        answers = {(round(m.time, 4), m.stimulus): m.is_target for m in recording.markers if m.is_flash}
        for flash in (flash for prediction in predictions for flash in prediction.flashes):
            if (answer := answers.get((round(flash.time, 4), flash.stimulus))) is not None:
                scores[answer].append(flash.target)
    return _area(scores[True], scores[False])
