"""Turns the decoders' predictions during a question into a log-likelihood ratio for each selector."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import NamedTuple

import numpy as np

from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Array

#: The decoders' latency: seconds after a prompt has gone for which their output still answers it.
LAG = 1.0

_SCORED = 2.2  # the last seconds of an answer, which are those that count
_REACTION = 0.5  # seconds
_CLEAR = 0.95  # the probability with which a gaze answers early
_FLASH_CLIP = 4.0  # log odds from the flashes of one question
_UNNOTICED = 0.5  # log odds against a stimulus whose flashes score like any other
_TICK_CLIP = 0.35  # log odds between two classes of imagery, so that no burst decides an answer
_LIKELIHOOD_TEMPERING = 0.55  # windows overlap, so their likelihoods are not independent
_PRIOR_ANSWERS, _REMEMBERED_ANSWERS = 5, 30


class _Tempering(NamedTuple):
    """Log odds are `sharpness * log(mean probability + floor)`. A mean, as ticks are not independent.

    A decoder expects rest most of the time, but a question does not: `expected` takes that prior back.
    """

    floor: float
    sharpness: float
    expected: float


_TEMPERINGS: Mapping[Kind, _Tempering] = {
    "mi": _Tempering(0.05, 1.5, 0.4),
    "ssvep": _Tempering(0.0002, 1.0, 3.0),
}


@dataclass
class Question:
    """`asked` holds, for each way, the number of the selector that picks it, among the first `dealt`."""

    asked: Sequence[int]
    dealt: int
    began: float
    ends: float
    heard: list[Mapping[Kind, Prediction]] = field(default_factory=list)

    def clear_gaze(self) -> bool:
        """Whether the driver has plainly turned to a flicker. One that lingers from before does not count."""
        gazes = [tick["ssvep"] for tick in self.heard if "ssvep" in tick]
        if not gazes:
            return False
        name, share = max(gazes[-1].probabilities.items(), key=lambda item: item[1])
        reacting = (gaze for gaze in gazes if gaze.time - self.began <= 2 * _REACTION)
        return name != REST and share > _CLEAR and all(g.probabilities[name] < 0.5 for g in reacting)


class AnswerScorer:
    """Per-class log-likelihood ratios for one question, minus a running estimate of the class bias.

    Selectors are dealt at random, so in the long run a driver uses each as often as any other. Whatever
    the scores favour on average is therefore the decoder's class bias.
    """

    def __init__(self, selectors: Sequence[tuple[Kind, str]]) -> None:
        self._selectors = selectors
        self._class_bias = np.zeros(len(selectors))
        self._answers = 0.0
        # For each selector, its scores when it was not meant, and when it was: their sums, and how many.
        self._sums, self._counts = np.zeros((2, 2, len(selectors)))

    @property
    def clarity(self) -> Array:
        """Class separability: each selector's mean score when it was meant, minus that when it was not."""
        unmeant, meant = self._sums / (self._counts + 1)
        return np.asarray(meant - unmeant)

    def confirm(self, scores: Array, meant: int) -> None:
        """Once a way is taken, it is known which selector each answer stood for."""
        cells = (np.arange(len(scores)) == meant).astype(int), np.arange(len(scores))
        self._sums[cells] += scores
        self._counts[cells] += 1

    def score(self, question: Question, *, early: bool = False) -> Array:
        """Log odds for each selector, up to a constant."""
        scores = np.array([_score(question, kind, name, early) for kind, name in self._selectors])
        return np.asarray(scores - scores.mean() - self._class_bias)

    def learn(self, scores: Array, weight: float) -> None:
        """Update the class bias. `weight` is the probability that the driver was not simply resting."""
        self._answers = min(self._answers + weight, _REMEMBERED_ANSWERS)
        self._class_bias += scores * weight / (self._answers + _PRIOR_ANSWERS)


def _score(question: Question, kind: Kind, name: str, early: bool) -> float:
    """The log-likelihood ratio against rest, so that different decoders' selectors can be compared."""
    if name == REST:
        return 0.0
    predictions = [tick[kind] for tick in question.heard]
    if kind == "p300":
        return _flash_score(question, predictions, name)
    if kind == "mi" and predictions[-1].log_likelihoods:
        return _imagery_score(question, predictions, name)
    since = predictions[-1].time - (0 if early else _SCORED)
    shares = [p.probabilities for p in predictions if p.time >= since and not (p.doubt or p.artefact)]
    if not shares:
        return 0.0
    floor, sharpness, expected = _TEMPERINGS[kind]
    own, rest = (fmean(share.get(key, 1 / len(share)) for share in shares) for key in (name, REST))
    return sharpness * math.log((own + floor) / (rest + floor)) + expected


def _imagery_score(question: Question, predictions: Sequence[Prediction], name: str) -> float:
    """Sums log-likelihoods, since the posterior probabilities still carry the previous answer."""
    total = 0.0
    for prediction in predictions:
        if prediction.time - question.began >= _REACTION + LAG and not prediction.doubt:
            evidence = prediction.log_likelihoods
            floor = max(evidence.values(), default=0.0) - _TICK_CLIP
            total += max(evidence.get(name, 0.0), floor) - max(0.0, floor)
    return _LIKELIHOOD_TEMPERING * total


def _flash_score(question: Question, predictions: Sequence[Prediction], name: str) -> float:
    odds = [
        (flash.stimulus, math.log((flash.target + 1e-6) / (1 - flash.target + 1e-6)))
        for prediction in predictions
        for flash in prediction.flashes
        if not prediction.doubt and flash.time - question.began >= _REACTION
    ]
    if not odds:
        return 0.0
    # Most flashes are ignored, whatever the driver does.
    ignored = median(value for _, value in odds)
    total = sum(value - ignored for stimulus, value in odds if stimulus == name) / 2
    return max(-_FLASH_CLIP, min(_FLASH_CLIP, total - _UNNOTICED))
