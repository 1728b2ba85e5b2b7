"""Offline dejittering: sample times from a file's timestamps and its sample counter."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from neurochair.eeg.clock.rates import seconds_per_unit
from neurochair.eeg.signal import Array

Rows = NDArray[np.int64]

_LOOK = 2.0  # seconds on either side of a step, within which a late delivery has caught up
_SMALLEST_STEP = 0.03  # seconds that can be told from a change in a wireless link's delay
_SURELY_LOST = 2.0  # a longer leap may as well be the clock's
_LONGEST_FILL = 60.0
_SMOOTHING = 10.0


@dataclass(frozen=True)
class Timeline:
    places: Rows  #: each row's sample number, which skips where samples were lost
    times: Array  #: each row's stamp in seconds, without jitter and without the clock's steps
    rate: float
    unit: float  #: seconds for each unit of the stamps
    steps: list[tuple[int, float]]  #: the rows at which the clock stepped, and by how many seconds


def counted_places(counter: Array) -> Rows | None:
    """Sample numbers from a counter that may wrap. None if it does not count every sample."""
    known = np.flatnonzero(np.isfinite(counter) & (np.abs(counter) < 2**53))
    if len(known) < 8:
        return None
    steps, rows = np.diff(counter[known]), np.diff(known)
    step = np.median(steps)
    if step not in {1, 2} or (steps == step).mean() < 0.9:
        return None
    period = np.ptp(counter[known]) + step
    wraps = (steps < 0) & (counter[known][:-1] > counter[known].min() + period / 2)
    advance = np.where(wraps, steps + period, steps) / step
    skipped = np.zeros(len(counter), np.int64)
    skipped[known[1:]] = np.where(advance > len(counter), 0, np.maximum(advance - rows, 0))
    return np.arange(len(counter)) + np.cumsum(skipped)


def timeline(
    stamps: Array, declared: float, counted: Rows | None, runs_on: Callable[[int], bool]
) -> Timeline | None:
    """None if the stamps say nothing. `runs_on` tells whether the signal is unbroken at a row."""
    rows = np.arange(len(stamps))
    places = rows if counted is None else counted
    known = np.isfinite(stamps) & (np.abs(stamps) < 1e20)
    if known.sum() < max(4, len(stamps) / 2):
        return None
    stamps = np.interp(places, places[known], stamps[known])
    if (rough := _slope(places, stamps, len(stamps) // 10)) < 1e-9:
        return None
    unit = seconds_per_unit(rough, declared)
    stamps, rough = stamps * unit, rough * unit
    if interval := _exact_interval(places, stamps, rough):
        trusted, width, least = rows, 1, 0.75 * interval
    else:
        trusted = _least_delayed(stamps, rough)
        width = max(4, round(_LOOK / rough * len(trusted) / len(rows)))
        interval = _slope(places[trusted], stamps[trusted], min(2 * width, len(trusted) // 4))
        least = max(_SMALLEST_STEP, 1.5 * interval)
    if interval < rough / 100:
        return None

    lost, stepped = np.diff(places, prepend=-1) - 1, np.zeros(len(rows))
    unfilled = np.zeros(len(rows))
    for at, size in _steps(stamps[trusted] - places[trusted] * interval, width, least):
        row = int(trusted[at - 1]) + 1
        reach = max(1, row - round(_LOOK / interval)), row + round(_LOOK / interval)
        skips = np.flatnonzero(lost[slice(*reach)]) + reach[0]
        if counted is not None and len(skips):  # the counter cannot show whole turns, nor that it was reset
            row = int(skips[np.abs(skips - row).argmin()])
        elif size < 0 or counted is not None or (size > _SURELY_LOST and runs_on(row)):
            stepped[row] += size
            continue
        filled = max(round(min(size, _LONGEST_FILL) / interval), -int(lost[row]))
        lost[row] += filled
        if size > _LONGEST_FILL:
            unfilled[row] += size - filled * interval
        elif size - filled * interval < -least:
            stepped[row] += size - filled * interval

    places = rows + np.cumsum(lost)
    even = stamps - np.cumsum(stepped + unfilled)
    if width > 1:
        even = _smooth(places, even, trusted, interval)
    steps = [(int(row), float(stepped[row])) for row in np.flatnonzero(stepped)]
    if even[-1] <= even[0]:
        return None
    return Timeline(places, even + np.cumsum(unfilled), places[-1] / (even[-1] - even[0]), unit, steps)


def _slope(places: Rows, stamps: Array, lag: int) -> float:
    if len(stamps) <= (lag := max(1, lag)):
        return 0.0
    return float(np.median((stamps[lag:] - stamps[:-lag]) / (places[lag:] - places[:-lag])))


def _exact_interval(places: Rows, stamps: Array, rough: float) -> float:
    """The interval of stamps that were computed for each sample. 0 for those that tell of delivery."""
    gaps = np.diff(stamps) / np.diff(places)
    usual = np.median(gaps)
    if usual < rough / 2:
        return 0.0
    fitting = np.abs(gaps / usual - 1) < 0.4
    if fitting.mean() < 0.7:
        return 0.0
    interval, odd = float(gaps[fitting].mean()), np.flatnonzero(~fitting)
    # Jitter goes both ways, and lumps come at a steady pace. Lost samples do neither.
    if (gaps[odd] < interval).sum() > 2 + len(gaps) * interval / 60:
        return 0.0
    if len(odd) > 3 + len(gaps) * interval / 5:
        multiples, spacing = gaps[odd] / interval, np.diff(odd)
        if np.abs(multiples - np.round(multiples)).mean() > 0.15 or spacing.std() < 0.3 * spacing.mean():
            return 0.0
    return interval


def _least_delayed(stamps: Array, interval: float) -> Rows:
    """Where samples were stamped together on arrival, only the last of each lump has its own time."""
    together = np.abs(np.diff(stamps, append=np.inf)) < 0.25 * interval
    return np.flatnonzero(~together) if together.mean() > 0.4 else np.arange(len(stamps))


def _steps(delays: Array, width: int, least: float) -> list[tuple[int, float]]:
    """Where the least delay changes for good, and by how much."""
    jumps = np.diff(delays, prepend=delays[0])
    if width == 1:
        return [(int(at), float(jumps[at])) for at in np.flatnonzero(np.abs(jumps) > least)]
    if len(delays) < 3 * width:
        return []
    floors = scipy.ndimage.minimum_filter1d(delays, width, origin=-(width // 2))  # of what lies ahead
    changes = np.zeros(len(delays))
    changes[width:-width] = floors[width:-width] - floors[: -2 * width]
    least = max(least, 8 * float(np.median(np.abs(changes))))
    signs = np.sign(changes) * (np.abs(changes) > least)
    found = []
    for first, end in pairwise(np.flatnonzero(np.diff(signs, prepend=0, append=0))):
        if signs[first] and end - first >= width / 2:
            at = int(first + (signs[first] * jumps[first:end]).argmax())
            found.append((at, float(np.median(delays[at : at + width]) - np.median(delays[at - width : at]))))
    return [(at, size) for at, size in found if abs(size) > least / 2]


def _smooth(places: Rows, stamps: Array, trusted: Rows, interval: float) -> Array:
    """A straight line, bent slowly to follow a clock that wanders."""
    at, seen = places[trusted], stamps[trusted] - stamps[0]
    line = np.polyfit(at, seen, 1)
    errors = seen - np.polyval(line, at)
    parts = np.array_split(np.arange(len(at)), np.clip(int(at[-1] * interval / _SMOOTHING), 1, len(at)))
    bend = np.interp(places, [at[part].mean() for part in parts], [np.median(errors[part]) for part in parts])
    return np.asarray(stamps[0] + np.polyval(line, places) + bend)
