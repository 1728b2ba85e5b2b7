"""A sequential probability ratio test (Wald) on one answer: which sign the driver gives, or rest.

It is not told what the signs stand for. The bound on false starts rests on that.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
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
    #: The least and most nats that a tick or a flash counts, so that no burst decides an answer.
    #: Attention lapses, so the lack of a response says less than a response does.
    least: float
    most: float
    tempering: float  # windows overlap, so their likelihoods are not independent
    clear: float  # the probability at which an answer ends early


_WEIGHINGS: Mapping[Kind, _Weighing] = {
    "mi": _Weighing(-0.35, 0.45, 0.55, 0.78),
    "ssvep": _Weighing(-0.36, 1.2, 0.35, 0.88),
    "p300": _Weighing(-2.0, 3.0, 0.8, 0.95),
}
_POSTERIOR_TEMPERING = 0.3  # for a decoder that gives only probabilities, which carry their own past
_TARGET_ODDS = math.log(1 / 4)  # of a flash in calibration, with five tiles. A speller's are near enough.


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
        for number, (kind, name) in enumerate(self._signs):
            least, most, tempering, _ = _WEIGHINGS[kind]
            for ratio in self._ratios(predictions[kind], name):
                self._scores[number] += tempering * max(least, min(most, ratio))

    def _ratios(self, prediction: Prediction, name: str) -> Iterator[float]:
        if prediction.doubt or prediction.artefact:
            return
        if prediction.kind == "p300":
            yield from flash_ratios(prediction, name, self.start)
        elif prediction.time >= self.start + LAG:
            if prediction.log_likelihoods:
                yield prediction.log_likelihoods[name]
            elif shares := prediction.probabilities:
                yield _POSTERIOR_TEMPERING * _log_ratio(shares[name], shares.get(REST, 1 / len(shares)))


def flash_ratios(prediction: Prediction, stimulus: str, since: float) -> Iterator[float]:
    """The log-likelihood ratio of each of its flashes: attended against ignored."""
    for flash in prediction.flashes:
        if flash.time >= since and flash.stimulus == stimulus:
            yield _log_ratio(flash.target, 1 - flash.target) - _TARGET_ODDS


def _log_ratio(one: float, other: float) -> float:
    return math.log((one + 1e-3) / (other + 1e-3))
