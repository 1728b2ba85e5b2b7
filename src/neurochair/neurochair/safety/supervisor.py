"""The arming state machine and its watchdogs: the chair moves only while armed, with every input healthy."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.navigation.beams import scan_fault
from neurochair.navigation.scan_fusion import ScanFusion, scanner_name
from neurochair.safety.guard import PATIENCE, Guard
from neurochair.safety.limits import SafetySettings, limit
from neurochair.safety.odometry import OdometryWatch

SCANS, REQUESTS, ODOMETRY = "scans from the lidar", "velocity requests from fusion", "odometry"

_SETTLING = 1.0  # seconds for which all must be well before the first, automatic arming
_HEADROOM = 0.8  # the share of a timeout that a simulator may use up
_A_TICK_AND_A_STEP = 0.115  # seconds, without which no next input could come


class State(StrEnum):
    DISARMED = "disarmed"
    ARMED = "armed"
    FAULT = "fault"
    EMERGENCY_STOP = "emergency_stop"


class Status(NamedTuple):
    state: State
    reason: str
    velocity: Velocity = STOP


class Supervisor:
    """After any stop but the guard's, only `arm` lets the chair move.

    Every `now` is on the steady clock, or in lockstep on the simulator's.
    An `age` is in the chair's seconds, back from the last `update`.
    """

    def __init__(
        self,
        settings: SafetySettings,
        inputs: Sequence[str],
        *,
        guard: bool = False,
        arm_on_start: bool = False,
    ) -> None:
        """`inputs` names what must keep arriving, from the most upstream on. Requests always must.

        One whose name begins with "scans" has the scanners' timeout.
        """
        self._settings = settings
        self._guard = Guard(settings) if guard else None
        self._heard = dict.fromkeys([*inputs, *[SCANS] * guard, REQUESTS], -math.inf)
        self._complaints = dict.fromkeys(self._heard, "")
        self._sighted: dict[str, float] = {}  # when each scanner last sent a scan that shows anything
        self._odometry, self._chair_time = OdometryWatch(settings), 0.0
        self._arm_on_start = arm_on_start
        self._last_unwell: float | None = None
        self._silenced_at = -math.inf
        self._request = STOP
        self.status = Status(State.DISARMED, "Not armed yet.")

    def hear(self, name: str, now: float, complaint: str = "") -> None:
        """An input has arrived. A `complaint` says in words what is wrong with it, and is a fault."""
        # If this process was itself frozen, the messages that queued up must not hide the gap.
        self._check_silence(now)
        self._heard[name], self._complaints[name] = now, complaint
        if complaint and self.status.state is State.ARMED:
            self._stop(State.FAULT, complaint)

    @property
    def scans(self) -> ScanFusion | None:
        return self._guard.scans if self._guard else None

    def see(self, scan: Scan, now: float, complaint: str = "", age: float = 0.0) -> None:
        """A scanner that has been heard once must keep scanning."""
        if not self.scans:
            return
        name, timeout = scanner_name(scan), self._settings.scan_timeout
        complaint = complaint or scan_fault(scan, self._settings)
        if not complaint and self.scans.see(scan, age):
            self._sighted[name] = now
        elif not complaint and now - self._sighted.get(name, -math.inf) > timeout:
            complaint = (
                f"No beam from {name} has come back for {timeout:g} s (safety.scan_timeout). "
                "It is covered, has failed, or has nothing in range."
            )
        self.hear(SCANS, now)
        self.hear(f"scans from {name}", now, complaint)

    def locate(
        self, pose: Pose, now: float, complaint: str = "", age: float = 0.0, *, touching: bool = False
    ) -> None:
        """Odometry has arrived. `touching` is a bumper's word that the chair is up against something."""
        if not complaint:
            complaint = self._odometry.check(pose, self._chair_time - age, touching=touching)
            if self.scans and all(map(math.isfinite, pose)):
                self.scans.track.locate(pose, age, jumped=self._odometry.jumped)
        self.hear(ODOMETRY, now, complaint)

    def request(self, velocity: Velocity, now: float, complaint: str = "") -> None:
        finite = all(map(math.isfinite, velocity))
        self.hear(REQUESTS, now, complaint if finite else "A velocity request was not a number.")
        if self.status.state is State.ARMED:
            self._request = velocity

    def clench(self, command: str) -> None:
        """The driver's own stop. Like any other, it holds until the chair is armed again."""
        if command and self.status.state is State.ARMED:
            self._stop(State.FAULT, "The driver clenched their jaw.")

    def arm(self, now: float) -> str:
        """Allow motion. Returns why not, or nothing."""
        if self.status.state is State.EMERGENCY_STOP:
            return "The emergency stop has not been released."
        if obstacle := self._unwell(now):
            return obstacle
        self._arm_on_start = False
        if self.status.state is not State.ARMED:
            self.status = Status(State.ARMED, "")
            if self.scans:
                self.scans.start()
        return ""

    def disarm(self) -> None:
        self._arm_on_start = False
        if self.status.state is not State.EMERGENCY_STOP:
            self._stop(State.DISARMED, "Disarmed by the operator.")

    def emergency_stop(self, reason: str) -> None:
        self._arm_on_start = False
        if self.status.state is not State.EMERGENCY_STOP:
            self._stop(State.EMERGENCY_STOP, reason)

    def release(self) -> None:
        """Undo an emergency stop. The chair stays disarmed."""
        if self.status.state is State.EMERGENCY_STOP:
            self._stop(State.DISARMED, "The emergency stop was released.")

    def update(self, now: float, seconds: float) -> Status:
        """What to send to the wheels. `seconds` have passed for the chair since the last update."""
        self._chair_time += seconds
        self._odometry.command(self.status.velocity, seconds)
        if self._guard:
            self._guard.advance(self.status.velocity, seconds)
        self._check_silence(now)
        if self._arm_on_start:
            self._start_up(now)
        if self.status.state is State.ARMED:
            velocity, reason = limit(self._request, self.status.velocity, seconds, self._settings), ""
            if self._guard and now - min(self._sighted.values(), default=-math.inf) > PATIENCE:
                velocity, reason = STOP, "Waiting for a scan."
            elif self._guard:
                # Checked as it will be sent, since limiting acceleration bends the arc.
                velocity, reason = self._guard.restrain(velocity)
            self.status = Status(State.ARMED, reason, velocity)
        return self.status

    def safe_until(self, now: float) -> float:
        """How far the clock may run before an input that is still alive would be taken for silent."""
        return min(
            (
                at + max(_HEADROOM * self._timeout(name), _A_TICK_AND_A_STEP)
                for name, at in self._heard.items()
                if now - at <= self._timeout(name)
            ),
            default=math.inf,
        )

    def _timeout(self, name: str) -> float:
        return self._settings.scan_timeout if name.startswith("scans") else self._settings.timeout

    def _silent(self, now: float) -> str | None:
        return next((name for name, at in self._heard.items() if now - at > self._timeout(name)), None)

    def _unwell(self, now: float) -> str:
        silent = self._silent(now)
        return f"No {silent}." if silent else next(filter(None, self._complaints.values()), "")

    def _check_silence(self, now: float) -> None:
        silent = self._silent(now)
        if silent and self.status.state is State.ARMED:
            self._silenced_at = now
        # An input that dies silences all after it at about the same time. Name the first in the chain.
        just_failed = self.status.state is State.FAULT and now - self._silenced_at < self._settings.timeout
        if silent and (just_failed or self.status.state is State.ARMED):
            self._stop(State.FAULT, f"No {silent} for {self._timeout(silent):g} s.")

    def _start_up(self, now: float) -> None:
        obstacle = self._unwell(now)
        if obstacle or self._last_unwell is None:
            self._last_unwell = now
        if now - self._last_unwell >= _SETTLING:
            self.arm(now)
        else:
            self._stop(State.DISARMED, f"Starting. {obstacle}".strip())

    def _stop(self, state: State, reason: str) -> None:
        self._request = STOP
        self.status = Status(state, reason)
