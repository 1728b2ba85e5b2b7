"""What Su et al. (2011) do to all EEG first: regress out the eyes, and remove drift."""

import logging
from collections.abc import Sequence

import numpy as np

from neurochair.decoders.training_checks import usable_channels
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array, Recording

log = logging.getLogger(__name__)

_NEAR_THE_EYES = ("Fp1", "Fpz", "Fp2", "AF7", "AF8", "F7", "F8")
# The paper's cubic spline needs samples from the future, so a high-pass filter stands in for it.
_DRIFT_HZ = 0.5
_DRIFT_ORDER = 2


def fit_cleaning(
    recordings: Sequence[Recording], wanted: Sequence[str], least: int
) -> tuple[list[str], Array]:
    """The channels to read, and the regression: a matrix from those to the cleaned ones.

    The usable ones of `wanted` come first, and have a row each. The channels that watch the eyes follow.
    """
    count = len(usable := usable_channels(recordings, wanted, least))
    channels = usable_channels(recordings, [*usable, *_ocular(recordings, wanted)], least, warn=False)
    if len(channels) == count:
        log.warning(
            "Ocular artefacts stay in: the EEG has no EOG channel, nor %s.", ", ".join(_NEAR_THE_EYES)
        )
        return channels, np.eye(count)
    steady = np.hstack([_drift_filter(r.rate)(r.pick(channels).samples) for r in recordings])
    products = steady @ steady[count:].T
    spread = products[:count] @ np.linalg.pinv(products[count:], 1e-10, hermitian=True)
    return channels, np.hstack([np.eye(count), -spread])


class Cleaner:
    """Cleans a stream, or a whole recording at once: from (channels, time) to (cleaned channels, time)."""

    def __init__(self, regression: Array, rate: float) -> None:
        self._regression = regression
        self._drift = _drift_filter(rate)

    def __call__(self, samples: Array) -> Array:
        return self._drift(self._regression @ samples)


def _ocular(recordings: Sequence[Recording], wanted: Sequence[str]) -> list[str]:
    """True EOG channels if there are any, because frontal electrodes hold EEG as well."""
    shared = {name for r in recordings for name in r.channels if all(name in o.channels for o in recordings)}
    eog = sorted(name for name in shared if "EOG" in name.upper())
    return eog or [name for name in _NEAR_THE_EYES if name in shared and name not in wanted]


def _drift_filter(rate: float) -> Filter:
    return Filter.band(_DRIFT_HZ, None, rate, _DRIFT_ORDER)
