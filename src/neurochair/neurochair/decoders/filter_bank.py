"""Band-pass filters for a stream of ticks. On so few samples `sosfilt` is nearly all overhead."""

from collections.abc import Sequence

import numpy as np

from neurochair.core.errors import UserError
from neurochair.eeg.signal import Array
from neurochair.eeg.sos import butterworth_band, step_matrix


class FilterBank:
    """Butterworth filters for some bands (Hz), all applied to a short block by one matrix product."""

    def __init__(self, bands: Sequence[tuple[float, float]], rate: float, order: int) -> None:
        highest = max(high for _, high in bands)
        if highest >= rate / 2:
            raise UserError(
                f"EEG sampled at {rate:g} Hz cannot hold the {highest:g} Hz that this decoder needs. "
                f"Sample at more than {2 * highest:g} Hz."
            )
        self._sections = [butterworth_band(order, band, rate) for band in bands]
        self._steps: dict[int, Array] = {}
        self._offset: Array | None = None
        self._state: Array = np.zeros((len(bands), 1, 2 * order))

    def __call__(self, samples: Array) -> Array:
        """From (channels, time) to (bands, channels, time)."""
        size = samples.shape[1]
        if size not in self._steps:
            self._steps[size] = np.array([step_matrix(sections, size) for sections in self._sections])
        if self._offset is None:
            # As if the first value had always been there: an electrode's offset then makes no transient.
            self._offset = samples[:, :1].copy()
        step = self._steps[size]
        result = (samples - self._offset) @ step[:, :size] + self._state @ step[:, size:]
        self._state = result[..., size:]
        return np.asarray(result[..., :size])
