"""The two that can drive a trip: our own navigator, or a lab's Nav2."""

import math
from abc import ABC, abstractmethod

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.navigation.approach import Progress
from neurochair.navigation.building import Building
from neurochair.navigation.keep_out import KeepOut
from neurochair.navigation.map_navigator import IN_ZONE, NO_ROUTE, MapNavigator
from neurochair.navigation.places import Goal
from neurochair.navigation.scan_matching import MatchedOdometry
from neurochair.navigation.settings import ChairSettings
from neurochair.schemes.base import Observation

_IN_ZONE = "The chair is at a keep-out zone. Someone must move it away."
_REASONS = {IN_ZONE: _IN_ZONE, NO_ROUTE: "The map shows no way that is wide enough."}

# Seconds.
_VELOCITY_TIMEOUT = 0.3  # Nav2's controller runs at 20 Hz.
_PATIENCE = 15.0  # without a velocity. Nav2's recovery by waiting takes 5 s.
_LOOK_AHEAD = (0.0, 0.5, 1.0)  # along Nav2's arc, for keep-out zones. The chair stops in about 0.5 s.

_NEAR_ENOUGH = 1.0  # m from the place, for Nav2's success to be believed


class TripNavigator(ABC):
    """Call `see` at every tick with a pose, and `drive` at each tick under way."""

    progress = Progress.ARRIVED
    #: A sentence for the driver on why the trip was blocked, if there is more to say than that.
    reason = ""
    #: The goal to hand to Nav2.
    handed_over: Goal | None = None

    @abstractmethod
    def see(self, seen: Observation, pose: Pose) -> None: ...

    @abstractmethod
    def go_to(self, goal: Goal) -> None: ...

    @abstractmethod
    def drive(self) -> Velocity: ...


class OwnNavigator(TripNavigator):
    def __init__(self, building: Building, chair: ChairSettings) -> None:
        self._navigator, self._odometry = MapNavigator(building, chair), MatchedOdometry()
        self._sees = False

    def see(self, seen: Observation, pose: Pose) -> None:
        around = self._odometry.surroundings(seen.scan, seen.pose) if seen.scan else None
        self._sees = bool(around and len(around.ranges))
        if around and self._sees:
            self._navigator.see(around, pose, seen.time)

    def go_to(self, goal: Goal) -> None:
        self._navigator.go_to(goal)

    def drive(self) -> Velocity:
        velocity = self._navigator.drive() if self._sees else STOP
        self.progress, self.reason = self._navigator.progress, _REASONS.get(self._navigator.reason, "")
        return velocity


class Nav2Navigator(TripNavigator):
    """Passes on Nav2's velocity, if it is fresh, for this goal, and clear of keep-out zones."""

    _seen: Observation
    _pose: Pose
    _goal: Goal

    def __init__(self, building: Building, chair: ChairSettings) -> None:
        self._keep_out = KeepOut(building.keep_out, chair)
        self._began = self._heard = 0.0

    def see(self, seen: Observation, pose: Pose) -> None:
        self._seen, self._pose = seen, pose

    def go_to(self, goal: Goal) -> None:
        self.handed_over = self._goal = goal
        self._began = self._heard = self._seen.time
        self.progress, self.reason = Progress.DRIVING, ""

    def drive(self) -> Velocity:
        time, told = self._seen.time, self._seen.guidance
        if time == self._began:  # Nav2 has yet to hear of this goal.
            return STOP
        if told.status == "succeeded" and self._pose.distance_to(self._goal.point) <= _NEAR_ENOUGH:
            self.progress = Progress.ARRIVED
            return STOP
        if told.status in ("succeeded", "failed"):
            return self._give_up("Nav2 has given up, or is not running.")
        fresh = told.status == "active" and told.velocity_age <= min(_VELOCITY_TIMEOUT, time - self._began)
        if not (fresh and (velocity := told.velocity) and all(map(math.isfinite, velocity))):
            return self._give_up("Nav2 does not answer.") if time - self._heard > _PATIENCE else STOP
        if any(self._keep_out.forbids(self._pose.advance(velocity, ahead)) for ahead in _LOOK_AHEAD):
            return self._give_up(_IN_ZONE)
        self._heard = time
        return velocity

    def _give_up(self, reason: str) -> Velocity:
        self.progress, self.reason = Progress.BLOCKED, reason
        return STOP
