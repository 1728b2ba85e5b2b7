"""Fuses all scanners and remembered obstacles, with a self filter, for the guard and the schemes."""

import math
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.navigation.beams import Beams, Mask, Ranges
from neurochair.navigation.dead_reckoning import DeadReckoning
from neurochair.navigation.footprint import NO_POINTS, Points, direction, from_local, swing_radius, to_local
from neurochair.navigation.free_space import FreeSpace
from neurochair.navigation.scanner import Scanner
from neurochair.navigation.settings import ScanSettings

_BEAMS = 360  # of the fused scan
_STEP = math.tau / _BEAMS

# Metres.
_RANGE_MAX = 30.0
_OPEN, _EMPTY = 1e3, 2e3  # stand for +inf and NaN while beams are compared
_SKIN = 0.02  # around the chair, which its own parts hide
_HOLE = 0.3
_HOLES = ((3, _RANGE_MAX), (5, 2.0))  # the width in beams below which a hole is closed, and up to what range
_SWING_ROOM = 0.15  # beyond the swing radius, within which the fused scan shows unseen floor
_BEFORE = 0.05  # an obstacle, for unseen floor to count as more than its far side


def scanner_name(scan: Scan) -> str:
    """Scanners are told apart by their frames, or else by their poses."""
    return scan.frame or "the lidar at x={:g}, y={:g}, yaw={:.2f}".format(*scan.origin)


class ScanFusion:
    """Results are in the chair's frame. An `age` counts back from the last `track.advance`."""

    def __init__(self, chair: ScanSettings, reach: float) -> None:
        """`reach` is how far from the axle the floor must be known."""
        self._chair = chair
        self.track = DeadReckoning()
        self._floor = FreeSpace(reach)
        self._scanners: dict[str, Scanner] = {}
        self._taken: dict[str, float] = {}
        self._stood: tuple[Pose, int] | None = None  # where and in which second its own floor was marked

    def see(self, scan: Scan, age: float = 0.0) -> bool:
        """Take in a scan that has no `scan_fault`. Returns whether its scanner could see."""
        name, beams = scanner_name(scan), Beams(scan, self._chair)
        # A room may hold nothing within a camera's short range and narrow view.
        if not (beams.hits.any() or beams.is_camera):
            return False
        known = self._scanners.get(name)
        if not known or not _same_mount(known.beams.scan, scan):
            self._scanners[name] = Scanner(beams, self._chair)
            if known:  # TF has come late, and the floor was drawn from the wrong place.
                self._floor.forget()
        scanner, believed = self._scanners[name], self.track.before(age)
        if (pose := scanner.matcher.match(beams.ends[beams.hits], believed, beams.origin)) != believed:
            self.track.correct(believed, pose)
        scanner.see(beams, pose)
        self._taken[name] = self.track.time - age
        self._mark(name)
        return True

    def start(self) -> None:
        """At arming. The chair may have been pushed unknown to its odometry, so old floor is not believed."""
        self._floor.forget()
        for name in self._scanners:
            self._mark(name)
        self._mark_chair(max(_SKIN, self._chair.start_clearance))

    @property
    def age(self) -> float:
        """That of the most outdated scanner's newest scan."""
        return max(self.track.time - min(self._taken.values(), default=self.track.time), 0.0)

    def obstacles(self, reach: float) -> Points:
        points = np.concatenate([NO_POINTS, *(scanner.obstacles for scanner in self._scanners.values())])
        return to_local(self.track.pose, points[np.abs(points - self._place) < reach])

    def unseen(self, reach: float) -> Points:
        """The edge of the floor that is not known to be free."""
        if self._stood != (here := (self.track.pose, int(self.track.time))):
            self._stood = here
            self._mark_chair(0.0)
        points = self._floor.frontier(self._place, self.track.time - self._chair.floor_memory, reach)
        return to_local(self.track.pose, points[np.abs(points - self._place) < reach])

    def has_no_return_towards(self, point: complex) -> bool:
        place = complex(from_local(self.track.pose, np.array(point)))
        return any(scanner.has_no_return_towards(place) for scanner in self._scanners.values())

    def fused_scan(self) -> Scan | None:
        """All round from the middle of the axle, without the chair's own parts. NaN is unknown."""
        if not self._scanners:
            return None
        ranges = _nearest_by_beam(self.obstacles(_RANGE_MAX))
        open_ends = np.concatenate([scanner.open_ends for scanner in self._scanners.values()])
        beams = _beam_of(to_local(self.track.pose, open_ends))
        ranges[beams] = np.minimum(ranges[beams], _OPEN)
        ranges = _without_holes(ranges)

        edge = _nearest_by_beam(self.unseen(swing_radius(self._chair) + _SWING_ROOM))
        unseen = edge < np.minimum(ranges, _OPEN) - _BEFORE
        in_view = np.concatenate([scanner.in_view for scanner in self._scanners.values()])
        newest = _nearest_by_beam(to_local(self.track.pose, in_view))
        remembered = ~unseen & (ranges < np.minimum(newest, _OPEN) - _SKIN)
        ranges = np.where(unseen, edge, ranges)
        ranges = np.where(ranges < _OPEN, ranges, np.where(ranges < _EMPTY, math.inf, math.nan))
        scan = Scan(ranges, -math.pi, _STEP, 0.0, _RANGE_MAX, Pose(), inf_is_valid=True)
        return replace(scan, unseen=unseen, remembered=remembered)

    def describe(self) -> dict[str, str]:
        """For each scanner, what a person needs to check its mounting."""
        return {name: _described(scanner.beams) for name, scanner in self._scanners.items()}

    @property
    def _place(self) -> complex:
        return complex(*self.track.pose.point)

    def _mark(self, name: str) -> None:
        self._floor.mark(self._place, self._scanners[name].shows_free, self._taken[name])

    def _mark_chair(self, padding: float) -> None:
        """The floor under the chair is free. A scanner that sticks out is part of it."""
        chair, (x, y, yaw) = self._chair, self.track.pose
        mounts = [scanner.beams.origin for scanner in self._scanners.values()] if padding else []
        front = max([chair.front, *(mount.real for mount in mounts)]) + padding
        rear = max([chair.rear, *(-mount.real for mount in mounts)]) + padding
        side = max([chair.width / 2, *(abs(mount.imag) for mount in mounts)]) + padding

        def under(east: NDArray[np.float32], north: NDArray[np.float32]) -> Mask:
            east, north = east - x, north - y
            along = east * math.cos(yaw) + north * math.sin(yaw)
            across = north * math.cos(yaw) - east * math.sin(yaw)
            return np.asarray((along < front) & (along > -rear) & (np.abs(across) < side))

        self._floor.mark(self._place, under, self.track.time, math.hypot(max(front, rear), side))


