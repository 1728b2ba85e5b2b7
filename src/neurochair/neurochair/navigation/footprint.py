"""Collision checks of points, as x + iy, against the chair's rectangular footprint."""

import cmath
import math

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose, Velocity
from neurochair.navigation.settings import ScanSettings

Points = NDArray[np.complex128]

NO_POINTS: Points = np.empty(0, complex)

_DIRECTIONS = ("ahead", "on the left", "behind", "on the right")


def clearance(points: Points, chair: ScanSettings) -> NDArray[np.float64]:
    """Each point's distance from the footprint; negative inside it."""
    along = np.maximum(points.real - chair.front, -points.real - chair.rear)
    across = np.abs(points.imag) - chair.width / 2
    corner = np.minimum(along, across) > 0
    gaps = np.asarray(np.maximum(along, across))
    np.sqrt(along * along + across * across, out=gaps, where=corner)
    return gaps


def swing_radius(chair: ScanSettings) -> float:
    """How far the furthest corner is from the middle of the axle."""
    return math.hypot(max(chair.front, chair.rear), chair.width / 2)


def swept(points: Points, velocity: Velocity, times: NDArray[np.float64]) -> Points:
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
