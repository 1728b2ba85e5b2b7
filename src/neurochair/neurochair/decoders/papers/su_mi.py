"""`su-mi`: left or right, by CSP and Fisher's LDA in the bands that suit a person (Su et al., 2011)."""

import logging
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Self

import numpy as np
import scipy
from numpy.typing import NDArray

from neurochair.decoders.base import Decoder, Stream
from neurochair.decoders.papers.csp import band_log_variance, covariance, fit_band_csp, fit_lda, lda_score
from neurochair.decoders.papers.su_cleaning import Cleaner, fit_cleaning
from neurochair.decoders.windows import HANDS, Analysis, Examples, WindowedStream, cued_classes, examples
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array, Recording
from neurochair.eeg.sos import require_rate

log = logging.getLogger(__name__)

Band = Sequence[float]

_CHANNELS = (
    *("F3", "F1", "Fz", "F2", "F4", "FC3", "FC1", "FC2", "FC4"),
    *("C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP5", "CP3", "CP1", "CP2", "CP4", "CP6"),
)
BANDS = tuple((low, low + 4) for low in range(1, 34, 2))  # Hz
_ORDER, _RIPPLE_DB = 4, 0.5
_PAIRS = 2  # of spatial filters, in each band
_FOLDS = 5
_CRITERION_SHARE = 0.7
_LEAST_ACCURACY = 0.75
_WINDOW, _PERIOD = 2.0, 1.0  # seconds


class SuImagery(Decoder):
    kind = "mi"

    regression_: Array  # (cleaned channels, channels)
    bands_: list[list[float]]  # Hz
    filters_: Array  # (bands, filters, cleaned channels)
    discriminant_: Array  # (bands * filters + 1,), positive for right

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = cued_classes(recordings, HANDS)
        self.channels_, self.regression_ = fit_cleaning(recordings, _CHANNELS, least=2)
        picked = [recording.pick(self.channels_) for recording in recordings]

        def windows(bands: Sequence[Band]) -> Examples:
            return examples(picked, self.classes_, partial(self._analysis, bands), _WINDOW, fewest=_FOLDS)

        criteria, accuracies = np.transpose([_cross_validate(windows([band])) for band in BANDS])
        self.bands_ = select_bands(criteria, accuracies)
        covariances, labels, _ = windows(self.bands_)
        self.filters_, self.discriminant_ = _fit(covariances, labels == 1)
        return self

    def start(self, rate: float) -> Stream:
        analysis = self._analysis(self.bands_, rate)
        return WindowedStream(self.classes_, analysis, self._score, rate, _WINDOW, _PERIOD)

    def _score(self, covariances: Array) -> Array:
        return np.array([0.0, lda_score(self.discriminant_, band_log_variance(self.filters_, covariances))])

    def _analysis(self, bands: Sequence[Band], rate: float) -> Analysis:
        require_rate(rate, BANDS[-1][1])
        clean = Cleaner(self.regression_, rate)
        design = partial(scipy.signal.cheby1, _ORDER, _RIPPLE_DB, btype="bandpass", fs=rate, output="sos")
        filters = [Filter(design(band)) for band in bands]

        def prepare(samples: Array) -> Array:
            cleaned = clean(samples)
            return np.array([band(cleaned) for band in filters])

        return Analysis(prepare, covariance)


def select_bands(criteria: Array, accuracies: Array) -> list[list[float]]:
    """The fewest of `BANDS` that hold 70 % of the summed Fisher criterion, less those under 75 % right."""
    ranked = np.argsort(-criteria, kind="stable")
    count = np.searchsorted(np.cumsum(criteria[ranked]), _CRITERION_SHARE * criteria.sum()) + 1
    if passed := [BANDS[band] for band in ranked[:count] if accuracies[band] >= _LEAST_ACCURACY]:
        return _merged(passed)
    best = BANDS[accuracies.argmax()]
    log.warning(
        "No leading band reaches the paper's %.0f %% accuracy. Keeping the best, %g-%g Hz (%.0f %%).",
        100 * _LEAST_ACCURACY,
        *best,
        100 * accuracies.max(),
    )
    return [list(best)]


def _merged(bands: Iterable[Band]) -> list[list[float]]:
    merged: list[list[float]] = []
    for low, high in sorted(map(tuple, bands)):
        if merged and low < merged[-1][1]:
            merged[-1][1] = high
        else:
            merged.append([low, high])
    return merged


def _fit(covariances: Array, right: NDArray[np.bool_]) -> tuple[Array, Array]:
    filters = fit_band_csp(covariances[~right], covariances[right], _PAIRS)
    return filters, fit_lda(band_log_variance(filters, covariances), right)


def _cross_validate(windows: Examples) -> tuple[float, float]:
    """Fisher's criterion and the accuracy of held-out outputs. A trial's windows share a fold."""
    covariances, labels, trials = windows
    outputs = np.empty(len(labels))
    for fold in range(_FOLDS):
        held = trials % _FOLDS == fold
        filters, discriminant = _fit(covariances[~held], labels[~held] == 1)
        outputs[held] = lda_score(discriminant, band_log_variance(filters, covariances[held]))
    left, right = outputs[labels == 0], outputs[labels == 1]
    criterion = (left.mean() - right.mean()) ** 2 / (left.var() + right.var())
    return float(criterion), float(np.mean((outputs > 0) == labels))
