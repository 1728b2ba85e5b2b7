"""Where the chair is and has been, in one frame."""

from collections import deque

from neurochair.core.geometry import Pose

_SPACING, _MOST_POINTS = 0.1, 1000  # metres apart, and how many
_LEAP = 2.0  # metres from one pose to the next that no chair drives, but a looped replay does


class Track:
    def __init__(self, pose: Pose) -> None:
        self.pose = pose
        self.path: deque[tuple[float, float]] = deque(maxlen=_MOST_POINTS)

    def move(self, pose: Pose) -> None:
        if pose.distance_to(self.pose.point) > _LEAP:
            self.path.clear()
        self.pose = pose
        if not self.path or pose.distance_to(self.path[-1]) > _SPACING:
            self.path.append((round(pose.x, 2), round(pose.y, 2)))
