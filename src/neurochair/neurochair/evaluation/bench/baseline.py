"""Each default decoder's nearest online equivalent in SciPy and pyRiemann."""

from collections.abc import Sequence

import numpy as np
from pyriemann.estimation import Covariances, XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from scipy.signal import butter, sosfilt
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from neurochair.decoders.base import Kind
from neurochair.eeg.filters import Window
from neurochair.eeg.signal import Array, Recording

WINDOW = 1.0  # seconds
_BANDS: dict[Kind, Sequence[tuple[float, float]]] = {
    "mi": ((7, 11), (10, 14), (14, 30)),
    "ssvep": ((12, 14), (16, 18), (20, 22)),
    "p300": ((0.5, 20),),
}
_P300_RATE = 50.0


class Baseline:
    """For each band: a stateful Butterworth filter, covariance, tangent space. Then logistic regression."""

    def __init__(self, kind: Kind, recording: Recording) -> None:
        rate, bands = recording.rate, _BANDS[kind]
        self._stride = round(rate / _P300_RATE) if kind == "p300" else 1
        self._filters = [butter(4, band, "bandpass", fs=rate, output="sos") for band in bands]
        self._states = [np.zeros((len(sos), len(recording.channels), 2)) for sos in self._filters]
        self._buffers = [Window(round(WINDOW * rate)) for _ in bands]
        estimator = XdawnCovariances(2, estimator="oas") if kind == "p300" else Covariances("scm")
        self._spaces = [make_pipeline(estimator, TangentSpace()) for _ in bands]

        lag = 0.0 if kind == "p300" else 1.5
        markers = [m for m in recording.markers if m.is_flash == (kind == "p300")][:120]
        labels = np.array([marker.name.partition("/")[0] for marker in markers])
        offsets = np.arange(0, round(WINDOW * rate), self._stride)
        epochs = np.add.outer([round((marker.time + lag) * rate) for marker in markers], offsets)
        features = [
            space.fit_transform(sosfilt(sos, recording.samples)[:, epochs].swapaxes(0, 1), labels)
            for sos, space in zip(self._filters, self._spaces, strict=True)
        ]
        self._classifier = LogisticRegression().fit(np.hstack(features), labels)

    def update(self, window: Array) -> Array:
        """Take the new samples, and classify."""
        self.push(window)
        return self.predict()

    def push(self, samples: Array) -> None:
        """Filter the new samples alone, (channels, time), into the sliding windows."""
        for band, sos in enumerate(self._filters):
            filtered, self._states[band] = sosfilt(sos, samples, zi=self._states[band])
            self._buffers[band].push(filtered)

    def predict(self) -> Array:
        """The last second's probabilities, (1, classes)."""
        features = [
            space.transform(buffer.samples[None, :, :: self._stride])
            for space, buffer in zip(self._spaces, self._buffers, strict=True)
        ]
        return np.asarray(self._classifier.predict_proba(np.hstack(features)))
