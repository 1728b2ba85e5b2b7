"""A content fingerprint against data leakage. It survives renaming, conversion, rescaling and cropping."""

import hashlib

import numpy as np

from neurochair.eeg.signal import Recording, Samples

_SPAN = 128  # samples that one mark covers
_KEPT = 64


def marks(recording: Recording, channel: str) -> set[str]:
    """Hashes of the order in which one channel's values rank, after each of its highest peaks."""
    signal = np.nan_to_num(recording.pick([channel]).samples[0])
    is_peak = (signal == _highest_around(signal)) & (np.diff(signal, prepend=np.inf) > 0)
    spans = (signal[peak : peak + _SPAN] for peak in np.flatnonzero(is_peak[:-_SPAN]))
    # A flat stretch, or a smooth fall from the peak, ranks alike in every recording.
    orders = (np.argsort(span, kind="stable") for span in spans if (np.diff(span) > 0).mean() > 0.2)
    return {hashlib.sha256(order.astype(np.uint8).tobytes()).hexdigest()[:12] for order in orders}


def fingerprint(recording: Recording, channel: str) -> list[str]:
    """A sample of the marks. A recording that has any of them shares EEG with this one."""
    return sorted(marks(recording, channel))[:_KEPT]


def _highest_around(signal: Samples) -> Samples:
    """From `_SPAN` samples before each to just short of as many after. Each round doubles the reach."""
    highest = np.pad(signal, (_SPAN, _SPAN - 1), constant_values=-np.inf)
    for reach in 2 ** np.arange(_SPAN.bit_length()):
        highest = np.maximum(highest[:-reach], highest[reach:])
    return highest
