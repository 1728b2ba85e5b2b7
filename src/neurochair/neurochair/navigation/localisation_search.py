"""Finds the poses at which a scan fits a map: correlative scan matching (Olson, 2009), and then ICP."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose, wrap
from neurochair.navigation.footprint import from_local
from neurochair.navigation.jobs import Job
from neurochair.navigation.localisation_field import FURTHEST, Cloud, DistanceField, Fit

# Metres.
_CELL = 0.15
_BLUR = 0.2  # the likelihood field's standard deviation
_LEAST_CLEARANCE = 0.1  # of the axle's middle
_AROUND_GUESS = 0.9
_DISTINCT = 0.4

# Radians.
_TURN = math.radians(2.5)
_TURN_FROM_GUESS = math.radians(30)
_DISTINCT_TURN = math.radians(12)

_STRAYING = 0.1  # cost for a metre from the guess
_MOST_POINTS = 75
_PEAKS = 6  # that are kept for each heading
_CANDIDATES, _CANDIDATES_NEAR_GUESS = 60, 6  # that are refined
_ICP_STEPS = 6
_MARGIN = math.ceil(FURTHEST / _CELL) + 1  # cells

# A tick's work.
_CELLS_A_TICK = 60_000_000
_CELLS_A_CALL = 15_000  # as dear as NumPy's overhead
_REFINED_A_TICK = 5


class Hypothesis(NamedTuple):
    pose: Pose
    fit: Fit
    support: float


def distinct(one: Pose, other: Pose) -> bool:
    return one.distance_to(other.point) > _DISTINCT or abs(wrap(one.yaw - other.yaw)) > _DISTINCT_TURN


class PoseSearch:
    def __init__(self, field: DistanceField) -> None:
        self._field = field
        rows, columns = np.ogrid[: math.ceil(field.size.imag / _CELL), : math.ceil(field.size.real / _CELL)]
        distances = field.distances(from_local(field.origin, (columns + 1j * rows) * _CELL))
        self._standing = distances > _LEAST_CLEARANCE
        # Scores for a beam's end, and for its middle. They are small, so that a scan's sum fits a byte.
        ends = np.rint(3 * np.exp(-0.5 * (distances / _BLUR) ** 2))
        self._ends, self._middles = (np.pad(each.astype(np.uint8), _MARGIN) for each in (ends, distances > 0))

    def everywhere(self, cloud: Cloud) -> Job[list[Hypothesis]]:
        """Several may have come to the same pose."""
        rows, columns = self._standing.shape
        peaks = yield from self._correlate(cloud, np.arange(0, math.tau, _TURN), range(rows), range(columns))
        return (yield from self._refine(cloud, peaks, _CANDIDATES))

    def near(self, cloud: Cloud, guess: Pose) -> Job[list[Hypothesis]]:
        """As `everywhere`. Where the scan leaves the pose open, the nearest to the guess comes first."""
        x, y, yaw = guess.seen_from(self._field.origin)
        rows, columns = (
            range(
                max(round((at - _AROUND_GUESS) / _CELL), 0),
                min(round((at + _AROUND_GUESS) / _CELL) + 1, most),
            )
            for at, most in zip((y, x), self._standing.shape, strict=True)
        )
        if not (rows and columns):
            return []
        headings = yaw + np.arange(-_TURN_FROM_GUESS, _TURN_FROM_GUESS + _TURN / 2, _TURN)
        peaks = yield from self._correlate(cloud, headings, rows, columns)
        found = yield from self._refine(cloud, peaks, _CANDIDATES_NEAR_GUESS, guess)
        found = [each for each in found if guess.distance_to(each.pose.point) <= _AROUND_GUESS]
        return sorted(found, key=lambda each: each.fit.cost + _STRAYING * guess.distance_to(each.pose.point))

    def _correlate(
        self, cloud: Cloud, headings: NDArray[np.float64], rows: range, columns: range
    ) -> Job[list[Pose]]:
        """The peaks of the score, highest first. A point adds the whole likelihood field, shifted."""
        points = cloud.points[:: math.ceil(len(cloud.points) / _MOST_POINTS)]
        points = points[np.abs(points) < FURTHEST]
        height, width, work = len(rows), len(columns), 0
        first = complex(columns.start + _MARGIN, rows.start + _MARGIN)
        standing = self._standing[rows.start : rows.stop, columns.start : columns.stop]
        peaks: list[tuple[int, Pose]] = []
        for heading in headings.tolist():
            scores = np.zeros((height, width), np.uint16)
            for table, samples in ((self._ends, points), (self._middles, (points + cloud.origin) / 2)):
                cells = np.round(samples * cmath.rect(1 / _CELL, heading) + first)
                total = np.zeros((height, width), np.uint8)
                for row, column in np.array([cells.imag, cells.real], int).T.tolist():
                    total += table[row : row + height, column : column + width]
                    if (work := work + total.size + _CELLS_A_CALL) > _CELLS_A_TICK:
                        work = 0
                        yield
                scores += total
            for score, row, column in _peaks(scores * standing):
                peaks.append((score, Pose(columns[column] * _CELL, rows[row] * _CELL, heading)))
        yield
        return [pose for _, pose in sorted(peaks, reverse=True)]

    def _refine(self, cloud: Cloud, peaks: list[Pose], most: int, *given: Pose) -> Job[list[Hypothesis]]:
        starts, found = list(given), []
        for peak in map(self._field.origin.compose, peaks):
            if len(starts) == most:
                break
            if all(distinct(peak, start) for start in starts):
                starts.append(peak)
        for count, start in enumerate(starts):
            if not count % _REFINED_A_TICK:
                yield
            pose, support = self._field.align(cloud, start, _BLUR, _TURN, _ICP_STEPS)
            found.append(Hypothesis(pose, self._field.fit(cloud, pose), support))
        return found


def _peaks(scores: NDArray[np.uint16]) -> list[tuple[int, int, int]]:
    """The score, row and column of the highest few, by non-maximum suppression. Spoils `scores`."""
    peaks, reach = [], math.ceil(_DISTINCT / _CELL)
    for _ in range(_PEAKS):
        row, column = divmod(int(scores.argmax()), scores.shape[1])
        if not (score := int(scores[row, column])):
            break
        peaks.append((score, row, column))
        scores[max(row - reach, 0) : row + reach + 1, max(column - reach, 0) : column + reach + 1] = 0
    return peaks


search_of = lru_cache(maxsize=2)(PoseSearch)
