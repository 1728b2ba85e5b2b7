"""Imputes missing samples (NaN and inf) with a vector autoregressive model."""

from collections import deque

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Array = NDArray[np.float64]

MOST_MISSING = 0.25  # of a channel's samples in a block. More are not estimated, and are a fault
_MOST_ESTIMATES = 600  # in a block, since their cost grows with the cube of their number
_BLOCKS, _SAMPLES = 20, 600  # of the past, at most, that show how the signal behaves
_ORDER = 8
_RIDGE = 1e-3


class GapFiller:
    """Fills the gaps in a stream's blocks. It is causal, and a block without gaps passes unchanged.

    Repeating the last value would not do. Neighbouring electrodes differ by little, decoders live on that
    little, and an error on one electrode swamps it.
    """

    def __init__(self) -> None:
        self._past: deque[Array] = deque(maxlen=_BLOCKS)

    def __call__(self, block: Array) -> Array:
        if not (finite := np.isfinite(block)).all():
            if not self._past:  # an electrode's offset must make no step
                first_good = np.where(finite, block, 0.0)[np.arange(len(block)), finite.argmax(axis=1)]
                self._past.append(np.repeat(first_good[:, None], _ORDER + 1, axis=1))
            block = fill_gaps(block, self._past[-1][:, -1])
            rows = np.flatnonzero((~finite).mean(axis=1) <= MOST_MISSING)
            past = np.hstack(self._past)[rows, -_SAMPLES:]
            if 0 < (~finite[rows]).sum() <= _MOST_ESTIMATES and past.shape[1] > _ORDER:
                block[rows] += _corrections(np.hstack([past, block[rows]]), ~finite[rows])
        self._past.append(block)
        return block


def fill_gaps(samples: Array, before: Array) -> Array:
    """Replace each value that is not finite by its channel's last good one. `before` precedes them all."""
    padded = np.column_stack([before, samples])
    last_good = np.maximum.accumulate(np.isfinite(padded) * np.arange(padded.shape[1]), axis=1)
    return np.take_along_axis(padded, last_good, axis=1)[:, 1:]


def _corrections(signal: Array, guessed: NDArray[np.bool_]) -> Array:
    """The maximum-likelihood corrections to the guesses in the signal's last block.

    The model is one autoregression for all channels, whose errors go together as they did so far.
    """
    steps = np.diff(signal)
    scales = steps.std(axis=1, keepdims=True) + 1e-9
    lagged = sliding_window_view(steps / scales, _ORDER + 1, axis=1)[..., ::-1]
    some = lagged[:: len(lagged) // 8 + 1].reshape(-1, _ORDER + 1)
    moments = some.T @ some / len(some) + _RIDGE * np.eye(_ORDER + 1)
    whitening = np.append(1, -np.linalg.solve(moments[1:, 1:], moments[1:, 0]))
    errors = lagged @ whitening
    covariance = errors @ errors.T / errors.shape[1]
    precision = np.linalg.inv(covariance + _RIDGE * np.diag(covariance.diagonal() + _RIDGE))

    (rows, times), length = guessed.nonzero(), guessed.shape[1]
    # How a change to each guess alters its channel's errors: (guesses, samples).
    response = np.concatenate([np.convolve(whitening, [1, -1]), np.zeros(2 * length)])
    effects = response[np.arange(length) - times[:, None]]
    slopes = ((precision @ errors[:, -length:])[rows] * effects).sum(axis=1)
    corrections = np.zeros(guessed.shape)
    corrections[guessed] = -np.linalg.solve(precision[np.ix_(rows, rows)] * (effects @ effects.T), slopes)
    corrections *= scales
    return corrections
