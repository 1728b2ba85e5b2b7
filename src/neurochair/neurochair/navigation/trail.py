"""The way that the chair has come, so that it can back out along it."""

from collections import deque

import numpy as np

from neurochair.core.geometry import Pose
from neurochair.navigation.path import Path, separation

# Metres.
_SPACING = 0.04
_LOOP = 0.06  # from an earlier pose, at which all that came after it is dropped
_SHORTEST, _LONGEST = 1.0, 5.0  # in a straight line, of a way back

_MOST_POSES = 400
_WELL_INSIDE = 8  # poses beyond the first that has room to turn


class Trail:
    def __init__(self) -> None:
        #: Each with whether the chair had room to turn there.
        self._poses: deque[tuple[Pose, bool]] = deque(maxlen=_MOST_POSES)

    def is_at(self, pose: Pose) -> bool:
        return bool(self._poses) and separation(self._poses[-1][0], pose) < _SPACING

    def extend(self, pose: Pose, roomy: bool) -> None:
        """Cuts loops out, so that backing out shortens the trail."""
        earlier = _path([old for old, _ in self._poses][:-1]).offsets(pose) < _LOOP
        for _ in range(len(earlier) - int(earlier.argmax()) if earlier.any() else 0):
            self._poses.pop()
        if not earlier.any():
            self._poses.append((pose, roomy))

    def way_back(self) -> Path | None:
        """To the last place with room to turn, or as far as can be remembered."""
        path = _path([pose for pose, _ in reversed(self._poses)])
        roomy = np.array([roomy for _, roomy in reversed(self._poses)], bool)
        distances = np.abs(path.places - path.places[:1])
        ends = np.append((roomy & (distances > _SHORTEST)) | (distances > _LONGEST), True)
        path = path[: int(ends.argmax()) + _WELL_INSIDE]
        return path if distances.max(initial=0) > _SHORTEST / 2 else None


def _path(poses: list[Pose]) -> Path:
    x, y, yaws = np.array(poses).reshape(-1, 3).T
    return Path(x + 1j * y, np.unwrap(yaws))
