"""`dong-mi`: left or right, by discriminative filter-bank CSP and a hybrid-kernel RVM (Dong et al., 2022)."""

import logging
from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np
import scipy

from neurochair.decoders.base import Decoder, Stream
from neurochair.decoders.papers.csp import band_log_variance, covariance, fit_band_csp
from neurochair.decoders.papers.rvm import fit_rvm, rvm_score
from neurochair.decoders.training_checks import usable_channels
from neurochair.decoders.windows import HANDS, Analysis, Indices, WindowedStream, cued_classes, examples
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array, Recording

log = logging.getLogger(__name__)

_CHANNELS = ("C3", "Cz", "C4")
_PASSBAND = (8.0, 40.0)  # Hz
_BANDS = tuple((low, low + 4) for low in range(8, 37, 2))
_BANDS_KEPT = 4
_PAIRS = 1  # of spatial filters, in each band

# Seconds.
_WINDOW = 1.5
_DELAY = 1.0  # from the cue to the EEG that is learnt from
_IMPULSE_RESPONSE = 0.5


class DongImagery(Decoder):
    kind = "mi"

    bands_: list[list[float]]  # Hz
    filters_: Array  # (bands, filters, channels)
    scaling_: Array  # (2, features): their means and standard deviations
    vectors_: Array  # (relevance vectors, features)
    weights_: Array  # (relevance vectors + 1,), positive for right

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = cued_classes(recordings, HANDS)
        self.channels_ = usable_channels(recordings, _CHANNELS, least=2)
        picked = [recording.pick(self.channels_) for recording in recordings]
        windows = examples(picked, self.classes_, partial(_analysis, _BANDS), _WINDOW, delay=_DELAY)
        labels = windows.labels

        ratios = fisher_ratio(np.diagonal(windows.features, axis1=-2, axis2=-1), labels).max(axis=-1)
        best = np.sort(np.argsort(-ratios)[:_BANDS_KEPT])
        self.bands_ = [list(_BANDS[band]) for band in best]
        covariances = windows.features[:, best]
        self.filters_ = fit_band_csp(covariances[labels == 0], covariances[labels == 1], _PAIRS)

        features = band_log_variance(self.filters_, covariances)
        self.scaling_ = np.array([features.mean(axis=0), features.std(axis=0)])
        self.vectors_, self.weights_ = fit_rvm(self._points(covariances), labels == 1)
        if not len(self.vectors_):
            log.warning("Nothing in this EEG tells left from right, so the model's answer never changes.")
        return self

    def start(self, rate: float) -> Stream:
        analysis = _analysis(self.bands_, rate)
        return WindowedStream(self.classes_, analysis, self._score, rate, _WINDOW, period=_WINDOW)

    def _points(self, covariances: Array) -> Array:
        mean, deviation = self.scaling_
        return np.asarray((band_log_variance(self.filters_, covariances) - mean) / deviation)

    def _score(self, covariances: Array) -> Array:
        return np.array([0.0, rvm_score(self.vectors_, self.weights_, self._points(covariances))])


def fisher_ratio(powers: Array, labels: Indices) -> Array:
    """Equations 10 to 12: scatter between the classes over that within them, along the first axis."""
    groups = [powers[labels == label] for label in np.unique(labels)]
    between = sum(len(group) * (group.mean(axis=0) - powers.mean(axis=0)) ** 2 for group in groups)
    return np.asarray(between / sum(len(group) * group.var(axis=0) for group in groups))


def _analysis(bands: Sequence[Sequence[float]], rate: float) -> Analysis:
    wide = Filter.band(*_PASSBAND, rate)
    count = round(_IMPULSE_RESPONSE * rate)
    taps = np.array([scipy.signal.firwin(count, band, pass_zero=False, fs=rate) for band in bands])
    past: Array | None = None

    def prepare(samples: Array) -> Array:
        nonlocal past
        joined = np.hstack([np.zeros((len(samples), count - 1)) if past is None else past, wide(samples)])
        past = joined[:, 1 - count :]
        return np.asarray(scipy.signal.fftconvolve(joined[None], taps[:, None], "valid", axes=-1))

    return Analysis(prepare, covariance)
