"""`dong-ssvep`, after Dong et al. (2022): a CCA gate, and then filter-bank CCA to name the flicker."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from scipy.special import expit, softmax

from neurochair.core.settings import setting
from neurochair.decoders.base import Block, Stream, Verdict
from neurochair.decoders.cca import basis, correlations, references
from neurochair.decoders.filter_bank import FilterBank
from neurochair.decoders.flicker import FlickerDecoder, FlickerSettings
from neurochair.eeg.filters import Window
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

# From the paper.
_PASSBAND = (8.0, 40.0)
_SUB_BANDS = 5
_A, _B = 1.75, 0.25
_DECISION_TICKS = round(1.5 * TICKS_PER_SECOND)

# Where it is silent. The sub-bands start at even steps through the passband, and all end where it does.
_BANDS = [(float(low), _PASSBAND[1]) for low in np.linspace(*_PASSBAND, _SUB_BANDS + 2)[:_SUB_BANDS]]
_HARMONICS = 2
_GATE_WIDTH = 0.01  # the change in correlation that multiplies the odds of rest by e
_SCORE_WIDTH = 0.1  # likewise for a flicker's score

_WEIGHTS = np.arange(1, _SUB_BANDS + 1) ** -_A + _B


class DongSsvepSettings(FlickerSettings):
    threshold: float = setting(0.5, "The canonical correlation at which the gate opens", low=0.05, high=0.95)
    window: float = setting(2.0, "The EEG behind each decision", "s", 1, 10)


class DongSsvep(FlickerDecoder):
    Options = DongSsvepSettings
    adjustable = ("threshold", "window")
    settings: DongSsvepSettings

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self._choose(recordings, _PASSBAND, apart=0.1)
        return self

    def start(self, rate: float) -> Stream:
        return _GatedStream(self, rate)


class _GatedStream:
    def __init__(self, decoder: DongSsvep, rate: float) -> None:
        self._flickers = decoder.classes_[1:]
        self._threshold = decoder.settings.threshold
        self._filters = FilterBank(_BANDS, rate, order=4)
        self._window = Window(round(decoder.settings.window * rate))
        self._references = basis(references(decoder.frequencies, _HARMONICS, self._window.length, rate))
        self._ticks = 0
        self._probabilities = self._name(0.0, np.zeros(len(self._flickers)))

    def update(self, block: Block) -> Verdict:
        self._window.push(self._filters(block.samples))
        self._ticks += 1
        if self._ticks % _DECISION_TICKS or not self._window.full:
            return Verdict(self._probabilities)
        by_band = correlations(basis(self._window.samples)[:, None], self._references)
        largest = float(by_band[0].max())  # the first sub-band is the whole passband
        scores = _WEIGHTS @ by_band**2
        self._probabilities = self._name(largest, scores)
        command = self._flickers[int(scores.argmax())] if largest >= self._threshold else ""
        return Verdict(self._probabilities, command)

    def _name(self, largest: float, scores: Array) -> dict[str, float]:
        """Rest is above one half exactly when the gate is shut. The flickers share what is left."""
        gazing = float(np.clip(expit((largest - self._threshold) / _GATE_WIDTH), 0.01, 1))
        shares = gazing * softmax(scores / _SCORE_WIDTH)
        return {REST: 1 - gazing} | dict(zip(self._flickers, shares.tolist(), strict=True))
