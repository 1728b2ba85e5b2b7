"""Linear single-trial scores of flashes, calibrated by cross-validation into likelihood ratios."""

import math
from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from neurochair.decoders.base import Decoder, Flash, Kind
from neurochair.decoders.epochs import Epochs
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Array

FOLDS = 5
_LEAST_SEPARATION = 0.01  # a person at chance gets the prior, but their flashes can still be ranked
_SUREST = 30.0  # log odds


class FlashDecoder(Decoder):
    """A flash's score has unit variance, and a mean of 0 for a nontarget and `separation_` (d') otherwise."""

    kind: ClassVar[Kind] = "p300"

    weights_: Array  # (lags, channels)
    bias_: float
    separation_: float
    prior_: float  # the share of targets in training

    def fit_scores(self, epochs: Epochs, discriminant: Callable[[Epochs], Array]) -> Array:
        """Learn from `discriminant`, which gives weights. Returns each epoch's score when held out."""

        def standardised(training: Epochs) -> tuple[Array, float]:
            """Weights and bias that z-score the nontargets, so that all folds share one scale."""
            weights = discriminant(training)
            others = np.tensordot(training.samples[~training.targets], weights)
            return weights / others.std(), -others.mean() / others.std()

        folds = consecutive_folds(epochs.targets)
        scores = np.empty(len(folds))
        for fold in range(FOLDS):
            weights, bias = standardised(epochs.where(folds != fold))
            scores[folds == fold] = np.tensordot(epochs.samples[folds == fold], weights) + bias
        centre, spread = scores[~epochs.targets].mean(), scores[~epochs.targets].std()
        scores = (scores - centre) / spread

        weights, bias = standardised(epochs)
        self.weights_, self.bias_ = weights / spread, float((bias - centre) / spread)
        self.separation_ = max(float(scores[epochs.targets].mean()), _LEAST_SEPARATION)
        self.prior_ = float(epochs.targets.mean())
        return np.asarray(scores)

    def score(self, epoch: Array) -> float:
        return float(np.vdot(epoch, self.weights_)) + self.bias_

    def scored(self, flash: Marker, score: float | None) -> Flash:
        """A flash with its chance of being a target: the prior, if there is no score."""
        if score is None:
            return Flash(flash.time, flash.stimulus, self.prior_)
        log_odds = log_likelihood_ratio(score, self.separation_) + math.log(self.prior_ / (1 - self.prior_))
        return Flash(flash.time, flash.stimulus, logistic(log_odds))


def log_likelihood_ratio(score: float, separation: float) -> float:
    return separation * (score - separation / 2)


def logistic(log_odds: float) -> float:
    return 1 / (1 + math.exp(-max(log_odds, -_SUREST)))


def consecutive_folds(labels: NDArray[np.bool_]) -> NDArray[np.int_]:
    """Cut each class into consecutive parts. Epochs overlap, so a shuffle would leak between folds."""
    folds = np.empty(len(labels), int)
    for members in (labels, ~labels):
        folds[members] = np.arange(members.sum()) * FOLDS // members.sum()
    return folds
