"""A linear prediction test for discontinuities, which tells a clock step from lost samples."""

import numpy as np

from neurochair.eeg.columns import Values

CONTEXT = 256  # samples before the point that the answer needs
_ORDER = 6
_MOST_CHANNELS = 32


def runs_on(samples: Values, row: int) -> bool:
    """True only if the past predicts sample `row` as well as any other, and would not predict a stranger."""
    signal = samples[:_MOST_CHANNELS, max(0, row - CONTEXT) : row + 1].astype(float)
    signal = signal[np.isfinite(signal).all(axis=1)]
    signal = signal[signal.std(axis=1) > 0]
    if not len(signal) or signal.shape[1] < CONTEXT / 2:
        return False
    signal -= signal[:, :-1].mean(axis=1, keepdims=True)
    windows = np.lib.stride_tricks.sliding_window_view(signal, _ORDER + 1, axis=1)
    past, actual = windows[..., :-1], windows[..., -1]
    predicted = (past @ (np.linalg.pinv(past[:, :-1]) @ actual[:, :-1, None]))[..., 0]
    # Electrodes share most of their noise, so errors are weighed by how they usually go together.
    weights = np.linalg.pinv(np.atleast_2d(np.cov((actual - predicted)[:, :-1])), hermitian=True)
    own, strangers = (
        ((weights @ errors) * errors).sum(axis=0)
        for errors in (actual - predicted, np.roll(actual, CONTEXT // 3, axis=1) - predicted)
    )
    return bool(own[-1] <= 2 * np.quantile(own[:-1], 0.98) and own[-1] < np.quantile(strangers, 0.02))
