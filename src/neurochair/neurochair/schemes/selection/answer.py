"""A sequential probability ratio test (Wald) on one answer: which sign the driver gives, or rest.

It is not told what the signs stand for. The bound on false starts rests on that.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Array
from neurochair.schemes.selection.signs import Sign

#: Seconds after the reading pause until a decoder's window holds more of the answer than of the pause.
LAG = 0.7


class _Weighing(NamedTuple):
    clip: float  # nats a tick between two classes, so that no burst decides an answer
    tempering: float  # windows overlap, so their likelihoods are not independent
    clear: float  # the probability at which an answer ends early


_WEIGHINGS: Mapping[Kind, _Weighing] = {
    "mi": _Weighing(0.35, 0.6, 0.93),
    "ssvep": _Weighing(1.2, 0.4, 0.98),
    "p300": _Weighing(3.0, 0.8, 0.98),
}
_POSTERIOR_TEMPERING = 0.3  # for a decoder that gives only probabilities, which carry their own past
_TARGET_ODDS = math.log(1 / 5)  # of a flash, as in a speller's calibration
_TINY = 1e-3


class Answer:
    """Sums log-likelihood ratios against rest, for the EEG from `start` on."""

    def __init__(self, signs: Sequence[Sign], start: float) -> None:
        self.start, self._signs = start, signs
        self._scores = np.zeros(len(signs))
        self._clear = max(_WEIGHINGS[sign.kind].clear for sign in signs)

    @property
    def likelihoods(self) -> Array:
        """Of each sign, and last of rest. They sum to one."""
        scores = np.append(self._scores, 0.0)
        odds = np.exp(scores - scores.max())
        return np.asarray(odds / odds.sum())

    @property
    def likeliest(self) -> int:
        return int(self.likelihoods.argmax())

    @property
    def is_clear(self) -> bool:
        return bool(self.likelihoods.max() >= self._clear)

    def hear(self, predictions: Mapping[Kind, Prediction]) -> None:
        for kind, prediction in predictions.items():
            own = [number for number, sign in enumerate(self._signs) if sign.kind == kind]
            if own and not (prediction.doubt or prediction.artefact):
                names = [self._signs[number].name for number in own]
                evidence = (
                    self._flashes(prediction, names) if kind == "p300" else self._tick(prediction, names)
                )
                self._scores[own] += _WEIGHINGS[kind].tempering * evidence

    def _tick(self, prediction: Prediction, names: Sequence[str]) -> Array:
        if prediction.time < self.start + LAG:
            return np.zeros(len(names))
        if prediction.log_likelihoods:
            logs = np.array([prediction.log_likelihoods.get(name, 0.0) for name in (*names, REST)])
        else:
            shares = prediction.probabilities
            chances = [shares.get(name, 1 / len(shares)) for name in (*names, REST)]
            logs = _POSTERIOR_TEMPERING * np.log(np.array(chances) + _TINY)
        logs = np.maximum(logs, logs.max() - _WEIGHINGS[prediction.kind].clip)
        return np.asarray(logs[:-1] - logs[-1])

    def _flashes(self, prediction: Prediction, names: Sequence[str]) -> Array:
        evidence, clip = np.zeros(len(names)), _WEIGHINGS["p300"].clip
        for flash in prediction.flashes:
            if flash.time >= self.start and flash.stimulus in names:
                ratio = math.log((flash.target + _TINY) / (1 - flash.target + _TINY)) - _TARGET_ODDS
                evidence[names.index(flash.stimulus)] += max(-clip, min(clip, ratio))
        return evidence
