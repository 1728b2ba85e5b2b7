"""A path of poses that a differential drive can follow: rolling forwards or backwards, and pivoting."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from neurochair.core.geometry import Pose, wrap
from neurochair.navigation.footprint import Floats, Points

#: Metres that a radian of turn counts for: about how far it moves the chair's corners.
LEVER = 0.5

_SPACING = 0.04  # m between poses
_STILL = 1e-4  # m

#: An arc: metres rolled, negative backwards, and radians turned.
Arc = tuple[float, float]


def chord(lengths: Floats, turns: Floats) -> Points:
    """Where arcs end, as x + iy from where they start."""
    return np.asarray(lengths * np.sinc(turns / (2 * np.pi)) * np.exp(0.5j * turns))


def separation(one: Pose, other: Pose, lever: float = LEVER) -> float:
    """In metres, turn included."""
    return math.hypot(one.x - other.x, one.y - other.y, lever * wrap(one.yaw - other.yaw))


@dataclass(frozen=True, eq=False)
class Path:
    """In odom. `yaws` are unwrapped, so that their differences are the turns."""

    places: Points
    yaws: Floats

    @classmethod
    def along(cls, start: Pose, arcs: Iterable[Arc] = ()) -> Self:
        whole = np.array([*arcs], float).reshape(-1, 2)
        parts = np.ceil(np.abs(whole) @ (1, LEVER) / _SPACING).astype(int)
        lengths, turns = np.repeat(whole / np.maximum(parts, 1)[:, None], parts, axis=0).T
        yaws = start.yaw + np.append(0, turns.cumsum())
        moves = chord(lengths, turns) * np.exp(1j * yaws[:-1])
        return cls(complex(*start.point) + np.append(0, moves.cumsum()), yaws)

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, part: slice) -> "Path":
        return Path(self.places[part], self.yaws[part])

    def __add__(self, onward: "Path") -> "Path":
        """`onward` starts where this ends."""
        yaws = np.unwrap(np.append(self.yaws, onward.yaws[1:]))
        return Path(np.append(self.places, onward.places[1:]), yaws)

    def pose(self, index: int) -> Pose:
        return Pose(float(self.places[index].real), float(self.places[index].imag), float(self.yaws[index]))

    @cached_property
    def turns(self) -> Floats:
        return np.diff(self.yaws)

    @cached_property
    def lengths(self) -> Floats:
        """Of each step; negative backwards."""
        return np.asarray((np.diff(self.places) * np.exp(-1j * (self.yaws[:-1] + self.turns / 2))).real)

    @cached_property
    def gears(self) -> NDArray[np.int_]:
        """Of each step: 1 forwards, -1 backwards, and ±2 for a pivot to the left or right."""
        rolling = np.abs(self.lengths) > _STILL
        return np.where(rolling, np.sign(self.lengths), 2 * np.sign(self.turns)).astype(int)

    def offsets(self, pose: Pose) -> Floats:
        """The `separation` of each of its poses from `pose`."""
        turns = np.angle(np.exp(1j * (self.yaws - pose.yaw)))
        return np.asarray(np.hypot(np.abs(self.places - complex(*pose.point)), LEVER * turns))

    def seen_along(self, points: Points) -> Points:
        """The points in the chair's frame at each pose, (poses, points)."""
        return np.asarray((points - self.places[:, None]) * np.exp(-1j * self.yaws)[:, None])
