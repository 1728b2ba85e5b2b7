"""Where the chair is on the map: by AMCL's transform on TF if there is one, or else by scan matching."""

import math

from neurochair.core.geometry import Pose
from neurochair.navigation.building import Building
from neurochair.navigation.localisation import Localiser
from neurochair.schemes.base import Guidance, Observation

_JUMP = Pose(0.5, 0.5, 0.5)  # m and rad in one tick, beyond what odometry says


class PoseSource:
    """Once TF has given a pose, only TF counts: Nav2 and the operator's RViz go by it too."""

    def __init__(self, building: Building, timeout: float) -> None:
        self._localiser, self._timeout = Localiser(building.grid, building.start), timeout
        self._odometry = Pose()
        self.pose: Pose | None = None
        self.from_tf = False

    @property
    def searching(self) -> bool:
        return not self.from_tf and self._localiser.searching

    def update(self, seen: Observation) -> Pose | None:
        """None while lost, and also at the tick of a jump, so that no trip goes on from a pose in doubt."""
        self.from_tf |= seen.guidance.pose is not None
        pose = self._transformed(seen.guidance) if self.from_tf else self._matched(seen)
        if pose and self.pose:
            error = pose.seen_from(self.pose.compose(seen.pose.seen_from(self._odometry)))
            if not all(abs(off) <= most for off, most in zip(error, _JUMP, strict=True)):
                pose = None
        self.pose, self._odometry = pose, seen.pose
        return pose

    def _transformed(self, guidance: Guidance) -> Pose | None:
        pose, fresh = guidance.pose, guidance.pose_age <= self._timeout
        return pose if pose and fresh and all(map(math.isfinite, pose)) else None

    def _matched(self, seen: Observation) -> Pose | None:
        if guess := seen.guidance.initial_pose:
            self._localiser.relocate(guess)
        return self._localiser.update(seen.scan, seen.pose, seen.time) if seen.scan else None
