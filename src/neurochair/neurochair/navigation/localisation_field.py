"""A map's signed distance field, to align a scan (point-to-line ICP) and to judge its fit (a beam model).

A surface is any edge of the free floor, since SLAM leaves many a wall unknown rather than occupied.
"""

import cmath
import math
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use.
from numpy.typing import NDArray

from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.navigation.footprint import Floats, Points, from_local, to_local
from neurochair.navigation.occupancy_map import UNKNOWN, OccupancyMap

# Metres.
FURTHEST = 15.0
_SPACING = 0.15  # between a scan's points
_BORDER = 0.5  # of solid cells round the free floor
_SMOOTHING = 0.08  # of the normals, which would otherwise follow the cells' staircase
_PULL_BACK = 0.15  # along its beam, for a point that has overshot a thin wall
_ON_SURFACE = 0.1  # and half a cell
_RAY_STEP = 0.05

_TRIAL_TURN = 0.02  # rad
_MOST_POINTS = 150
#: The pose that alignment starts from counts as this many points, and so decides what the scan leaves open.
_PRIOR = 3 * np.eye(3)
#: What a point costs, as a negative log-likelihood. Things are put down more often than walls are taken away.
_SHORT, _UNMAPPED, _THROUGH = 1.0, 1.5, 3.0