def _same_mount(old: Scan, new: Scan) -> bool:
    same_way_up = (old.angle_increment > 0) == (new.angle_increment > 0)
    return same_way_up and math.dist(old.origin, new.origin) < 1e-3


def _beam_of(points: Points) -> NDArray[np.intp]:
    return np.asarray(np.round((np.angle(points) + math.pi) / _STEP).astype(np.intp) % _BEAMS)


def _nearest_by_beam(points: Points) -> Ranges:
    ranges = np.full(_BEAMS, _EMPTY)
    np.minimum.at(ranges, _beam_of(points), np.abs(points))
    return ranges


def _without_holes(ranges: Ranges) -> Ranges:
    """Seen from another place, a wall's points leave gaps. A morphological opening closes them."""
    for width, within in _HOLES:
        ring = np.concatenate([ranges[1 - width :], ranges, ranges[: width - 1]])
        eroded = reduce(np.minimum, (ring[i : i + _BEAMS + width - 1] for i in range(width)))
        opened = reduce(np.maximum, (eroded[i : i + _BEAMS] for i in range(width)))
        ranges = np.where((ranges > opened + _HOLE) & (opened < within), opened, ranges)
    return ranges


def _described(beams: Beams) -> str:
    scan, hits = beams.scan, beams.ends[beams.hits]
    words = "at x={:.2f} m, y={:.2f} m, yaw={:.2f} rad".format(*scan.origin)
    words += f"; returns from {math.degrees(beams.step) * len(hits):.0f} degrees"
    if len(hits):
        nearest = complex(hits[np.abs(hits).argmin()])
        words += f"; the nearest is {direction(nearest)}, at x={nearest.real:.2f} m, y={nearest.imag:.2f} m"
    return words
