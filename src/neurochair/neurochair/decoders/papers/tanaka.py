"""`tanaka`: left or right, by how alike the channels' spectra are (Tanaka, Matsunaga and Wang, 2005)."""

import logging
from collections.abc import Sequence
from typing import Self

import numpy as np

from neurochair.decoders.base import Decoder, Stream
from neurochair.decoders.training_checks import usable_channels
from neurochair.decoders.windows import HANDS, Analysis, Examples, WindowedStream, cued_classes, examples
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array, Recording
from neurochair.eeg.sos import require_rate

log = logging.getLogger(__name__)

_CHANNELS = ("C3", "C4", "P3", "P4", "O1", "O2", "F7", "F8", "T7", "T8", "P7", "P8", "Fz")
_PASSBAND = (0.53, 30.0)  # Hz
_WINDOW = 1.0  # seconds, which makes each bin of the spectrum 1 Hz wide
_BINS = 38

# The recursive training's rho max, E max, s and delta E.
_MOST_ROUNDS = 10
_GOOD_RATE = 0.7
_SETTLING_ROUNDS = 3
_SETTLED_WITHIN = 0.1


class Tanaka(Decoder):
    kind = "mi"

    patterns_: Array  # (classes, pairs of channels)

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = cued_classes(recordings, HANDS)
        self.channels_ = usable_channels(recordings, _CHANNELS, least=2)
        picked = [recording.pick(self.channels_) for recording in recordings]
        self.patterns_ = train_recursively(examples(picked, self.classes_, _analysis, _WINDOW))
        return self

    def start(self, rate: float) -> Stream:
        return WindowedStream(self.classes_, _analysis(rate), self._score, rate, _WINDOW, period=_WINDOW)

    def _score(self, pattern: Array) -> Array:
        return -_distances(self.patterns_, pattern)


def pattern_of(window: Array) -> Array:
    """The correlation between the amplitude spectra of each pair of channels."""
    spectra = np.abs(np.fft.rfft(window)[:, 1 : _BINS + 1])
    spectra -= spectra.mean(axis=1, keepdims=True)
    spectra /= np.maximum(np.linalg.norm(spectra, axis=1, keepdims=True), 1e-12)
    return np.asarray((spectra @ spectra.T)[np.triu_indices(len(window), 1)])


def train_recursively(windows: Examples) -> Array:
    """Average one half of the trials and check on the other, round after round.

    The paper records new trials for each round. Here each round halves the same ones anew.
    """
    patterns, labels, trials = windows
    random = np.random.default_rng(0)
    rates: list[Array] = []
    while True:
        generating = np.zeros(len(labels), bool)
        for side in (labels == 0, labels == 1):
            order = random.permutation(np.unique(trials[side]))
            generating |= side & np.isin(trials, order[::2])
        means = np.array([patterns[generating & (labels == label)].mean(axis=0) for label in (0, 1)])
        right = _distances(means, patterns).argmin(axis=1) == labels
        rates.append(np.array([right[~generating & (labels == label)].mean() for label in (0, 1)]))
        if is_trained(rates):
            break
    if rates[-1].min() <= _GOOD_RATE:
        log.warning(
            "The patterns recognise %.0f %% of left and %.0f %% of right; the aim is over %.0f %% for both.",
            *(100 * rates[-1]),
            100 * _GOOD_RATE,
        )
    return means


def is_trained(rates: Sequence[Array]) -> bool:
    """Steps 5 to 7, given each round's recognition rates for left and right."""
    *before, newest = (left for left, _ in rates[-_SETTLING_ROUNDS:])
    settled = len(rates) >= _SETTLING_ROUNDS and abs(newest - np.mean(before)) < _SETTLED_WITHIN
    return bool(min(rates[-1]) > _GOOD_RATE or settled or len(rates) == _MOST_ROUNDS)


def _distances(means: Array, patterns: Array) -> Array:
    return np.asarray(np.linalg.norm(patterns[..., None, :] - means, axis=-1))


def _analysis(rate: float) -> Analysis:
    require_rate(rate, _BINS / _WINDOW)
    return Analysis(Filter.band(*_PASSBAND, rate), pattern_of)
