"""Voltage units, and a plausibility check of a header's unit against the amplitude of EEG."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.signal import Array

# In µV. The spread of the public recordings lies between 4 and 200.
BELIEVABLE = (0.4, 1500.0)
_TYPICAL = (1.5, 400.0)  # narrower, because it must overrule a header
_WINDOW = 0.5  # seconds
_MOST_WINDOWS = 200

_PREFIXES = {"": 1e6, "m": 1e3, "milli": 1e3, "u": 1.0, "micro": 1.0, "n": 1e-3, "nano": 1e-3}
# The micro sign, the Greek letter, and what wrong encodings make of them.
_MICRO = re.compile("(â?µ|î¼|μ|\x83ê|\ufffd+|\\?)")
_VOLTAGE = re.compile(rf"(\d*\.?\d+(?:e-?\d+)?)? ?({'|'.join(_PREFIXES)})[ -]?v(?:olts?)?")
_POWERS = {"-3": 1e3, "-6": 1.0, "-9": 1e-3}  # as MNE-LSL states units
_OTHER_QUANTITY = re.compile(
    r"m?g|m/s.*|(deg|rad).*|dps|°.*|celsius|%|percent|bpm|hz|k?pa|k?(ohms?|ω)|[um]?s|(milli)?seconds?|bool(ean)?"
)


def microvolts_per(unit: str) -> float | None:
    """1000 for `mV` or `millivolts`. None for what is no voltage."""
    text = _plain(unit)
    if match := _VOLTAGE.fullmatch(text):
        return float(match[1] or 1) * _PREFIXES[match[2]] or None
    return _POWERS.get(text)


def is_other_quantity(unit: str) -> bool:
    return bool(_OTHER_QUANTITY.fullmatch(_plain(unit)))


def _plain(unit: str) -> str:
    return _MICRO.sub("u", unit.strip().lower())


def spread(samples: NDArray[Any], rate: float, sizes: Array, rows: list[int] | slice) -> float:
    """The usual standard deviation of a live channel. Offsets, drift and brief artefacts do not count.

    It is of `rows`, each times its size. It is 0 if nothing moves, or if there is too little to tell.
    """
    size = min(max(round(_WINDOW * rate), 8), samples.shape[1])
    if size < 8:
        return 0.0
    starts = np.arange(0, samples.shape[1] - size + 1, size)
    spreads = []
    for start in starts[:: math.ceil(len(starts) / _MOST_WINDOWS)]:
        window = samples[rows, start : start + size] * sizes[rows, None]
        known = np.isfinite(window)
        moving = np.fmax.reduce(window, axis=1) > np.fmin.reduce(window, axis=1)
        alive = moving & (known.sum(axis=1) > size / 2)
        window, known = np.where(known, window, 0)[alive], known[alive]
        values, times = (
            known * (x - (known * x).sum(axis=1, keepdims=True) / known.sum(axis=1, keepdims=True))
            for x in (window, np.arange(size))
        )
        slopes = (values * times).sum(axis=1, keepdims=True) / (times**2).sum(axis=1, keepdims=True)
        spreads += [sd for sd in (values - slopes * times).std(axis=1) if sd > 0]
    return float(np.median(spreads)) if spreads else 0.0


def correction(microvolts: float) -> float | None:
    """The power of 1,000 that makes EEG of this spread life-sized. None if no power clearly does."""
    if not microvolts or BELIEVABLE[0] <= microvolts <= BELIEVABLE[1]:
        return 1.0
    fitting = (1000.0**power for power in range(-4, 5))
    return next((factor for factor in fitting if _TYPICAL[0] <= microvolts * factor <= _TYPICAL[1]), None)


def unit_name(microvolts: float) -> str:
    """As a hint would state it."""
    names = {"V": 1e6, "mV": 1e3, "uV": 1.0, "nV": 1e-3}
    fitting = (name for name, size in names.items() if math.isclose(size, microvolts))
    return next(fitting, f"{microvolts:.0e}uV".replace("+", ""))
