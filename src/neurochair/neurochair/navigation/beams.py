"""The inverse sensor model: what each beam proves, however its driver writes "no return".

A beam without a return may have met nothing, something too near, something black, or the chair itself.
So it proves nothing, unless the beams beside it make open floor the only likely cause.
"""

import math

import numpy as np
from numpy.typing import NDArray

from neurochair.core.scan import Scan
from neurochair.navigation.denoising import denoised
from neurochair.navigation.footprint import Points, clearance
from neurochair.navigation.settings import ScanSettings

Mask = NDArray[np.bool_]
Ranges = NDArray[np.float64]

# Metres.
_NEAREST = 0.2  # within which a lidar may be blind, whatever its range_min says
_CAMERA_RANGE_MIN = 0.25
_RIM = 0.01  # a return this near the footprint may be the chair
_DEEP = 0.025  # a return this far inside it surely is
_NOISE = 0.06

_DROPOUT = math.radians(5)  # a table leg that is too near to measure hides more than this
_CAMERA_VIEW = math.radians(120)
_FAR = 0.7  # of range_max: beside such a return, a wall has merely run out of range
_NOISY_BEAMS = 3  # to each side


class Beams:
    """Masks and ranges, one for each beam. Points are in the chair's frame."""

    def __init__(self, scan: Scan, chair: ScanSettings) -> None:
        self.scan, self._chair = scan, chair
        self.origin = complex(*scan.origin.point)
        self.bearings = scan.bearings
        self.directions: Points = np.cos(self.bearings) + 1j * np.sin(self.bearings)
        self.step = abs(scan.angle_increment)
        self.all_round = self.step * (len(scan.ranges) + 1) >= math.tau
        #: A depth camera leaves out what is too near and reports what lies behind it. A lidar cannot.
        self.is_camera = scan.range_min > _CAMERA_RANGE_MIN or self.step * len(scan.ranges) < _CAMERA_VIEW
        self.blind_range = max(_NEAREST, scan.range_min)

        ranges = scan.ranges
        self.too_near: Mask = (ranges == -math.inf) | ((ranges > 0) & (ranges < scan.range_min))
        self.returned: Mask = (ranges > 0) & (ranges >= scan.range_min) & (ranges < scan.range_max)
        self.ranges: Ranges = np.where(self.returned, ranges, 0.0)
        self.ends: Points = self.origin + self.ranges * self.directions
        gaps = clearance(self.ends, chair)
        self._inside = self.returned & (gaps < -_DEEP)
        own = self.returned & (gaps < _RIM)
        self._rim = own & ~self._inside
        # Noise scatters the chair's own surface to both sides of the footprint.
        own |= self.returned & (gaps < _NOISE) & _widened(self._rim)
        #: The returns from anything but the chair: this is the self-filter.
        self.hits: Mask = self.returned & ~own
        self.ranges = denoised(self.ranges, self.hits, self.step)
        self.ends = self.origin + self.ranges * self.directions
        #: The beams whose blind range reaches beyond the chair.
        self.outward: Mask = clearance(self.origin + self.blind_range * self.directions, chair) > _RIM

    def free_ranges(self, unshadowed: Mask) -> tuple[Ranges, Mask]:
        """How far the floor is free along each beam, and which beams are taken to have met nothing at all.

        `unshadowed` marks the beams that the chair is known not to block.
        """
        if self.hits.all():
            return self.ranges, ~self.hits
        scan, (before, after, width) = self.scan, self._neighbours()
        nearer, further = np.minimum(before, after), np.maximum(before, after)
        silent = ~self.returned & ~self.too_near
        # Under the seat a post shows as returns, and only its edges as none.
        part = _widened(self._inside) & (width <= math.radians(self._chair.shadow_gap))
        bridged = ~self.hits & (nearer > 0) & ((silent & (width <= _DROPOUT)) | (part & ~self._rim))
        believed = self._chair.open_space | (further > _FAR * scan.range_max)
        clear = silent & ~bridged & unshadowed & believed
        if scan.inf_is_valid:
            clear = scan.ranges == math.inf
        return np.where(clear, scan.range_max, np.where(bridged, nearer, self.ranges)), clear

    def flanks(self, values: Ranges) -> tuple[Ranges, Ranges]:
        """The values of the two beams that flank each sector. Outside the field of view, one of them is 0."""
        padded = np.append(values, [values[0] * self.all_round] * 2)
        return padded[:-1], padded[1:]

    def sectors(self, bearings: NDArray[np.floating]) -> NDArray[np.intp]:
        """Between which two beams each bearing lies."""
        turns = (bearings - float(self.bearings[0])) * math.copysign(1 / math.tau, self.scan.angle_increment)
        steps = (turns - np.floor(turns)) * (math.tau / self.step)
        return np.minimum(steps, len(self.ranges)).astype(np.intp)

    def _neighbours(self) -> tuple[Ranges, Ranges, Ranges]:
        """For a beam without a hit: the ranges of the hits on each side, or 0, and the angle between."""
        count, hits = len(self.hits), np.flatnonzero(self.hits)
        if not len(hits):
            return np.zeros(count), np.zeros(count), np.full(count, math.tau)
        beams = np.concatenate([hits[-1:] - count, hits, hits[:1] + count])
        ranges = self.ranges[beams % count]
        ranges[[0, -1]] *= self.all_round
        following = np.searchsorted(beams, np.arange(count))
        width = (beams[following] - beams[following - 1] - 1) * self.step
        return ranges[following - 1], ranges[following], width


def _widened(mask: Mask) -> Mask:
    if not mask.any():
        return mask
    beams = np.flatnonzero(mask)[:, None] + np.arange(-_NOISY_BEAMS, _NOISY_BEAMS + 1)
    widened = np.zeros_like(mask)
    widened[beams % len(mask)] = True
    return widened


def scan_fault(scan: Scan, chair: ScanSettings) -> str:
    """Why a scan cannot be read at all, or is refused by the user's settings; or nothing."""
    ranges = scan.ranges
    covered = math.degrees(abs(scan.angle_increment) * len(ranges))
    if not (math.isfinite(scan.angle_min + scan.range_min) and 0 < covered < 720):
        return f"The lidar covers {covered:.0f} degrees, or its angles are not numbers. Check its driver."
    if not scan.range_min < scan.range_max:
        return "The lidar's range_max is not above its range_min. Check its driver."
    if covered < chair.field_of_view:
        return f"The lidar covers {covered:.0f} degrees, and safety.field_of_view is {chair.field_of_view:g}."
    if chair.invalid_beams == 1:
        return ""
    invalid = np.isnan(ranges) | (np.isfinite(ranges) & (ranges < scan.range_min))
    if invalid.mean() > chair.invalid_beams:
        return (
            f"{invalid.sum()} of the lidar's {len(ranges)} beams are NaN or below its range, "
            "which is more than safety.invalid_beams allows."
        )
    return ""
