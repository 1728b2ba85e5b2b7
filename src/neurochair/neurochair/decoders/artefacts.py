"""Artefact detection (blinks, EMG, flat or railed channels), so that a decoder neither acts nor adapts."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from neurochair.decoders.filter_bank import FilterBank
from neurochair.decoders.streaming import blocks
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

_MUSCLE_BAND = (30.0, 45.0)  # above the rhythms, below the mains
_LARGE = "a large transient"
_LEVEL_TICKS = 3
# Amplitudes, as multiples of a channel's usual one. Rhythms wax and wane within these.
_TRANSIENT = 5.0
_MUSCLE = 4.0
_FLAT = 0.1
# A calibration that was noisy itself would excuse much. So this, in µV and as a multiple, is reported too.
# The multiple is of today's muscle tone, if that is higher: a steady tone is no fright, and still decodes.
_LOUD_MUSCLE, _RAISED = 15.0, 1.5
_TONE_FIRST_TICKS, _TONE_TICKS = 30, 300  # that count however loud they are; that it is averaged over
_RINGING = 0.4  # of the last second's peak
_RAILED = 0.5  # the share of a tick's samples that sit at its highest or its lowest value


def usual_levels(recordings: Sequence[Recording], band: tuple[float, float]) -> Array:
    """Each channel's median amplitude in µV, as (2, channels): in the decoder's `band`, and in muscle's."""
    levels: list[Array] = []
    for recording in recordings:
        meter = _Meter(band, recording.rate)
        levels += map(meter.update, blocks(recording.samples.astype(np.float64), recording.rate))
    return np.asarray(np.median(levels, axis=0))


class ArtefactGuard:
    """Compares a stream with the `usual_levels` of calibration. Feed it one tick at a time.

    Those levels are fixed: a guard that adapted would get used to a loose electrode. `recovery` is how many
    seconds must be clean before EEG is trusted, at the start too. Make it at least the decoder's window.
    """

    def __init__(self, usual: Array, band: tuple[float, float], rate: float, recovery: float) -> None:
        self._usual = usual
        self._meter = _Meter(band, rate)
        self._recovery = round(recovery * TICKS_PER_SECOND)
        self._clean_ticks = 0
        self._peaks: deque[float] = deque(maxlen=TICKS_PER_SECOND)
        self._reason = "warming up"
        self._tone, self._tone_ticks = np.zeros_like(usual[1]), 0
        #: What to report of the newest tick itself. It is empty while the guard only waits to recover.
        self.artefact = ""

    def update(self, samples: Array) -> str:
        """Why to hold still now, or nothing."""
        signal, muscle = self._meter.update(samples)
        fault = self._fault(samples, signal, muscle)
        loud = muscle > np.maximum(_LOUD_MUSCLE, _RAISED * np.maximum(self._usual[1], self._tone))
        # The filters ring for a second after a large blink, ever more faintly.
        self._peaks.append(float(signal.max()))
        ringing = fault == _LARGE and self._peaks[-1] < _RINGING * max(self._peaks)
        self.artefact = ("" if ringing else fault) or ("muscle" if loud.any() else "")
        if fault:
            self._reason, self._clean_ticks = fault, 0
        else:
            self._clean_ticks += 1
            self._tone_ticks = min(self._tone_ticks + 1, _TONE_TICKS)
            heard = ~loud | (self._tone_ticks <= _TONE_FIRST_TICKS)  # so that loud noise is not learnt
            self._tone += heard * (muscle - self._tone) / self._tone_ticks
        return "" if self._clean_ticks >= self._recovery else self._reason

    def _fault(self, samples: Array, signal: Array, muscle: Array) -> str:
        extremes = np.array([samples.min(axis=1), samples.max(axis=1)])[..., None]
        railed = (samples == extremes).sum(axis=-1).max() > _RAILED * samples.shape[1]
        if railed or (signal < _FLAT * self._usual[0]).any():
            return "a flat or railed channel"
        if (signal > _TRANSIENT * self._usual[0]).any():
            return _LARGE
        if (muscle > _MUSCLE * self._usual[1]).any():
            return "muscle"
        return ""


class _Meter:
    """Each channel's RMS amplitude over the last ticks, in the decoder's band and in the EMG band."""

    def __init__(self, band: tuple[float, float], rate: float) -> None:
        self._filters = FilterBank([band, _MUSCLE_BAND], rate, order=4)
        self._powers: deque[Array] = deque(maxlen=_LEVEL_TICKS)

    def update(self, samples: Array) -> Array:
        self._powers.append(np.square(self._filters(samples)).sum(axis=-1) / samples.shape[1])
        return np.asarray(np.sqrt(sum(self._powers) / len(self._powers)))
