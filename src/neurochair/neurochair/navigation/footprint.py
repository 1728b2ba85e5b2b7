"""Collision checks of points, as x + iy, against the chair's rectangular footprint."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose, Velocity
from neurochair.navigation.settings import ChairSettings, ScanSettings

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]

NO_POINTS: Points = np.empty(0, complex)

# Metres.
_TOLERANCE = 1e-4
_UNSEEN_MARGIN = 0.035  # from the middle of an unseen cell, so as to stay off all of it
_UNSEEN_TOLERANCE = 0.003  # or no chair could hold its heading as it leaves the place where it was armed

_DIRECTIONS = ("ahead", "on the left", "behind", "on the right")


def clearance(points: Points, chair: ScanSettings) -> Floats:
    """Each point's distance from the footprint; negative inside it."""
    along = np.maximum(points.real - chair.front, -points.real - chair.rear)
    across = np.abs(points.imag) - chair.width / 2
    corner = np.minimum(along, across) > 0
    gaps = np.asarray(np.maximum(along, across))
    np.sqrt(along * along + across * across, out=gaps, where=corner)
    return gaps


def least_gaps(obstacles: Points, chair: ChairSettings, spare: float = 0.0) -> Floats:
    """How near the footprint may come to each point: the margin, or as near as it is already.

    Without that exception it could never back away. Nor could it leave a wall that it stands too close
    beside, unless the rest of that wall may come as near too, though never to within half the margin.
    """
    margin = chair.margin + spare
    gaps = np.minimum(clearance(obstacles, chair), margin)
    if gaps.min(initial=margin) < margin:
        for side in (obstacles.imag > chair.width / 2, obstacles.imag < -chair.width / 2):
            nearest = gaps.min(initial=margin, where=side)
            gaps[side] = np.minimum(gaps[side], max(nearest, margin / 2))
    return np.asarray(gaps - _TOLERANCE)


def least_gaps_to_unseen(edge: Points, chair: ChairSettings) -> Floats:
    """As `least_gaps`, for the edge of the floor that was never seen."""
    return np.minimum(clearance(edge, chair), min(chair.margin, _UNSEEN_MARGIN)) - _UNSEEN_TOLERANCE


def swing_radius(chair: ScanSettings) -> float:
    """How far the furthest corner is from the middle of the axle."""
    return math.hypot(max(chair.front, chair.rear), chair.width / 2)


def pivoting_room(chair: ChairSettings) -> float:
    """How far from the middle of the axle everything must be, for a full turn on the spot."""
    return swing_radius(chair) + chair.margin


def corners(chair: ScanSettings) -> Points:
    side = 0.5j * chair.width
    return np.array([chair.front + side, -chair.rear + side, -chair.rear - side, chair.front - side])


def swept(points: Points, velocity: Velocity, times: Floats) -> Points:
    """The points as the chair would see them at each of a column of times."""
    half_turns = velocity.angular * times / 2
    places = velocity.linear * times * np.sinc(half_turns / np.pi) * np.exp(1j * half_turns)
    return np.asarray((points - places) * np.exp(-2j * half_turns))


def to_local(pose: Pose, points: Points) -> Points:
    return np.asarray((points - complex(*pose.point)) * cmath.rect(1, -pose.yaw))


def from_local(pose: Pose, points: Points) -> Points:
    return np.asarray(complex(*pose.point) + points * cmath.rect(1, pose.yaw))


def direction(point: complex) -> str:
    """In words, for a point in the chair's frame."""
    return _DIRECTIONS[round(cmath.phase(point) / (math.pi / 2)) % 4]
