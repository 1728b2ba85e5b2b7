"""Band-pass filters for a stream of ticks. On so few samples `sosfilt` is nearly all overhead."""

from collections.abc import Sequence

import numpy as np

from neurochair.eeg.signal import Array
from neurochair.eeg.sos import butterworth_band, require_rate, step_matrix


class BlockFilters:
    """Causal IIR filters, (filters, sections, 6), that reject DC. One matrix product applies them all."""

    def __init__(self, sections: Array) -> None:
        self._sections = sections
        self._steps: dict[int, Array] = {}
        self._offset: Array | None = None
        self._state: Array = np.zeros((len(sections), 1, 2 * sections.shape[1]))

    def __call__(self, samples: Array) -> Array:
        """From (channels, time) to (filters, channels, time)."""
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


class FilterBank(BlockFilters):
    """A Butterworth band-pass filter for each of `bands` (Hz)."""

    def __init__(self, bands: Sequence[tuple[float, float]], rate: float, order: int) -> None:
        require_rate(rate, max(high for _, high in bands))
        super().__init__(np.array([butterworth_band(order, band, rate) for band in bands]))