class Cloud:
    """A scan's returns on the chair, evenly spaced: a person near by fills many beams, but few points."""

    def __init__(self, scan: Scan) -> None:
        if (
            scan.remembered is not None
        ):  # Those have drifted with the odometry, and would drag the pose along.
            scan = replace(scan, ranges=np.where(scan.remembered, math.nan, scan.ranges))
        points = scan.returns(FURTHEST, len(scan.ranges) or 1)
        kept = np.sort(np.unique(np.round(points / _SPACING), return_index=True)[1])
        if len(kept) > _MOST_POINTS:
            kept = kept[np.arange(_MOST_POINTS) * len(kept) // _MOST_POINTS]
        self.points: Points = points[kept]
        self.origin = complex(*scan.origin.point)
        self.ranges: Floats = np.abs(self.points - self.origin)
        self.directions: Points = (self.points - self.origin) / self.ranges

    @cached_property
    def rays(self) -> tuple[Points, NDArray[np.intp]]:
        """Samples along every beam, one beam after another, and the index of each beam's first."""
        counts = np.ceil(self.ranges / _RAY_STEP).astype(np.intp)
        firsts = counts.cumsum() - counts
        steps = np.arange(counts.sum()) - firsts.repeat(counts)
        return self.origin + (_RAY_STEP * self.directions).repeat(counts) * steps, firsts


class Fit(NamedTuple):
    """Shares of a scan's points. The rest fall short, on things that the map lacks."""

    matched: float = 0.0
    through: float = 0.0  # Their beams pass through occupied cells,
    unmapped: float = 0.0  # or else through unknown ones.

    @property
    def cost(self) -> float:
        return _SHORT * (1 - sum(self)) + _THROUGH * self.through + _UNMAPPED * self.unmapped


class Alignment(NamedTuple):
    pose: Pose
    #: How many points' worth hold the position in its weakest direction. Along a bare corridor, none do.
    support: float


class DistanceField:
    def __init__(self, grid: OccupancyMap) -> None:
        self._resolution, border = grid.resolution, math.ceil(_BORDER / grid.resolution)
        rows, columns = (scipy.ndimage.find_objects(grid.free.view(np.int8)) or [(slice(0, 1),) * 2])[0]
        crop = np.s_[rows.start : rows.stop + 2 * border, columns.start : columns.stop + 2 * border]
        free = np.pad(grid.free, border)[crop]
        self._occupied = np.pad(grid.cells != UNKNOWN, border)[crop] & ~free
        corner = complex(columns.start - border, rows.start - border) * grid.resolution
        #: The outer corner of the first cell, in the map's frame, and the extent from there as x + iy.
        self.origin = grid.origin.compose(Pose(corner.real, corner.imag))
        self.size = complex(*free.shape[::-1]) * grid.resolution

        outside, inside = (scipy.ndimage.distance_transform_edt(each) - 0.5 for each in (free, ~free))
        self._distances = (np.where(free, outside, -inside) * grid.resolution).astype(np.float32)
        smooth = scipy.ndimage.gaussian_filter(self._distances, _SMOOTHING / grid.resolution)
        north, east = np.gradient(smooth)
        self._normals = np.exp(1j * np.arctan2(north, east))
        self._tolerance = _ON_SURFACE + grid.resolution / 2

    def distances(self, places: Points) -> NDArray[np.float32]:
        """From places in the map's frame to the nearest surface; negative off the free floor."""
        return self._distances_at(to_local(self.origin, places))

    def align(self, cloud: Cloud, start: Pose, shift: float, turn: float, steps: int) -> Alignment:
        """Gauss-Newton from a pose that may be `shift` m and `turn` rad off, with a narrowing kernel."""
        x, y, yaw = start.seen_from(self.origin)
        moved = np.array([0, 0, self._best_turn(cloud, Pose(x, y, yaw), turn)])
        for step in range(steps):
            width = self._tolerance + shift * (1 - step / (steps - 1))
            heading = cmath.rect(1, yaw + moved[2])
            arms, place = cloud.points * heading, complex(x + moved[0], y + moved[1])
            errors, normals = self._errors(place + arms, cloud.directions * heading)
            jacobian = np.array([normals.real, normals.imag, (arms.conj() * normals).imag])
            weighted = jacobian * np.maximum(1 - (errors / width) ** 2, 0) ** 2  # Tukey's biweight
            information = weighted @ jacobian.T
            moved -= np.linalg.solve(information + _PRIOR, weighted @ errors + _PRIOR @ moved)
        pose = self.origin.compose(Pose(*np.add(moved, (x, y, yaw)).tolist()))
        return Alignment(pose, float(np.linalg.eigvalsh(information[:2, :2])[0]))

    def fit(self, cloud: Cloud, pose: Pose) -> Fit:
        if not len(cloud.points):
            return Fit()
        pose, (samples, firsts) = pose.seen_from(self.origin), cloud.rays
        cells = self._cells(from_local(pose, samples) / self._resolution)
        distances, order = self._distances.take(cells), np.arange(len(cells))
        # A beam that grazes a ragged wall and ends on it has passed through nothing.
        last_clear = np.maximum.reduceat(order * (np.abs(distances) > self._tolerance), firsts)
        through, left = (
            np.minimum.reduceat(np.where(solid, order, len(cells)), firsts) <= last_clear
            for solid in (self._occupied.take(cells), distances < -self._tolerance)
        )
        ends = self._distances_at(from_local(pose, cloud.points))
        matched = (np.abs(ends) < self._tolerance) & ~through & ~left
        return Fit(*(int(np.count_nonzero(each)) / len(ends) for each in (matched, through, left & ~through)))

    def _best_turn(self, cloud: Cloud, pose: Pose, most: float) -> float:
        """By trial, since a small turn carries far points out of ICP's reach. A tie goes to the least."""
        turns = _TRIAL_TURN * np.array(sorted(range(-(n := int(most / _TRIAL_TURN)), n + 1), key=abs))
        ends = complex(*pose.point) + np.outer(np.exp(1j * (pose.yaw + turns)), cloud.points)
        gaps = np.abs(self._distances_at(np.asarray(ends, complex)))
        return float(turns[np.minimum(gaps, self._tolerance).sum(axis=1).argmin()])

    def _errors(self, ends: Points, directions: Points) -> tuple[Floats, Points]:
        """Each point's distance before the surface that faces its beam, and that surface's normal."""
        ends = ends / self._resolution
        behind = (self._normals.take(self._cells(ends)) * directions.conj()).real > 0
        probes = ends - behind * directions * (_PULL_BACK / self._resolution)
        cells = self._cells(probes)
        rows, columns = np.divmod(cells, self._distances.shape[1])
        normals, offsets = self._normals.take(cells), ends - (columns + 1j * rows + (0.5 + 0.5j))
        errors = self._distances.take(cells) + (offsets * normals.conj()).real * self._resolution
        return np.where(np.abs(offsets) * self._resolution < _BORDER, errors, FURTHEST), normals

    def _distances_at(self, places: Points) -> NDArray[np.float32]:
        """As `distances`, for places in metres from `origin`."""
        return np.asarray(self._distances.take(self._cells(places / self._resolution)))

    def _cells(self, places: Points) -> NDArray[np.intp]:
        """Flat indices, from column + i row. What lies beyond the border gets the border's."""
        rows, columns = self._distances.shape
        row = np.minimum(np.maximum(places.imag, 0), rows - 1).astype(np.intp)
        return np.asarray(row * columns + np.minimum(np.maximum(places.real, 0), columns - 1).astype(np.intp))


#: Built once for a map, however often its chair is armed.
field_of = lru_cache(maxsize=2)(DistanceField)
