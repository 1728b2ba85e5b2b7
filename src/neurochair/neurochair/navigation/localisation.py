"""Scan-to-map localisation: tracks the chair's pose, notices when it is lost, and searches for it again.

A wrong pose that is believed is worse than none, since keep-out zones rest on it.
"""

import math

import numpy as np

from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.navigation.jobs import Background, Job
from neurochair.navigation.localisation_field import Cloud, Fit, field_of
from neurochair.navigation.localisation_search import Hypothesis, distinct, search_of
from neurochair.navigation.occupancy_map import OccupancyMap

_ICP_STEPS = 3
_LEAST_SHIFT, _LEAST_TURN = 0.05, 0.06  # m and rad that the chair may move in a tick, unknown to its odometry
_COASTING = 1.0  # s that it may roll on, where odometry is a guess from its commands
_CHANGE, _CHANGED_BEAMS = 0.08, 0.1  # by so many metres in such a share of beams, a scan is a new one

# The least share of points that match, and the most that pass through walls.
_TO_KEEP, _TO_FIND = Fit(0.3, 0.3), Fit(0.55, 0.15)
_FEWEST_TO_KEEP, _FEWEST_TO_CONFIRM, _FEWEST_TO_FIND = 5, 8, 20  # points that match
_EXACT = 0.1  # the cost up to which a small scan confirms a guess
#: By such a share of the points, and so many more, one fit is clearly better than another.
_CLEAR_SHARE, _CLEAR_POINTS = 0.1, 10
_TIE = 0.25  # of that margin
#: A fit's cost may rise by so much a scan. A jump beyond that means that people have come, or kidnapping.
_GRADUAL, _JUMP = 0.1, 0.3

_MISFIT_TIME, _MISFIT_DISTANCE = 0.7, 0.25  # s and m, after either of which the chair is lost
_LEAST_SUPPORT = 1.0  # points
_MOST_DRIFT = 0.5  # m that odometry may be off, while the scan has less support
_LEAST_SLIP, _ASSUMED_SLIP = 0.05, 0.1  # of the distance driven; the second counts as a metre's measurement
_RETRY = 2.0  # s between searches


