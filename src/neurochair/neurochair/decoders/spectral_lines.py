"""SSVEP features: Fourier amplitudes at the stimulus harmonics (lines), and their signal-to-noise ratio.

The noise covariance (background) is estimated from neighbouring frequency bins, never at a line. So it
adapts to the EEG, but never absorbs a response, however long the gaze is held.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neurochair.decoders.filter_bank import FilterBank
from neurochair.eeg.filters import Window
from neurochair.eeg.signal import TICKS_PER_SECOND, Array

Complex = NDArray[np.complex128]

WINDOW = 1.0  # seconds, so lines 1 Hz apart do not leak into each other
APART = 0.99 / WINDOW
PASSBAND = (4.0, 48.0)
_MAINS = (50.0, 60.0)
_NEIGHBOURS = 6
_REFRESH_TICKS = round(WINDOW * TICKS_PER_SECOND / 2)
_MEMORY = 40  # refreshes
_LARGEST_PULL = 2.0  # on the background, as a multiple of its power
_LOADING = 1e-3  # of the mean power, so that a doubled or averaged channel leaves the background invertible
_NOISE_PEAK = 1.3  # how far the strongest direction in some trials of mere background stands above it
# Weights of power, against 1 for that along a line's own clear pattern.
_SHARED = 1.0  # along the patterns of all lines together
_DIFFUSE = 0.05  # in each direction


class Reading(NamedTuple):
    """One window, or several along a leading axis."""

    amplitudes: Complex  # (lines, channels)
    precision: Complex  # (lines, channels, channels): the inverse of the background's covariance


class LineMeter:
    """A sliding DFT at `lines` (Hz), with a running noise covariance. Feed it one tick at a time."""

    def __init__(self, lines: Array, rate: float) -> None:
        self._filter = FilterBank([PASSBAND], rate, order=2)
        self._window = Window(round(WINDOW * rate))
        self._probes = _probes(lines, self._window.length, rate)
        self._ticks = 0
        self._waiting: deque[Complex] = deque()
        self._learnt = 0
        self._background: Complex = np.zeros((), complex)
        self._precision: Complex | None = None

    def update(self, samples: Array, trusted: bool) -> Reading | None:
        """Nothing while the window is not `trusted`, nor until there is a background to compare with."""
        self._window.push(self._filter(samples)[0])
        if not (trusted and self._window.full):
            return None
        spectrum = (self._window.samples @ self._probes).view(complex)
        spectrum = spectrum.reshape(len(samples), -1, 1 + _NEIGHBOURS).swapaxes(0, 1)
        amplitudes, beside = spectrum[..., 0], spectrum[..., 1:]
        reading, level = None, np.ones(len(spectrum))
        if self._precision is not None:
            # A burst of noise lifts the neighbours as much as the line, and so cancels.
            # A lull there is mostly chance, and is no evidence of a line.
            level = np.maximum((beside.conj() * (self._precision @ beside)).real.mean(axis=(1, 2)), 1)
            reading = Reading(amplitudes / np.sqrt(level)[:, None], self._precision)
        if self._ticks % _REFRESH_TICKS == 0:
            self._learn(beside / np.sqrt(np.maximum(level / _LARGEST_PULL, 1))[:, None, None])
        self._ticks += 1
        return reading

    def _learn(self, beside: Complex) -> None:
        """A window waits before it joins the background, which would otherwise be judged on itself."""
        self._waiting.append(beside @ _adjoint(beside) / _NEIGHBOURS)
        if len(self._waiting) <= 2:
            return
        self._learnt += 1
        step = (self._waiting.popleft() - self._background) / min(self._learnt, _MEMORY)
        self._background = self._background + step
        channels = beside.shape[1]
        power = np.einsum("lcc->l", self._background).real / channels + 1e-12
        loading = _LOADING + (channels / _NEIGHBOURS / self._learnt) ** 2 / 4  # more while it has seen little
        self._precision = np.linalg.inv(
            self._background + np.multiply.outer(loading * power, np.eye(channels))
        )


def learn_pattern(amplitudes: Complex, precision: Complex) -> Complex:
    """A line's complex spatial pattern, (channels,): the first principal component of whitened windows."""
    colouring = np.linalg.cholesky(np.linalg.inv(precision).mean(axis=0))
    white: Complex = np.asarray(np.linalg.solve(colouring, amplitudes.T))
    powers, directions = np.linalg.eigh(white @ _adjoint(white) / len(amplitudes))
    return np.asarray(colouring @ directions[:, -1] * np.sqrt(max(powers[-1] - _NOISE_PEAK, 0)))


