"""The brain's responses to the cues: ERD, P300 and SSVEP. Unlike a decoder's, these filters look ahead."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from neurochair.eeg.channels import position
from neurochair.eeg.markers import IMAGERY, REST, frequency_of
from neurochair.eeg.signal import Array, Recording

_SITES = {"mi": ("C3", "Cz", "C4"), "p300": ("Cz", "Pz", "Oz"), "ssvep": ("O1", "Oz", "O2")}
_LOWEST_RATE = 70.0
_MOST_FLICKERS = 12


class Curve(NamedTuple):
    name: str
    trials: int
    values: Array


class Response(NamedTuple):
    """For each channel or group of them, a curve for each class over `axis`."""

    axis: Array
    panels: dict[str, list[Curve]]


def channels_for(kind: str, present: Sequence[str]) -> list[str]:
    """The nearest electrode to each of the usual sites. A composite's own for this kind come first."""
    usable = [name for name in present if name.partition("@")[2] in {"", kind}]
    usable.sort(key=lambda name: "@" not in name)
    placed = {name: at for name in usable if (at := position(name.partition("@")[0]))}
    if not placed:
        return usable[:3]
    nearest = (
        min(placed, key=lambda name: np.hypot(*np.subtract(placed[name], position(site) or (0, 0))))
        for site in _SITES[kind]
    )
    return list(dict.fromkeys(nearest))


def erd(recording: Recording) -> Response | None:
    """Power from 8 to 30 Hz, in dB against the 1.5 s before the cue."""
    onsets = {name: [m.time for m in recording.markers if m.name == name] for name in IMAGERY}
    axis, panels = _axis(recording, -1.5, 5.0), {}
    for channel in channels_for("mi", recording.channels) if any(onsets.values()) else ():
        power = _filtered(recording, channel, 8, 30) ** 2
        power = scipy.ndimage.uniform_filter1d(power, round(0.5 * recording.rate)).clip(1e-12)
        panels[channel] = [
            curve._replace(values=10 * np.log10(curve.values / curve.values[axis < 0].mean()))
            for curve in _means(power, onsets, axis, recording.rate)
        ]
    return Response(axis, panels) if any(panels.values()) else None


def p300(recording: Recording) -> Response | None:
    """From 0.5 to 20 Hz, in µV against the 0.1 s before the flash."""
    onsets = {
        name: [m.time for m in recording.markers if m.name.partition("/")[0] == name]
        for name in ("target", "nontarget")
    }
    axis, panels = _axis(recording, -0.1, 0.8), {}
    for channel in channels_for("p300", recording.channels) if onsets["target"] else ():
        curves = _means(_filtered(recording, channel, 0.5, 20), onsets, axis, recording.rate)
        panels[channel] = [c._replace(values=c.values - c.values[axis < 0].mean()) for c in curves]
    return Response(axis, panels) if any(panels.values()) else None


def ssvep(recording: Recording) -> Response | None:
    """The occipital spectrum from a second into each trial, in dB against 1 µV²/Hz."""
    flickers = {m.name: hertz for m in recording.markers if (hertz := frequency_of(m.name))}
    names = sorted(flickers, key=flickers.__getitem__)[:_MOST_FLICKERS]
    if not (names and (channels := channels_for("ssvep", recording.channels))):
        return None
    rows, size = [recording.channels.index(name) for name in channels], round(2 * recording.rate)
    axis, curves = np.fft.rfftfreq(size, 1 / recording.rate), []
    shown = (axis >= 4) & (axis <= max(45, flickers[names[-1]] + 5))
    trials = recording.trials([*names, REST])
    for name in [*names, REST]:
        spans = (recording.between(t.time + 1, t.time + t.duration)[rows] for t in trials if t.name == name)
        spectra = [
            scipy.signal.welch(
                span.astype(float), recording.rate, nperseg=min(size, span.shape[1]), nfft=size
            )[1]
            for span in spans
            if span.shape[1] >= recording.rate
        ]
        if spectra:
            power = np.mean(spectra, axis=(0, 1))[shown]
            curves.append(Curve(name, len(spectra), 10 * np.log10(power.clip(1e-12))))
    return Response(axis[shown].astype(float), {", ".join(channels): curves}) if curves else None


def can_show(recording: Recording) -> bool:
    return recording.rate >= _LOWEST_RATE and recording.seconds >= 2


def _axis(recording: Recording, start: float, end: float) -> Array:
    return np.arange(round(start * recording.rate), round(end * recording.rate), dtype=float) / recording.rate


def _filtered(recording: Recording, channel: str, low: float, high: float) -> Array:
    sections = scipy.signal.butter(4, [low, high], "bandpass", fs=recording.rate, output="sos")
    samples = recording.samples[recording.channels.index(channel)].astype(float)
    return np.asarray(scipy.signal.sosfiltfilt(sections, samples))


def _means(signal: Array, onsets: dict[str, list[float]], axis: Array, rate: float) -> list[Curve]:
    curves = []
    for name, times in onsets.items():
        starts = (round((time + axis[0]) * rate) for time in times)
        firsts = [first for first in starts if 0 <= first <= len(signal) - len(axis)]
        if firsts:
            total = sum((signal[first : first + len(axis)] for first in firsts), np.zeros(len(axis)))
            curves.append(Curve(name, len(firsts), total / len(firsts)))
    return curves
