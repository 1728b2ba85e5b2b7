"""Takes the drift out of odometry: point-to-line ICP of each scan against a recent keyframe.

Without it, what has gone out of view is remembered in the wrong place. A right-angled turn with 5 % of slip
puts a door's jamb 7 cm off, which is more than the guard's margin.
"""

import cmath
import math

import numpy as np

from neurochair.core.geometry import Pose, wrap
from neurochair.core.scan import Scan
from neurochair.navigation.footprint import Points, from_local
from neurochair.navigation.surroundings import Surroundings

# Metres.
_KEYFRAME = 0.4  # of motion between keyframes; a radian counts as a metre
_FURTHEST = 6.0
_CHORD = 0.15  # to each side of a point, for its surface's normal
_BENT = 0.05  # from that chord, at which it is a corner and has no normal
_OUTLIER = 0.08  # from its surface, at which a point has no weight: it has moved, or was hidden
_SAME_SURFACE = 0.25

_MOST_POINTS, _FEWEST_POINTS = 240, 20
#: Odometry counts as this many points, and so decides what the scan leaves open, as along a corridor.
_PRIOR = 8.0
#: The most that is corrected, as a share of the motion. So a crowd that walks by cannot carry the room off.
_MOST_SLIP = 0.15


class ScanMatcher:
    """For one scanner."""

    def __init__(self) -> None:
        self._keyframe: _Keyframe | None = None
        self._last = Pose()

    def match(self, hits: Points, pose: Pose, origin: complex = 0j) -> Pose:
        """`pose`, corrected. `hits` are in the order of their beams; they and `origin` are on the chair."""
        moved = _motion(self._last, pose)
        if self._keyframe and moved < 1e-4:
            return pose
        hits = hits[np.abs(hits - origin) < _FURTHEST]
        hits = hits[:: 1 + len(hits) // _MOST_POINTS]
        if self._keyframe:
            pose = self._keyframe.align(hits, pose, _MOST_SLIP * min(moved, _KEYFRAME))
        if not self._keyframe or _motion(self._keyframe.pose, pose) > _KEYFRAME:
            self._keyframe = _Keyframe(hits, pose, origin) if len(hits) >= _FEWEST_POINTS else None
        self._last = pose
        return pose


class MatchedOdometry:
    """Odometry in a frame of its own, in which the room stays still."""

    def __init__(self) -> None:
        self._matcher, self._frame = ScanMatcher(), Pose()

    def pose(self, odometry: Pose, hits: Points, origin: complex = 0j) -> Pose:
        pose = self._matcher.match(hits, self._frame.compose(odometry), origin)
        self._frame = pose.compose(Pose().seen_from(odometry))
        return pose

    def surroundings(self, scan: Scan, odometry: Pose) -> Surroundings:
        hits = scan.returns(scan.range_max, len(scan.ranges))
        return Surroundings(scan, self.pose(odometry, hits, complex(*scan.origin.point)))


class _Keyframe:
    """A scan's straight surfaces, by bearing, so that a point finds its own by projection."""

    def __init__(self, hits: Points, pose: Pose, origin: complex) -> None:
        self.pose, self._origin = pose, complex(from_local(pose, np.array(origin)))
        rays = from_local(pose, hits) - self._origin
        rays = rays[np.argsort(np.angle(rays))]
        bearings, count = np.angle(rays), len(rays)
        step = float(np.median(np.diff(bearings))) or math.tau
        reach = np.ceil(_CHORD / (np.abs(rays) * step + 1e-9)).clip(1, count // 8).astype(int)
        before, after = (rays[(np.arange(count) + side * reach) % count] for side in (-1, 1))
        lengths = np.abs(after - before) + 1e-9
        normals = 1j * (after - before) / lengths
        straight = (np.abs(((rays - before) * normals.conj()).real) < _BENT) & (lengths < 8 * _CHORD)
        self._points, self._normals = rays, normals * straight
        self._borders = (bearings[:-1] + bearings[1:]) / 2

    def align(self, hits: Points, pose: Pose, most: float) -> Pose:
        """One Gauss-Newton step, which is enough from one scan to the next."""
        arms = hits * cmath.rect(1, pose.yaw)
        rays = arms + (complex(*pose.point) - self._origin)
        own = np.searchsorted(self._borders, np.angle(rays))
        normals = self._normals[own]
        errors = ((self._points[own] - rays) * normals.conj()).real
        weights = np.maximum(1 - (errors / _OUTLIER) ** 2, 0) ** 2  # Tukey's biweight
        weights *= np.abs(rays - self._points[own]) < _SAME_SURFACE
        jacobian = np.array([normals.real, normals.imag, (arms.conj() * normals).imag])
        weighted = jacobian * weights
        step = np.linalg.solve(weighted @ jacobian.T + _PRIOR * np.eye(3), weighted @ errors)
        x, y, turn = step.clip(-most, most).tolist()
        return Pose(pose.x + x, pose.y + y, wrap(pose.yaw + turn))


def _motion(start: Pose, end: Pose) -> float:
    return start.distance_to(end.point) + abs(wrap(end.yaw - start.yaw))