def prominence(reading: Reading, patterns: Complex | None, weights: Array, members: Array) -> Array:
    """For each group of lines, a z-score of its whitened power: close to standard normal on noise alone.

    Each line's power counts along its own row of `patterns`, by the response's strength there. By its share
    of `weights`, it also counts along the other lines' patterns, and a little in every direction.
    `members` is (lines, groups), with 1 where a line is in a group.
    """
    return line_scorer(reading.precision, patterns, weights, members)(reading.amplitudes)


def line_scorer(
    precision: Complex, patterns: Complex | None, weights: Array, members: Array
) -> Callable[[Complex], Array]:
    """`prominence` as a function of the amplitudes alone: a quadratic form, fixed while the noise is."""
    form = np.multiply.outer(_DIFFUSE * weights, np.eye(precision.shape[-1])).astype(complex)
    if patterns is not None:
        form = form + _expected_response(patterns, precision, weights) @ precision
    mean, variance = np.einsum("...cc->...", form).real @ members, _trace_of_product(form, form) @ members

    def score(amplitudes: Complex) -> Array:
        column = amplitudes[..., None]
        power = (_adjoint(precision @ column) @ (form @ column))[..., 0, 0].real
        return normalised(power @ members, mean, variance)

    return score


def _expected_response(patterns: Complex, precision: Complex, weights: Array) -> Complex:
    """Where on the scalp to look for each line, as a covariance.

    A weak line's pattern is mostly noise. All lines come from the same cortex, so it borrows the others'.
    """
    own = patterns[:, :, None] * patterns[:, None, :].conj()
    own = own / (1 + _trace_of_product(own, precision))[..., None, None]
    shared = own.sum(axis=-3, keepdims=True)
    scale = _SHARED * weights / np.maximum(_trace_of_product(shared, precision), 1e-12)
    return np.asarray(own + scale[..., None, None] * shared)


def normalised(power: Array, mean: Array | float, variance: Array | float) -> Array:
    """The cube root of a sum of powers is nearly normal (Wilson and Hilferty 1931)."""
    spread = variance / mean**2 / 9
    return np.asarray((np.cbrt(power / mean) - 1 + spread) / np.sqrt(spread))


def _probes(lines: Array, length: int, rate: float) -> Array:
    """DFT columns for each line and then its neighbours, as pairs of a real and an imaginary part."""

    def waves(frequencies: Array) -> Complex:
        """Scaled so that a 1/f background reads alike at every frequency."""
        phases = 2 * np.pi * np.outer(np.arange(length), frequencies) / rate
        return np.asarray(np.exp(-1j * phases) * np.sqrt(np.abs(frequencies)) / length)

    def without(probes: Complex, frequencies: Array) -> Complex:
        unwanted = waves(np.r_[frequencies, -frequencies])
        return np.asarray(probes - unwanted @ (np.linalg.pinv(unwanted, 1e-6) @ probes))

    mains = np.array(_MAINS)
    own = without(waves(lines), mains[mains < rate / 2])
    beside = without(waves(np.concatenate([_neighbours(line, lines) for line in lines])), lines)
    beside = without(beside, mains[mains < rate / 2]).reshape(length, len(lines), -1)
    return np.concatenate([own[..., None], beside], axis=-1).reshape(length, -1).view(np.float64)


def _neighbours(line: float, lines: Array) -> Array:
    """The nearest frequencies that are clear of every line: as many above as below, if there is room."""
    ranked: list[tuple[bool, int, float]] = []
    for side in (1, -1):
        candidates = line + side * np.arange(1, PASSBAND[1] * WINDOW) / WINDOW
        candidates = candidates[(PASSBAND[0] <= candidates) & (candidates <= PASSBAND[1])]
        crowded = np.abs(candidates[:, None] - lines).min(axis=1) < APART
        ranked += zip(crowded, np.cumsum(~crowded), candidates, strict=True)
    return np.array([frequency for *_, frequency in sorted(ranked)[:_NEIGHBOURS]])


def _adjoint(matrices: Complex) -> Complex:
    return matrices.conj().swapaxes(-1, -2)


def _trace_of_product(first: Complex, second: Complex) -> Array:
    return np.asarray(np.einsum("...cd,...dc->...", first, second).real)
