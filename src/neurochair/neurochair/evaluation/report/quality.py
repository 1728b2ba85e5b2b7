"""Each channel's amplitude, mains hum and faults, a second at a time."""

from typing import NamedTuple

import numpy as np

from neurochair.eeg.filters import Filter
from neurochair.eeg.gaps import fill_gaps
from neurochair.eeg.signal import Array, Chunk

MAINS = (50, 60)  # Hz

_FLAT, _LARGE = 0.1, 100.0  # µV of standard deviation in a second
_HUM = 20.0  # µV of amplitude
_OFTEN = 0.1  # of the seconds


class ChannelQuality(NamedTuple):
    name: str
    median_sd: float
    mains: float
    #: The share of seconds that were flat, very large or had values missing.
    bad: float
    #: Empty if nothing stands out.
    concern: str


class QualityMeter:
    """Follows the montage with which the EEG begins."""

    def __init__(self) -> None:
        self.channels: tuple[str, ...] = ()
        self.rate = 0.0
        self.samples = 0
        #: How often samples were lost.
        self.breaks = 0
        #: The stamp at which each measured second ends.
        self.stamps: list[float] = []
        self._seconds: list[Array] = []  # each (measures, channels): deviation, missing, then the mains
        self._waiting: list[Chunk] = []
        self._waiting_samples = 0
        self._following = 0

    def push(self, chunk: Chunk) -> None:
        if not self.channels:
            self._begin(chunk)
        if (chunk.channels, chunk.rate) != (self.channels, self.rate):
            return
        self.breaks += chunk.index != self._following
        self._following = chunk.index + len(chunk)
        self.samples += len(chunk)
        self._waiting.append(chunk)
        self._waiting_samples += len(chunk)
        if self._waiting_samples >= self.rate:
            self._measure(np.hstack([each.samples for each in self._waiting], dtype=float))
            self.stamps.append(chunk.start + len(chunk) / chunk.rate)
            self._waiting, self._waiting_samples = [], 0

    @property
    def deviations(self) -> Array:
        """In µV after a 1 Hz high-pass, as (channels, seconds)."""
        return np.array([second[0] for second in self._seconds]).T

    def verdicts(self) -> list[ChannelQuality]:
        if not self._seconds:
            return []
        deviations, missing, *hums = np.stack(self._seconds, axis=2)
        faults = {"values missing": missing > 0, "flat": deviations < _FLAT, "noisy": deviations > _LARGE}
        bad, hum = np.any(list(faults.values()), axis=0).mean(axis=1), np.median(hums, axis=2).max(axis=0)
        verdicts = []
        for row, name in enumerate(self.channels):
            concerns = [fault for fault, seconds in faults.items() if seconds[row].mean() > _OFTEN]
            concern = ", ".join(concerns + ["mains hum"] * bool(hum[row] > _HUM))
            median_sd = float(np.median(deviations[row]))
            verdicts.append(ChannelQuality(name, median_sd, hum[row], bad[row], concern))
        return verdicts

    def _begin(self, chunk: Chunk) -> None:
        self.channels, self.rate, self._following = chunk.channels, chunk.rate, chunk.index
        self._high_pass = Filter.band(1.0, None, chunk.rate)
        self._last_good: Array = np.zeros(len(chunk.channels))

    def _measure(self, samples: Array) -> None:
        missing = ~np.isfinite(samples).all(axis=1)
        if missing.any():
            samples = fill_gaps(samples, self._last_good)
        self._last_good = samples[:, -1]
        # A flat second is told from the samples as they came, since the filter rings on after a jump.
        filtered = self._high_pass(samples) * (np.ptp(samples, axis=1, keepdims=True) > 0)
        times, taper = np.arange(samples.shape[1]) / self.rate, np.hanning(samples.shape[1])
        hums = []
        for mains in MAINS:
            amplitude = 2 * np.abs(filtered @ (taper * np.exp(2j * np.pi * mains * times))) / taper.sum()
            hums.append(amplitude * (mains < self.rate / 2))
        self._seconds.append(np.array([filtered.std(axis=1), missing, *hums]))
