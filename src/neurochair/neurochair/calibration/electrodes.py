"""Electrode contact quality from a few seconds of EEG: flat, bridged, mains hum, muscle or noisy."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.channels import position
from neurochair.eeg.signal import Array

Grade = Literal["good", "fair", "bad"]

SECONDS = 4  # levels are medians over these seconds, so that a blink does not fail an electrode

_MOST_MISSING = 0.05
_FLAT = 0.2  # µV
_BRIDGED = 0.02  # of an electrode's own amplitude
# RMS in µV, above which an electrode is fair, and then bad.
_MAINS = (50.0, 150.0)
_MUSCLE = (20.0, 50.0)
_NOISE = (75.0, 150.0)

_ADVICE = {
    "": "",
    "no data": "The amplifier sends no values for it. Check the battery and the link.",
    "flat": "Check that its lead is plugged in, and that it touches the scalp.",
    "bridged": "It carries the same signal as {twin}. Wipe away the gel between the two.",
    "mains hum": "Part the hair, add gel and press it down. Move power cables away.",
    "muscle": "Let the jaw, neck and forehead go slack.",
    "unsteady": "Sit still, fix its lead so that it cannot swing, and add gel.",
}


class Electrode(NamedTuple):
    name: str
    grade: Grade
    fault: str = ""
    advice: str = ""
    amplitude: float = 0.0  # RMS from 2 to 45 Hz, in µV
    mains: float = 0.0


def assess(samples: Array, channels: Sequence[str], rate: float) -> list[Electrode]:
    """`samples` are (channels, time) in µV, and hold at least one second."""
    missing = (~np.isfinite(samples)).mean(axis=1)
    length = round(rate)
    seconds = samples[:, samples.shape[1] % length :].reshape(len(channels), -1, length)
    # As steps from sample to sample, a lost value costs two steps, and an offset nothing.
    steps = np.nan_to_num(np.diff(seconds, prepend=seconds[..., :1]), nan=0, posinf=0, neginf=0)
    seconds = np.cumsum(steps - steps.mean(axis=-1, keepdims=True), axis=-1)
    taper = np.hanning(length)
    spectra = np.fft.rfft((seconds - seconds.mean(axis=-1, keepdims=True)) * taper)
    spectra *= math.sqrt(2 / (length * np.sum(taper**2)))
    hertz = np.fft.rfftfreq(length, 1 / rate)

    def level(low: float, high: float) -> Array:
        band = spectra[..., (low <= hertz) & (hertz <= high)]
        return np.asarray(np.median(np.linalg.norm(band, axis=-1), axis=1))

    amplitudes, muscle, mains = level(2, 45), level(30, 45), np.maximum(level(48, 52), level(58, 62))
    # In the quietest second, since a blink makes neighbours look alike.
    band = spectra[..., (hertz >= 2) & (hertz <= 45)]
    partners = _bridged_to(band[:, np.median(np.linalg.norm(band, axis=-1), axis=0).argmin()])
    electrodes = []
    for row, name in enumerate(channels):
        findings: list[tuple[int, str]] = [
            (2 * (missing[row] > _MOST_MISSING), "no data"),
            (2 * (amplitudes[row] < _FLAT), "flat"),
            (2 * (partners[row] != row), "bridged"),
            (sum(mains[row] > limit for limit in _MAINS), "mains hum"),
            (sum(muscle[row] > limit for limit in _MUSCLE), "muscle"),
            (sum(amplitudes[row] > limit for limit in _NOISE), "unsteady"),
        ]
        severity, fault = max([(0, ""), *findings], key=lambda finding: finding[0])
        advice = _ADVICE[fault].format(twin=channels[partners[row]])
        grade = get_args(Grade)[severity]
        electrodes.append(Electrode(name, grade, fault, advice, float(amplitudes[row]), float(mains[row])))
    return electrodes


def overall_advice(electrodes: Sequence[Electrode]) -> str:
    """A fault that most electrodes share is seldom their own."""
    if len(electrodes) < 3 or sum(e.grade != "good" for e in electrodes) < 0.75 * len(electrodes):
        return ""
    if all(electrode.fault == "flat" for electrode in electrodes):
        return "Every channel is flat. Check that the amplifier is on, and that its stream states its unit."
    return "Nearly every electrode is poor. Check the reference and the ground first."


def place_on_head(name: str) -> tuple[float, float] | None:
    """(rightwards, forwards) as seen from above, where 1 is the ring through Fpz, T7 and Oz."""
    site = position(name.partition("@")[0])
    if not site:
        return None
    column, row = site
    if abs(row) >= 4:
        angle = math.radians(18 * column)
        return abs(row) / 4 * math.sin(angle), row / 4 * math.cos(angle)
    # Each row runs from the midline to its place on the ring.
    angle, share = math.radians(18 * row), abs(column) / 4
    return column / 4 * math.cos(angle), (1 - share) * row / 4 + share * math.sin(angle)


def _bridged_to(spectra: NDArray[np.complex128]) -> list[int]:
    """For each channel, one at an electrical distance near zero, a gel bridge; or else its own index."""
    products = (spectra @ spectra.conj().T).real
    powers = np.diag(products)
    distances = powers[:, None] + powers - 2 * products + np.diag(np.full(len(powers), np.inf))
    nearest = distances.argmin(axis=1)
    return [int(n) if distances[row, n] < _BRIDGED**2 * powers[row] else row for row, n in enumerate(nearest)]
