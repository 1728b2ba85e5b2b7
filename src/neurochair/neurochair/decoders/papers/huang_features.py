"""Huang et al. (2012) describe a trial by the Welch power of its surface Laplacian."""

import logging
from collections.abc import Sequence

import numpy as np

from neurochair.decoders.training_checks import usable_channels
from neurochair.eeg.channels import position
from neurochair.eeg.signal import Array, Recording
from neurochair.eeg.sos import require_rate

log = logging.getLogger(__name__)

# The paper writes FCz, FC3, CPz and CP3 as CZA, C3A, CZP and C3P.
_SITES = (
    *("FC3", "FCz", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP3", "CPz", "CP4", "P3", "Pz", "P4"),
)
_REACH = 2  # steps on the 10-10 grid, which make one of the 10-20 system
_SEGMENT = 0.25  # seconds, for a resolution of 4 Hz
FREQUENCIES = (8, 12, 16, 20, 24, 28, 32)


def fit_laplacian(recordings: Sequence[Recording]) -> tuple[list[str], Array]:
    """The channels to read, and the matrix from those to each motor site less its neighbours' mean."""
    sites = usable_channels(recordings, _SITES, least=2)
    nearby = {name for site in sites for ray in _rays(site, recordings[0].channels) for name in ray}
    usable = usable_channels(recordings, [*sites, *sorted(nearby - set(_SITES))], least=2, warn=False)
    neighbours = {site: [ray[0] for ray in _rays(site, usable) if ray] for site in sites}
    if alone := [site for site in sites if not neighbours[site]]:
        log.warning("No Laplacian at %s: the EEG has no electrodes nearby.", ", ".join(alone))
    channels = [name for name in usable if name in sites or any(name in n for n in neighbours.values())]
    laplacian = np.eye(len(sites), len(channels))
    for row, names in zip(laplacian, neighbours.values(), strict=True):
        for name in names:
            row[channels.index(name)] = -1 / len(names)
    return channels, laplacian


def _rays(site: str, channels: Sequence[str]) -> list[list[str]]:
    """The channels within reach to the right, left, front and back of a site, nearest first."""
    grid = {place: name for name in channels if (place := position(name))}
    x, y = position(site) or (0, 0)
    return [
        [grid[place] for step in range(1, _REACH + 1) if (place := (x + step * dx, y + step * dy)) in grid]
        for dx, dy in ((1, 0), (-1, 0), (0, 1), (0, -1))
    ]


class Welch:
    """Power density at `FREQUENCIES`, from half-overlapping Hamming segments.

    The frequencies are exact at any rate, which the bins of an FFT would not be.
    """

    def __init__(self, rate: float) -> None:
        require_rate(rate, FREQUENCIES[-1])
        steps = np.arange(round(_SEGMENT * rate))
        taper = np.hamming(len(steps) + 1)[:-1]
        phases = 2 * np.pi * np.outer(steps, FREQUENCIES) / rate
        waves = taper[:, None] * np.hstack([np.cos(phases), np.sin(phases)])
        # Waves of zero mean take each segment's mean away.
        self._waves = (waves - waves.mean(axis=0)) * np.sqrt(2 / (rate * taper @ taper))

    def __call__(self, samples: Array) -> Array:
        """From (channels, time) to (channels, frequencies), in µV²/Hz."""
        size = len(self._waves)
        starts = np.arange(0, samples.shape[1] - size + 1, size // 2)
        squares = (samples[:, starts[:, None] + np.arange(size)] @ self._waves) ** 2
        return np.asarray(squares.mean(axis=1).reshape(len(samples), 2, -1).sum(axis=1))
