"""The chair's recent poses, so that a late scan is placed where it was taken."""

from collections import deque

from neurochair.core.geometry import STOP, Pose, Velocity

_KEPT = 1.5  # seconds


class DeadReckoning:
    """Follows odometry, and the commanded velocity in between. Its frame never jumps, as odometry's may."""

    def __init__(self) -> None:
        self.time, self.pose = 0.0, Pose()
        self._velocity = STOP
        self._odometry_frame: Pose | None = None
        self._past: deque[tuple[float, Pose, Velocity]] = deque()

    def advance(self, velocity: Velocity, seconds: float) -> None:
        self._past.append((self.time, self.pose, velocity))
        while self._past[0][0] < self.time - _KEPT:
            self._past.popleft()
        self._velocity = velocity
        self.time += seconds
        self.pose = self.pose.advance(velocity, seconds)

    def locate(self, odometry: Pose, age: float, *, jumped: bool = False) -> None:
        if jumped or self._odometry_frame is None:
            self._odometry_frame = self.before(age).compose(Pose().seen_from(odometry))
        self.pose = self._odometry_frame.compose(odometry).advance(self._velocity, age)

    def correct(self, believed: Pose, true: Pose) -> None:
        """Move the whole track, so that a pose on it falls where a scan shows it to be."""
        shift = true.compose(Pose().seen_from(believed))
        self.pose = shift.compose(self.pose)
        self._odometry_frame = self._odometry_frame and shift.compose(self._odometry_frame)
        self._past = deque((time, shift.compose(pose), velocity) for time, pose, velocity in self._past)

    def before(self, age: float) -> Pose:
        """The pose `age` seconds ago."""
        if age <= 0 or not self._past:
            return self.pose.advance(self._velocity, -age)
        then = self.time - age
        time, pose, velocity = next((past for past in reversed(self._past) if past[0] <= then), self._past[0])
        return pose.advance(velocity, max(then - time, 0))