class Localiser:
    """`guess` is where the chair is thought to stand at the first `update`, in the map's frame."""

    #: Whether the first search is under way. Once that has failed the chair is lost, though more follow.
    searching: bool
    _pose: Pose | None  # only a guess, until it is believed
    _believed: bool

    def __init__(self, grid: OccupancyMap, guess: Pose | None = None) -> None:
        self._field = field_of(grid)
        self._poses = search_of(self._field)
        self._odometry: Pose | None = None
        self._moved = -math.inf  # when the odometry last did
        self._aligned = np.empty(0)  # the ranges that the pose was last taken from
        self._drift = _Drift()
        self._start(guess)

    def relocate(self, guess: Pose) -> None:
        """Drops the pose, and searches afresh from where an operator says that the chair is."""
        self._drift.unchecked = 0.0
        self._start(guess)

    def update(self, scan: Scan, odometry: Pose, time: float) -> Pose | None:
        """The chair in the map's frame, or None while it is lost or `searching`. Call it at every tick."""
        if not all(map(math.isfinite, odometry)):
            return None
        step = odometry.seen_from(self._odometry or odometry)
        if odometry != self._odometry:
            self._odometry, self._moved = odometry, time
            self._pose = self._pose and self._pose.compose(step)
        if not self._believed:
            self._search(scan, odometry, time)
        elif self._pose and (time - self._moved < _COASTING or self._misfit or self._is_new(scan)):
            self._track(scan, self._pose, step, time)
        if self._audit and not self._audit.done and self._audit.step():
            self._start(self._pose)
        return self._pose if self._believed else None

    def _start(self, guess: Pose | None) -> None:
        self.searching = True
        self._pose = guess if guess and all(map(math.isfinite, guess)) else None
        self._believed = False
        self._misfit: tuple[float, Pose] | None = None  # since when and where
        self._job: tuple[Background[Hypothesis | None], Pose] | None = None  # with its scan's odometry
        self._retry = -math.inf
        self._audit: Background[bool] | None = None
        self._cost = math.inf  # of the fit, but for any jump

    def _is_new(self, scan: Scan) -> bool:
        if scan.ranges.shape != self._aligned.shape:
            return True
        with np.errstate(invalid="ignore"):
            same = np.abs(scan.ranges - self._aligned) < _CHANGE
        known = np.count_nonzero(np.isfinite(scan.ranges) | np.isfinite(self._aligned))
        return bool(np.count_nonzero(same) <= (1 - _CHANGED_BEAMS) * known)

    def _track(self, scan: Scan, predicted: Pose, step: Pose, time: float) -> None:
        cloud, driven, self._aligned = Cloud(scan), math.hypot(*step.point), scan.ranges
        shift, turn = _LEAST_SHIFT + driven + min(self._drift.error, _MOST_DRIFT), _LEAST_TURN + abs(step.yaw)
        pose, support = self._field.align(cloud, predicted, shift, turn, _ICP_STEPS)
        fit = self._field.fit(cloud, pose)
        self._drift.unchecked += driven
        if _passes(fit, _TO_KEEP) and fit.matched * len(cloud.points) >= _FEWEST_TO_KEEP:
            self._pose, self._misfit = pose, None
            self._drift.corrected(pose.seen_from(predicted).x * (-1 if step.x < 0 else 1), support)
            self._cost = min(self._cost + _GRADUAL, fit.cost)
            if fit.cost > self._cost + _JUMP:
                self._audit, self._cost = Background(self._is_beaten(cloud, pose, fit)), fit.cost
        elif not self._misfit:
            self._misfit = time, predicted
        since, where = self._misfit or (time, predicted)
        astray = time - since >= _MISFIT_TIME or where.distance_to(predicted.point) > _MISFIT_DISTANCE
        if astray or self._drift.error > _MOST_DRIFT:
            self._start(self._pose)

    def _is_beaten(self, cloud: Cloud, pose: Pose, fit: Fit) -> Job[bool]:
        """Whether the scan fits clearly better somewhere else."""
        found = yield from self._poses.everywhere(cloud)
        rivals = (each for each in found if distinct(each.pose, pose) and self._is_credible(cloud, each))
        return any(each.fit.cost + _margin(cloud) <= fit.cost for each in rivals)

    def _search(self, scan: Scan, odometry: Pose, time: float) -> None:
        if not self._job:
            if time < self._retry:
                return
            self._job = Background(self._find(Cloud(scan), self._pose)), odometry
        job, then = self._job
        found = job.step()
        if not job.done:
            return
        self._job, self._retry, self.searching = None, time + _RETRY, False
        if found:  # The chair may have moved meanwhile.
            cloud, now = Cloud(scan), found.pose.compose(odometry.seen_from(then))
            pose, _ = self._field.align(cloud, now, _LEAST_SHIFT, _LEAST_TURN, _ICP_STEPS)
            if _passes(fit := self._field.fit(cloud, pose), _TO_FIND):
                self._pose, self._believed, self._aligned, self._cost = pose, True, scan.ranges, fit.cost
                self._drift.unchecked *= found.support < _LEAST_SUPPORT

    def _find(self, cloud: Cloud, guess: Pose | None) -> Job[Hypothesis | None]:
        """A guess only breaks ties. So the whole map is searched, unless nothing could fit better."""
        if len(cloud.points) < _FEWEST_TO_CONFIRM:
            return None
        margin = _margin(cloud)
        near = (yield from self._poses.near(cloud, guess)) if guess else []
        confirmed = guess and near and not distinct(near[0].pose, guess) and near[0].fit.cost <= _EXACT
        fewest = _FEWEST_TO_CONFIRM if confirmed else _FEWEST_TO_FIND
        favourite = near[0] if near and self._is_credible(cloud, near[0], fewest) else None
        if favourite and favourite.fit.cost <= _TIE * margin:
            return favourite
        found = [*near, *(yield from self._poses.everywhere(cloud))]
        best = min(found, key=lambda each: each.fit.cost, default=None)
        if not best or (favourite and favourite.fit.cost <= best.fit.cost + _TIE * margin):
            return favourite
        alone = all(
            each.fit.cost >= best.fit.cost + margin for each in found if distinct(each.pose, best.pose)
        )
        return best if alone and self._is_credible(cloud, best) else None

    def _is_credible(self, cloud: Cloud, found: Hypothesis, fewest: int = _FEWEST_TO_FIND) -> bool:
        held = found.support >= _LEAST_SUPPORT or self._drift.error <= _MOST_DRIFT
        return held and _passes(found.fit, _TO_FIND) and found.fit.matched * len(cloud.points) >= fewest


class _Drift:
    """How far odometry may be off along a bare corridor, judged by its scale error elsewhere."""

    def __init__(self) -> None:
        self.unchecked = 0.0  # m since a scan last fixed the position in every direction
        self._checked = self._corrections = 0.0

    @property
    def error(self) -> float:
        slip = (abs(self._corrections) + _ASSUMED_SLIP) / (self._checked + 1)
        return max(slip, _LEAST_SLIP) * self.unchecked

    def corrected(self, onward: float, support: float) -> None:
        if support >= _LEAST_SUPPORT:
            self._corrections += onward
            self._checked, self.unchecked = self._checked + self.unchecked, 0.0


def _margin(cloud: Cloud) -> float:
    return _CLEAR_SHARE + _CLEAR_POINTS / len(cloud.points)


def _passes(fit: Fit, limit: Fit) -> bool:
    return fit.matched >= limit.matched and fit.through <= limit.through
