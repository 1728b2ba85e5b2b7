"""Warnings on a whole recording: flat or railed channels, missing values, a wrong sampling rate."""

import math

import numpy as np
import scipy
from numpy.typing import NDArray

from neurochair.eeg.channels import listing
from neurochair.eeg.clock.rates import COMMON_RATES
from neurochair.eeg.gaps import fill_gaps
from neurochair.eeg.hints import FOLDER_HINTS, Origin
from neurochair.eeg.signal import Array, Recording

_STUCK = 1.0  # seconds without change. Recorders pad their last record with less than that
_MAINS = (50.0, 60.0)
_LINE = 6.0  # times the power of the neighbouring frequencies
_SEGMENT = 8.0  # seconds, which resolve an eighth of a hertz


def doubt_signal(recording: Recording, origin: Origin, *, rate_is_sure: bool) -> None:
    stuck, dead, missing = [], [], 0
    lost = ~np.isfinite(recording.samples).any(axis=0)  # on every channel, so that none is to blame
    for name, signal in zip(recording.channels, recording.samples, strict=True):
        finite = np.isfinite(signal)
        missing += len(signal) - int(finite.sum())
        still = 1 + _longest_gap(np.diff(signal[finite]) != 0)
        if not finite.any() or still >= max(0.9 * finite.sum(), 2):
            dead.append(name)
        elif max(still, _longest_gap(finite | lost)) >= _STUCK * recording.rate:
            stuck.append(name)
    if dead:
        origin.warn(
            f"has no signal on {listing(dead)}: it is flat, railed or missing throughout. "
            f"A model that reads such a channel gives no commands. {_without(dead)}"
        )
    if stuck:
        origin.warn(
            f"is flat, railed or missing for a second or more on {listing(stuck)}. "
            f"A model that reads such a channel gives no commands meanwhile. {_without(stuck)}"
        )
    if missing:
        share = missing / recording.samples.size
        origin.warn(
            f"lacks {missing:,} values ({share:.2%}). Decoders estimate them, or wait where many are."
        )
    if not rate_is_sure and (shift := _shifted_mains(recording)):
        line, mains, rate = shift
        origin.warn(
            f"has a steady line at {line:.1f} Hz, and none at 50 or 60 Hz. If that is {mains:g} Hz mains, "
            f"its rate is {rate:g} Hz and not {recording.rate:g}: {origin.fix('rate', f'{rate:g}')}."
        )


def _without(names: list[str]) -> str:
    return (
        f"To train one without, write 'ignore: [{', '.join(names[:8])}]' in {FOLDER_HINTS} beside its runs."
    )


def _longest_gap(mask: NDArray[np.bool_]) -> int:
    """The longest run of False, in samples."""
    return int(np.diff(np.flatnonzero(mask), prepend=-1, append=len(mask)).max()) - 1


def _shifted_mains(recording: Recording) -> tuple[float, float, float] | None:
    """A line where the mains would lie at another common rate: that line, the mains, and that rate."""
    size = round(_SEGMENT * recording.rate)
    count = min(recording.samples.shape[1] // size, 16)
    if count < 3 or recording.rate <= 2 * _MAINS[0]:
        return None
    rows = recording.samples[:: math.ceil(len(recording.channels) / 8), : count * size].astype(float)
    segments = np.diff(fill_gaps(rows, np.zeros(len(rows))), prepend=0).reshape(-1, size)
    power = np.median(np.abs(np.fft.rfft(segments * np.hanning(size))) ** 2, axis=0)

    def height(frequency: float) -> float:
        at = round(frequency * size / recording.rate)
        if not 16 <= at < len(power) - 16:
            return 0.0
        around = power[at - 16 : at + 17]
        return float(power[at] / (np.median(around) + 1e-12)) if around.argmax() in {15, 16, 17} else 0.0

    if any(height(mains * harmonic) > _LINE / 2 for mains in _MAINS for harmonic in (1, 2)):
        return None
    rates = [rate for rate in COMMON_RATES if 0.5 <= rate / recording.rate <= 2]
    lines = [(mains * recording.rate / rate, mains, float(rate)) for rate in rates for mains in _MAINS]
    # Below that lie the brain's own rhythms, and the flickers that it follows.
    best = max((line for line in lines if line[0] > 35), key=lambda line: height(line[0]), default=None)
    return best if best and height(best[0]) > _LINE else None


def median_deviation(recording: Recording) -> float:
    """The median over the channels of their standard deviation above 1 Hz, in µV."""
    sections = scipy.signal.butter(4, 1.0, "highpass", fs=recording.rate, output="sos")
    deviations = []
    for row in recording.samples:
        if (known := np.isfinite(row)).sum() > 1:
            signal: Array = np.interp(np.arange(len(row)), np.flatnonzero(known), row[known])
            padding = min(len(row) - 1, round(3 * recording.rate))
            filtered = scipy.signal.sosfiltfilt(
                sections, signal - signal.mean(), padtype="even", padlen=padding
            )
            deviations.append(filtered[known].std())
    return float(np.median(deviations)) if deviations else 0.0
