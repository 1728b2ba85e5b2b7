"""The jaw clench detector: an EMG burst on any electrode, from 35 to 95 Hz. It needs no training."""

from collections import deque
from collections.abc import Sequence
from typing import Self

import numpy as np
import scipy

from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Block, Decoder, Stream, Verdict
from neurochair.decoders.training_checks import usable_channels
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

CLENCH = "clench"

_BAND = (35.0, 95.0)  # above blinks, alpha and beta; below the mains' second harmonic
_MAINS = (50.0, 60.0)
_LOWEST_RATE = 125.0
_RINGING_TICKS = 2  # until the notches have settled on the mains
_MEMORY_TICKS = 30 * TICKS_PER_SECOND
_STEEPNESS = 4


class ClenchSettings(Settings):
    level: float = setting(40.0, "The least amplitude of a clench, from 35 to 95 Hz", "µV", 5, 200)
    rise: float = setting(3.5, "How far it must also rise above the electrode's usual level", "times", 2, 10)
    hold: float = setting(0.2, "How long it must last", "s", 0.1, 0.5)


class Clench(Decoder):
    """Training only finds the electrodes that work and, from `clench` and `rest` markers, its quality."""

    kind = "clench"
    Options = ClenchSettings
    settings: ClenchSettings
    adjustable = tuple(ClenchSettings.model_fields)
    learns_from_markers = False

    trained_: bool

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_, self.trained_ = [REST, CLENCH], bool(recordings)
        self.channels_ = (
            usable_channels(recordings, recordings[0].channels, 1) if recordings else ["T7", "T8"]
        )
        return self

    def channels_among(self, present: Sequence[str]) -> list[str]:
        """Those that worked in training, or on another cap all that there are."""
        return list(self.channels_ if self.trained_ and set(self.channels_) <= set(present) else present)

    def start(self, rate: float) -> Stream:
        return _Stream(self.settings, rate)


class _Stream:
    def __init__(self, settings: ClenchSettings, rate: float) -> None:
        self._settings = settings
        self._filter = _muscle_filter(rate)
        self._ticks = 0
        self._levels: deque[Array] = deque(maxlen=_MEMORY_TICKS)
        self._excesses: deque[Array] = deque(maxlen=round(settings.hold * TICKS_PER_SECOND))
        # Until the usual level is known, `level` alone decides: better a false stop than a missed one.
        self._threshold: Array | float = settings.level

    def update(self, block: Block) -> Verdict:
        level = np.sqrt(np.square(self._filter(block.samples)).mean(axis=1))
        self._ticks += 1
        if self._ticks <= _RINGING_TICKS:
            level = np.zeros_like(level)
        self._levels.append(level)
        self._excesses.append(level / self._threshold)
        if self._ticks % TICKS_PER_SECOND == 0:
            usual = np.median(self._levels, axis=0)
            self._threshold = np.maximum(self._settings.level, self._settings.rise * usual)

        odds = float(np.min(self._excesses, axis=0).max()) ** _STEEPNESS
        return Verdict({REST: 1 / (1 + odds), CLENCH: odds / (1 + odds)}, CLENCH if odds > 1 else "")


def _muscle_filter(rate: float) -> Filter:
    if rate < _LOWEST_RATE:
        raise UserError(
            f"EEG sampled at {rate:g} Hz holds too little muscle to show a clench. "
            f"Sample at {_LOWEST_RATE:g} Hz or more."
        )
    low, high = _BAND[0], min(_BAND[1], 0.47 * rate)
    band = scipy.signal.butter(4, (low, high), "bandpass", fs=rate, output="sos")
    # A slow amplifier holds only part of the band. Muscle's spectrum is about flat, so make up the rest.
    band[0, :3] *= np.sqrt((_BAND[1] - low) / (high - low))
    notches = [scipy.signal.tf2sos(*scipy.signal.iirnotch(mains, mains / 6, rate)) for mains in _MAINS]
    return Filter(np.vstack([band, *notches]))
