"""Each default decoder's nearest equivalent in MNE and pyRiemann, refiltering its window at every update."""

from collections.abc import Sequence

import mne
import numpy as np
from pyriemann.estimation import Covariances, XdawnCovariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

from neurochair.decoders.base import Kind
from neurochair.eeg.signal import Array, Recording

WINDOW = 1.0  # seconds
_BANDS: dict[Kind, Sequence[tuple[float, float]]] = {
    "mi": ((7, 11), (10, 14), (14, 30)),
    "ssvep": ((12, 14), (16, 18), (20, 22)),
    "p300": ((0.5, 20),),
}
_P300_RATE = 50.0


class Baseline:
    """For each band: covariance and tangent space. Then one logistic regression."""

    def __init__(self, kind: Kind, recording: Recording) -> None:
        self._rate = rate = recording.rate
        self._stride = round(rate / _P300_RATE) if kind == "p300" else 1
        # Designed once, which favours the toolbox: `filter_data` would otherwise do so at every call.
        self._filters = {
            band: mne.filter.create_filter(None, rate, *band, method="iir", verbose="error")
            for band in _BANDS[kind]
        }
        estimator = XdawnCovariances(2, estimator="oas") if kind == "p300" else Covariances("scm")
        self._spaces = [make_pipeline(estimator, TangentSpace()) for _ in self._filters]

        lag = 0.0 if kind == "p300" else 1.5
        markers = [m for m in recording.markers if m.is_flash == (kind == "p300")][:120]
        length = round(WINDOW * rate)
        windows = np.array(
            [recording.samples[:, round((m.time + lag) * rate) :][:, :length] for m in markers]
        )
        labels = np.array([marker.name.partition("/")[0] for marker in markers])
        bands = zip(self._spaces, self._filtered(windows.astype(float)), strict=True)
        features = np.hstack([space.fit_transform(band, labels) for space, band in bands])
        self._classifier = LogisticRegression().fit(features, labels)

    def update(self, window: Array) -> Array:
        bands = zip(self._spaces, self._filtered(window[None]), strict=True)
        return np.asarray(self._classifier.predict_proba(np.hstack([s.transform(band) for s, band in bands])))

    def _filtered(self, windows: Array) -> list[Array]:
        return [
            mne.filter.filter_data(
                windows, self._rate, *band, method="iir", iir_params=design, phase="forward", verbose="error"
            )[..., :: self._stride]
            for band, design in self._filters.items()
        ]
