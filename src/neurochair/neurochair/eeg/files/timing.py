"""A file's effective sampling rate, its dropped samples, and its markers' onsets."""

from dataclasses import replace

import numpy as np

from neurochair.eeg import limits
from neurochair.eeg.clock.continuity import runs_on
from neurochair.eeg.clock.rates import DRIFT, true_rate
from neurochair.eeg.clock.recorded import Rows, Timeline, counted_places, timeline
from neurochair.eeg.columns import Values
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Array

_LONG_ENOUGH = 3.0  # seconds of stamps that can overrule a declared rate
_OTHER_CLOCK = 3600.0  # seconds between EEG and markers


def place_in_time(
    found: RawFile, samples: Values, hints: FileHints, origin: Origin
) -> tuple[float, Rows, list[Marker]]:
    """The rate, each row's sample number, and the markers in seconds from the first sample."""
    declared = hints.rate or found.rate
    if declared:
        limits.check_rate(declared, origin.name, origin.fix("rate", "250"))
    counted = None if found.counter is None else counted_places(found.counter)
    line = None
    if found.stamps is not None:
        line = timeline(
            found.stamps, declared, counted, lambda row: not found.paused and runs_on(samples, row)
        )
    if line:
        rate, places = hints.rate or _rate(line, declared, origin), line.places
        markers = _stamped_markers(found, line, rate, hints, origin)
        if line.steps:
            row, size = line.steps[0]
            origin.warn(
                f"has stamps that step by {size:+.3g} s at {places[row] / rate:.1f} s"
                f"{_more(len(line.steps))}. The samples are taken to follow on."
            )
    elif not declared:
        raise origin.refusal(
            f"states no rate, and has no times that show it. To give it, {origin.fix('rate', '250')}."
        )
    else:
        rate, places = declared, np.arange(samples.shape[1]) if counted is None else counted
        stretch = found.rate / rate
        markers = [Marker(m.time * stretch, m.name, m.duration * stretch) for m in found.markers]
        if found.stamps is not None and markers:
            origin.warn(
                "has EEG whose stamps do not advance, so its markers cannot be placed and are left out."
            )
            markers = []
    limits.check_rate(rate, origin.name, origin.fix("rate", "250"))
    if len(gaps := np.flatnonzero(np.diff(places) > 1)):
        origin.warn(
            f"lost {places[-1] + 1 - len(places):,} samples at {places[gaps[0]] / rate:.1f} s"
            f"{_more(len(gaps))}. They count as missing values, so that what follows keeps its time."
        )
    return rate, places, markers


def _more(count: int) -> str:
    return f" and {count - 1} more places" if count > 1 else ""


def _rate(line: Timeline, declared: float, origin: Origin) -> float:
    if declared and line.times[-1] - line.times[0] < _LONG_ENOUGH:
        return declared
    rate = true_rate(line.rate, declared)
    if declared and rate != declared:
        origin.warn(
            f"declares {declared:g} Hz, but its stamps show {line.rate:.2f} Hz. It is read at {rate:g} Hz; "
            f"if the stamps are wrong, {origin.fix('rate', f'{declared:g}')}."
        )
    elif abs(line.rate / rate - 1) > DRIFT / 10 and line.times[-1] - line.times[0] > 30:
        origin.warn(
            f"runs at {line.rate:.2f} Hz by its stamps. Time is counted at {rate:g} Hz, "
            "and markers stay with their samples."
        )
    return rate


def _stamped_markers(
    found: RawFile, line: Timeline, rate: float, hints: FileHints, origin: Origin
) -> list[Marker]:
    if not found.markers:
        return []
    times = np.array([marker.time for marker in found.markers])
    if hints.start is not None:
        times += line.times[0] - hints.start
    else:
        distances = {
            unit: abs(np.median(times) * unit - np.median(line.times)) for unit in (1.0, line.unit, 1e-3)
        }
        unit = min(distances, key=distances.__getitem__)
        if distances[unit] > _OTHER_CLOCK + np.ptp(line.times):
            origin.warn(
                f"has EEG from {line.times[0]:.3f} s on one clock, and markers from {times[0]:.3f} s "
                "on another, so the markers are left out. To give the first sample's time on their clock, "
                f"{origin.fix('start', 'SECONDS')}."
            )
            return []
        times *= unit
    for row, size in line.steps:
        times = _without_step(times, line.times[row], size, origin)
    before, after = np.minimum(times - line.times[0], 0), np.maximum(times - line.times[-1], 0)
    seconds = np.interp(times, line.times, line.places / rate) + before + after
    inside = (seconds > -0.5 / rate) & (seconds < (line.places[-1] + 1) / rate)
    if not inside.all():
        origin.warn(f"has {(~inside).sum()} markers before or after its EEG, which are left out.")
    placed = zip(found.markers, seconds, inside, strict=True)
    return [replace(marker, time=max(0.0, float(time))) for marker, time, kept in placed if kept]


def _without_step(times: Array, when: float, size: float, origin: Origin) -> Array:
    """Markers, in the order of their writing, may or may not have been stamped by the clock that stepped."""
    if abs(size) < 1 or len(times) < 2:
        return times
    gaps = np.diff(times)
    # The gap across the step, had they stepped too. It must be odd as it stands, and usual once mended.
    for across in np.flatnonzero((times[:-1] <= when) & (times[1:] - size >= when)):
        others = np.delete(gaps, across)
        as_is, mended = (
            np.abs(others - gap).min(initial=np.inf) for gap in (gaps[across], gaps[across] - size)
        )
        if gaps[across] < 0 or mended < as_is - abs(size) / 10:
            return np.concatenate([times[: across + 1], times[across + 1 :] - size])
    origin.warn(
        f"has markers that do not show its EEG's step of {size:+.3g} s. Their clock is taken to run on."
    )
    return times
