"""As much of TF as it takes to find a scanner on the chair. tf2_ros is not part of every ROS 2."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.scan import Mount

Matrix = NDArray[np.float64]

_MOST_TILT = math.radians(5)
_DEEPEST = 64  # links in a chain; more are a loop


class TransformTree:
    """Keeps each frame's newest transform. Times play no part, since scanners are fixed to the chair."""

    def __init__(self) -> None:
        self._links: dict[str, tuple[str, Sequence[float], Sequence[float]]] = {}

    def add(self, parent: str, child: str, translation: Sequence[float], rotation: Sequence[float]) -> None:
        """`rotation` is a quaternion, as x, y, z and w."""
        self._links[child.lstrip("/")] = parent.lstrip("/"), translation, rotation

    def mount(self, base: str, frame: str) -> Mount | None:
        """Where `frame` is on `base`, or None if TF does not say. Refuses a scanner that is not level."""
        transform, link = np.eye(4), frame.lstrip("/")
        bases = self._bases(base)
        for _ in range(_DEEPEST):
            if link in bases:
                return _level(bases[link] @ transform, frame)
            if link not in self._links:
                break
            link, transform = self._links[link][0], _matrix(*self._links[link][1:]) @ transform
        return None

    def _bases(self, base: str) -> dict[str, Matrix]:
        """`base`, and the base_footprint that it may hang from. Frames above that are not on the chair."""
        bases = {base: np.eye(4)}
        if (link := self._links.get(base)) and link[0].endswith("base_footprint"):
            bases[link[0]] = np.linalg.pinv(np.nan_to_num(_matrix(*link[1:])))
        return bases


def _matrix(translation: Sequence[float], rotation: Sequence[float]) -> Matrix:
    x, y, z, w = np.array(rotation) / (math.hypot(*rotation) or math.nan)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
    matrix[:3, 3] = translation
    return matrix


def _level(transform: Matrix, frame: str) -> Mount:
    if not np.isfinite(transform).all():
        raise UserError(f"TF's pose of '{frame}' is not a number. Check what publishes it.")
    if (tilt := math.acos(min(abs(transform[2, 2]), 1))) > _MOST_TILT:
        raise UserError(
            f"By TF, '{frame}' is tilted by {math.degrees(tilt):.0f} degrees, and scans must be level. "
            "For a depth camera, give pointcloud_to_laserscan a level target_frame."
        )
    x, y = transform[:2, 3].tolist()
    return Mount(Pose(x, y, math.atan2(transform[1, 0], transform[0, 0])), bool(transform[2, 2] < 0))
