"""Signal quality checks for hardware faults, such as flat or railed channels. Decoders find artefacts."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.gaps import MOST_MISSING
from neurochair.eeg.signal import Array

_FAINT = 0.2  # µV within a tick, which an amplifier's own noise exceeds
_WILD = 2000.0  # µV within a tick; the largest blinks stay under a third of that


def signal_fault(samples: Array, channels: Sequence[str]) -> str:
    """What is wrong with a tick of EEG, in words; or nothing."""
    finite = np.isfinite(samples)
    if not finite.all():
        if (missing := (~finite).mean(axis=1) > MOST_MISSING).any():
            return _about(channels, missing, "values are missing")
        samples = np.where(finite, samples, np.nan)
    swings = np.fmax.reduce(samples, axis=1) - np.fmin.reduce(samples, axis=1)
    if swings.min() < _FAINT:
        return _about(channels, swings < _FAINT, "the signal is flat or railed")
    if swings.max() > _WILD:
        return _about(channels, swings > _WILD, f"the signal swings by more than {_WILD:g} µV")
    return ""


def _about(channels: Sequence[str], affected: NDArray[np.bool_], fault: str) -> str:
    where = "every channel" if affected.all() else ", ".join(compress(channels, affected))
    return f"Bad EEG on {where}: {fault}."


class RailStepRemover:
    """Removes steps to a rail and back, on which a decoder's high-pass filters would ring for a minute."""

    def __init__(self) -> None:
        self._last: Array | None = None
        self._shift: Array | None = None

    def __call__(self, samples: Array) -> Array:
        steps = np.diff(samples, prepend=samples[:, :1] if self._last is None else self._last)
        self._last = samples[:, -1:]
        if self._shift is not None:
            samples = samples - self._shift
        if (leaps := np.abs(steps) > _WILD).any():
            samples = samples - np.cumsum(steps * leaps, axis=1)
            self._shift = self._last - samples[:, -1:]
        return samples
