"""Online dejittering: sample times from a stream's timestamps, with gap and rate detection."""

from collections import deque
from itertools import pairwise

import numpy as np

from neurochair.eeg.clock.rates import COMMON_RATES
from neurochair.eeg.signal import Array

BREAK = 0.25  # seconds by which a stamp may miss its place before samples count as lost
_FOLLOWING = 5.0  # seconds: slow enough to ignore jitter, quick enough to follow an amplifier's drift
_MOST_DRIFT = 0.03
_EXACT = 0.05  # of the interval between samples
_PROVEN = 2.0  # seconds for which stamps must have been exact, before a gap in them is believed
# So many seconds of stamps show a rate that is wrong by this share.
_EVIDENCE = {3.0: 0.05, 15.0: 0.015}


class SampleClock:
    def __init__(self) -> None:
        self.index = 0
        #: When the next sample is due. None at the start, and after a break.
        self.due: float | None = None
        self._drift = 0.0

    def interrupt(self) -> None:
        """The next samples do not follow on from the last. A skipped number tells the decoders so."""
        if self.due is not None:
            self.index += 1
        self.due, self._drift = None, 0.0

    def miss(self, count: int, rate: float, newest_stamp: float) -> float:
        """How much later the newest of `count` new samples is stamped than it was due."""
        return 0.0 if self.due is None else newest_stamp - (count - 1) / rate - self.due

    def place(self, count: int, rate: float, newest_stamp: float) -> tuple[int, float]:
        """The number and the time of the first of `count` new samples."""
        if abs(miss := self.miss(count, rate, newest_stamp)) > BREAK:
            self.interrupt()
            miss = 0.0
        index, start = self.index, newest_stamp - (count - 1) / rate if self.due is None else self.due
        seconds = count / rate
        pull = miss * min(1.0, seconds / _FOLLOWING)
        # A critically damped loop: it learns the drift, and so does not lag behind it.
        self._drift = min(max(self._drift + pull / (4 * _FOLLOWING), -_MOST_DRIFT), _MOST_DRIFT)
        self.index += count
        self.due = start + seconds * (1 + self._drift) + pull
        return index, start


class GapFinder:
    """Finds a few lost samples, in a stream whose stamps are exact enough to show them."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._last = np.nan
        self._exact = 0

    def lost_before(self, stamps: Array) -> dict[int, int]:
        """The rows before which samples are missing, and how many."""
        steps = np.diff(stamps, prepend=self._last) * self._rate
        self._last, lost, done = stamps[-1], {}, 0
        for row in np.flatnonzero(~(np.abs(steps - 1) < _EXACT)).tolist():
            self._exact += row - done
            whole = 1.5 < steps[row] < BREAK * self._rate and abs(steps[row] - round(steps[row])) < 2 * _EXACT
            if whole and self._exact >= _PROVEN * self._rate:
                lost[row] = round(steps[row]) - 1
            else:
                self._exact = 0
            done = row + 1
        self._exact += len(stamps) - done
        return lost


class RateMeter:
    """Tells when samples come at another rate than the one in use. A single loss or step cannot fool it."""

    def __init__(self) -> None:
        self._marks: deque[tuple[float, int]] = deque(maxlen=64)
        self._count = 0

    def other_rate(self, count: int, rate: float, newest_stamp: float) -> float | None:
        """A common rate if one is close to what was measured, else that measurement."""
        self._count += count
        if self._marks and 0 <= newest_stamp - self._marks[-1][0] < 0.45:
            return None
        self._marks.append((newest_stamp, self._count))
        for seconds, least in _EVIDENCE.items():
            marks = [self._marks[-1]]
            for mark in reversed(self._marks):
                if len(marks) < 4 and marks[-1][0] - mark[0] >= 0.95 * seconds / 3:
                    marks.append(mark)
            if len(marks) < 4:
                return None
            rates = [(late[1] - early[1]) / (late[0] - early[0]) for late, early in pairwise(marks)]
            measured = sum(rates) / len(rates)
            if (error := abs(measured - rate)) > least * rate and max(rates) - min(rates) < error / 4:
                nearest = min(COMMON_RATES, key=lambda common: abs(common - measured))
                return float(nearest) if abs(measured / nearest - 1) < least / 4 else measured
        return None
