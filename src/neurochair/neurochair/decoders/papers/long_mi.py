"""`long-mi`: left, right, feet or rest, by one-versus-rest CSP and LDA (Long et al., 2012)."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from neurochair.decoders.base import Decoder, Stream
from neurochair.decoders.papers.csp import covariance, fit_csp, fit_lda, lda_score, log_variance
from neurochair.decoders.training_checks import usable_channels
from neurochair.decoders.windows import Analysis, WindowedStream, cued_classes, examples
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import IMAGERY, REST
from neurochair.eeg.signal import Array, Recording

CHANNELS = ("FC3", "FCz", "FC4", "C3", "Cz", "C4", "CP3", "CPz", "CP4", "P3", "Pz", "P4", "O1", "Oz", "O2")
_PASSBAND = (8.0, 32.0)  # Hz
_PAIRS = 3  # of spatial filters, for each class
_WINDOW, _PERIOD = 1.0, 0.2  # seconds


class LongImagery(Decoder):
    kind = "mi"

    filters_: Array  # (features, channels)
    discriminants_: Array  # (features + 1, classes)

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = cued_classes(recordings, (REST, *IMAGERY))
        # The common average of two channels would leave one signal, which has no side.
        self.channels_ = usable_channels(recordings, CHANNELS, least=3)
        picked = [recording.pick(self.channels_) for recording in recordings]
        covariances, labels, _ = examples(picked, self.classes_, imagery_analysis, _WINDOW)
        members = [labels == label for label in range(len(self.classes_))]
        self.filters_ = np.vstack([fit_csp(covariances[one], covariances[~one], _PAIRS) for one in members])
        features = log_variance(self.filters_, covariances)
        self.discriminants_ = np.column_stack([fit_lda(features, one) for one in members])
        return self

    def start(self, rate: float) -> Stream:
        return WindowedStream(self.classes_, imagery_analysis(rate), self._score, rate, _WINDOW, _PERIOD)

    def _score(self, covariances: Array) -> Array:
        return lda_score(self.discriminants_, log_variance(self.filters_, covariances))


def imagery_analysis(rate: float) -> Analysis:
    """A common average reference and a band-pass filter, and then each window's covariance."""
    band = Filter.band(*_PASSBAND, rate)
    return Analysis(lambda samples: band(samples - samples.mean(axis=0)), covariance)
