"""Causal filters and windows that keep their state, so that how a signal is cut changes nothing."""

from typing import Self

import numpy as np
import scipy  # Its parts load on first use, which spares a second in each node that filters nothing.
from numpy.typing import ArrayLike

from neurochair.eeg.signal import Array
from neurochair.eeg.sos import require_rate


class Filter:
    """An IIR filter along the time axis of (channels, time) arrays."""

    def __init__(self, sections: Array) -> None:
        self._sections = sections
        self._state: Array | None = None

    @classmethod
    def band(cls, low: float | None, high: float | None, rate: float, order: int = 4) -> Self:
        """A Butterworth filter that passes from `low` to `high` Hz. None leaves that side open."""
        edges = [edge for edge in (low, high) if edge is not None]
        require_rate(rate, max(edges))
        kind = "lowpass" if low is None else "highpass" if high is None else "bandpass"
        cutoffs = edges if kind == "bandpass" else edges[0]
        return cls(scipy.signal.butter(order, cutoffs, kind, fs=rate, output="sos"))

    def __call__(self, samples: ArrayLike) -> Array:
        signal = np.asarray(samples, dtype=np.float64)
        if not signal.size:
            return signal
        if self._state is None:
            # As if the first value had always been there: an electrode's offset then makes no transient.
            self._state = scipy.signal.sosfilt_zi(self._sections)[:, None, :] * signal[None, :, :1]
        filtered, self._state = scipy.signal.sosfilt(self._sections, signal, zi=self._state)
        return np.asarray(filtered)


class Window:
    """A sliding window: the newest `length` samples of a stream. Time is the last axis."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.samples: Array = np.empty(0)
        self.seen = 0

    @property
    def full(self) -> bool:
        return self.seen >= self.length

    def push(self, samples: Array) -> None:
        joined = np.concatenate([self.samples, samples], axis=-1) if self.seen else samples
        self.samples = joined[..., -self.length :]
        self.seen += samples.shape[-1]

    def span(self, first: int, count: int) -> Array | None:
        """Samples by their number in the stream; None unless all of them are in the window."""
        offset = first - (self.seen - self.samples.shape[-1])
        return (
            self.samples[..., offset : offset + count] if offset >= 0 and first + count <= self.seen else None
        )
