"""Filters for a lidar's ranges. The nearest return is what counts, so noise narrows every door."""

import numpy as np
from numpy.typing import NDArray

from neurochair.navigation.footprint import Floats, Points

# Metres.
_QUIET, _NOISIEST = 0.003, 0.02  # standard deviations: no less is worth filtering, and no more is believed
_ALONG = 0.04  # to each side of a return, within which its neighbours count
_STEADY = 0.06  # within which a return is the same as the last scan's

_NEWEST = 0.3  # the weight of the newest scan
_ALIKE = 3.0  # standard deviations. A neighbour that differs by more belongs to something else.
_NEIGHBOURS = np.arange(-8, 9)


def denoised(ranges: Floats, hits: NDArray[np.bool_], step: float) -> Floats:
    """A bilateral filter: each hit's range is the mean of its neighbours on one surface.

    The scan itself tells how noisy it is, so an exact one stays as it is.
    """
    bends = np.sort(np.abs(np.diff(ranges[hits], 2)))
    # The median absolute deviation of second differences, which edges and slopes hardly move.
    noise = min(0.605 * float(bends[len(bends) // 2]), _NOISIEST) if len(bends) else 0.0
    if noise < _QUIET:
        return ranges
    beams = np.flatnonzero(hits & (ranges * step <= _ALONG))
    others = beams[:, None] + _NEIGHBOURS
    own, beside = ranges[beams, None], ranges.take(others, mode="clip")
    alike = hits.take(others, mode="clip") & (np.abs(beside - own) < _ALIKE * noise)
    alike &= np.abs(_NEIGHBOURS) * step * own <= _ALONG
    filtered = ranges.copy()
    filtered[beams] = (beside * alike).sum(axis=1) / alike.sum(axis=1)
    return filtered


def steadied(points: Points, earlier: Points, origin: complex) -> Points:
    """An exponential moving average along each beam from `origin`. `earlier` is its last result."""
    if not len(earlier):
        return points
    rays, old = points - origin, earlier - origin
    ranges = np.abs(rays)
    change = np.interp(np.angle(rays), np.angle(old), np.abs(old), period=2 * np.pi) - ranges
    change *= (1 - _NEWEST) * (np.abs(change) < _STEADY)
    return np.asarray(points + rays * change / np.maximum(ranges, 1e-6))
