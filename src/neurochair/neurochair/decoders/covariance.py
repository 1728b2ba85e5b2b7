"""Band covariances of a stream, and their Riemannian tangent space (Barachant et al. 2012)."""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from neurochair.decoders.filter_bank import FilterBank
from neurochair.eeg.signal import TICKS_PER_SECOND, Array

# Diagonal loading, as shares of the mean power. They keep logarithms finite when a direction is
# empty, as after an average reference, and keep sensor noise from being whitened into a feature.
_REFERENCE_RIDGE = 0.05
_WINDOW_RIDGE = 0.1


class BandCovariances:
    """The channels' covariance in each band (Hz) over the last `seconds`. Feed it one tick at a time."""

    def __init__(self, bands: Sequence[tuple[float, float]], seconds: float, rate: float) -> None:
        self._filters = FilterBank(bands, rate, order=3)
        self._ticks: deque[Array] = deque(maxlen=round(seconds * TICKS_PER_SECOND))

    def update(self, samples: Array) -> Array:
        """From (channels, time) to (bands, channels, channels)."""
        self._ticks.append(self._filters(samples))
        window = np.concatenate(self._ticks, axis=-1)
        return np.asarray(window @ window.swapaxes(-1, -2) / window.shape[-1])


def whitener(covariances: Array) -> Array:
    """The inverse square root of the reference covariance of (windows, bands, channels, channels).

    Windows are trace-normalised for the mean. Being symmetric, the result sharpens each channel much as a
    Laplacian would, and leaves it where it is on the head.
    """
    power = _mean_power(covariances)
    typical = np.mean(covariances / power, axis=0) * np.median(power, axis=0)
    return _on_eigenvalues(lambda values: values**-0.5, _ridge(typical, _REFERENCE_RIDGE))


def tangent(covariances: Array, whitening: Array) -> Array:
    """From (..., bands, channels, channels) to (..., features). A change of gain becomes an offset."""
    return flatten(_on_eigenvalues(np.log, _ridge(whitening @ covariances @ whitening, _WINDOW_RIDGE)))


def flatten(matrices: Array) -> Array:
    """Symmetric (..., bands, channels, channels) as one row of the same norm."""
    return upper_triangles(matrices * np.sqrt(2 - np.eye(matrices.shape[-1])))


def upper_triangles(matrices: Array) -> Array:
    """The entries of (..., bands, channels, channels) in the order of the features."""
    channel = np.arange(matrices.shape[-1])
    return np.asarray(matrices[..., channel[:, None] <= channel].reshape(*matrices.shape[:-3], -1))


def _mean_power(matrices: Array) -> Array:
    return np.asarray(np.einsum("...ii->...", matrices)[..., None, None] / matrices.shape[-1])


def _ridge(matrices: Array, share: float) -> Array:
    return np.asarray(matrices + share * _mean_power(matrices) * np.eye(matrices.shape[-1]))


def _on_eigenvalues(function: Callable[[Array], Array], matrices: Array) -> Array:
    values, vectors = np.linalg.eigh(matrices)
    return np.asarray((vectors * function(values)[..., None, :]) @ vectors.swapaxes(-1, -2))
