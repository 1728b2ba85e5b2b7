"""EEG in memory. Samples are (channels, time) arrays in µV; times are in seconds."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import NDArray

from neurochair.eeg.channels import find_channels
from neurochair.eeg.gaps import GapFiller
from neurochair.eeg.markers import Marker

Array = NDArray[np.float64]
# What LSL and the `eeg` topic carry. Files are read to the same precision, so that all ways decode alike.
Samples = NDArray[np.float32]

LONGEST_IMPLIED_TRIAL = 5.0
#: Decoders answer this often. Sources know it, so that they hand over each tick as soon as it is whole.
TICKS_PER_SECOND = 10


@dataclass(frozen=True, eq=False)
class Chunk:
    """A piece of a stream. `start` is the time of its first sample, and `index` that sample's number."""

    samples: Samples
    channels: tuple[str, ...]
    rate: float
    start: float
    index: int

    def __len__(self) -> int:
        return int(self.samples.shape[1])


@dataclass(frozen=True, eq=False)
class Recording:
    """A continuous run: `samples` (channels, time) in µV, `rate` in Hz, and markers in time order."""

    samples: Samples
    channels: tuple[str, ...]
    rate: float
    markers: tuple[Marker, ...] = ()
    name: str = "the recording"
    #: Of a file: its format, its columns that are not EEG, and what was repaired or is doubtful.
    format: str = ""
    others: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_mne(cls, raw: Any, **hints: Any) -> "Recording":
        """An `mne.io.Raw`, read as a file is and left unchanged. Hints: unit, rate, channels and ignore."""
        from neurochair.eeg.files.mne_raw import read_raw

        return read_raw(raw, hints)

    def to_mne(self) -> Any:
        """A new `mne.io.RawArray` in volts, with the markers as its annotations."""
        import mne

        onsets, durations = [m.time for m in self.markers], [m.duration for m in self.markers]
        info = mne.create_info(list(self.channels), self.rate, "eeg")
        raw = mne.io.RawArray(np.multiply(self.samples, 1e-6, dtype=np.float64), info, verbose=False)
        return raw.set_annotations(mne.Annotations(onsets, durations, [m.name for m in self.markers]))

    @property
    def seconds(self) -> float:
        return float(self.samples.shape[1] / self.rate)

    def pick(self, channels: Sequence[str]) -> Self:
        rows = find_channels(channels, self.channels, self.name)
        return replace(self, samples=self.samples[rows], channels=tuple(channels))

    def filled(self) -> Self:
        """With every value that is not finite replaced, as a stream replaces it."""
        if np.isfinite(self.samples).all():
            return self
        mend, samples = GapFiller(), np.empty_like(self.samples)
        ticks = range(math.ceil(self.seconds * TICKS_PER_SECOND) + 1)
        for first, end in pairwise(tick_start(tick, self.rate) for tick in ticks):
            samples[:, first:end] = mend(self.samples[:, first:end].astype(float))
        return replace(self, samples=samples)

    def resampled(self, rate: float) -> Self:
        """Not causal: for the pilot's material, never for decoding."""
        if rate == self.rate:
            return self
        up, down = Fraction(rate / self.rate).limit_denominator(1000).as_integer_ratio()
        samples = scipy.signal.resample_poly(self.samples, up, down, axis=1, padtype="edge")
        return replace(self, samples=samples.astype(np.float32), rate=rate)

    def between(self, start: float, end: float) -> Samples:
        """The samples of a span, cut to what the recording holds."""
        return self.samples[:, max(0, round(start * self.rate)) : max(0, round(end * self.rate))]

    def crop(self, start: float, end: float) -> Self:
        markers = tuple(replace(m, time=m.time - start) for m in self.markers if start <= m.time < end)
        return replace(self, samples=self.between(start, end), markers=markers)

    def trials(self, classes: Collection[str]) -> list[Marker]:
        """The cues of these classes. One with no duration lasts until the next, but five seconds at most."""
        cues = [m for m in self.markers if m.name in classes and 0 <= m.time < self.seconds]
        trials = []
        for cue, following in zip(cues, [*(m.time for m in cues[1:]), self.seconds], strict=False):
            # A trigger is often stored as lasting one sample.
            stated = cue.duration > 0.1
            duration = cue.duration if stated else min(following - cue.time, LONGEST_IMPLIED_TRIAL)
            trials.append(replace(cue, duration=min(duration, self.seconds - cue.time)))
        return trials

    def chunk(self, first: int, count: int) -> Chunk:
        samples = self.samples[:, first : first + count]
        return Chunk(samples, self.channels, self.rate, first / self.rate, first)

    def chunks(self, size: int) -> Iterator[Chunk]:
        return (self.chunk(first, size) for first in range(0, self.samples.shape[1], size))


def tick_start(tick: int, rate: float) -> int:
    """The number of the sample with which a tick begins."""
    return math.ceil(tick * rate / TICKS_PER_SECOND)


def samples_to_tick(index: int, rate: float) -> int:
    """How many samples, from the one numbered `index`, make its tick whole."""
    return max(1, tick_start(math.floor(index * TICKS_PER_SECOND / rate) + 1, rate) - index)
