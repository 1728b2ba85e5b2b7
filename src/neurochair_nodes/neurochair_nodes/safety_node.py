"""The only publisher of `cmd_vel`."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import ChairStatus, Contacts, DisplayStatus, Eeg, Prediction, SafetyStatus
from rclpy.exceptions import InvalidTopicNameException
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header, String
from std_srvs.srv import Trigger

from neurochair.bags import is_replay
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Velocity
from neurochair.core.settings import setting
from neurochair.pipeline.model_set import given_classes, make_scheme
from neurochair.safety.clocks import NO_CLOCK, ClockWatch, stamp_fault
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import ODOMETRY, State, Supervisor
from neurochair.sim.pacing import PATIENCE
from neurochair_nodes import convert
from neurochair_nodes.endpoints import PolledWithInfo, QosMonitor
from neurochair_nodes.parameters import ModelParameters, declare, given
from neurochair_nodes.runtime import (
    ANY_EVERY,
    ANY_NEWEST,
    EVERY,
    LATCHED,
    NEWEST,
    ChairNode,
    advance_phase,
    spin,
)
from neurochair_nodes.scanners import Scanners

_PERIOD = 0.025
_FUSED_PERIOD = 0.07  # the least between two fused scans, which fusion reads ten times a second
_LEAD = 0.2  # simulated seconds that a world in lockstep may run ahead of this node
_LONGEST_WAIT = 4 * PATIENCE
_STATUS_PERIOD = 0.5
_QOS_CHECK_PERIOD = 0.25
_CLOCK, _BASE, _EEG = "clock", "status from the base driver", "EEG"
_DISPLAY = "status from the console"
_LEVELS = {State.ARMED: DiagnosticStatus.OK, State.DISARMED: DiagnosticStatus.WARN}


class Parameters(SafetySettings, ModelParameters):
    guard: bool = setting(True, "Whether the lidar guard is on. Driving without it is an explicit choice")
    base: bool = setting(False, "Whether there is a base driver, whose chair/status must be ready")
    display: bool = setting(False, "Whether there is a console, whose display/status must be ready")
    arm_on_start: bool = setting(False, "Arm once, unasked, when every input is first well. For simulation")
    lockstep: bool = setting(False, "Whether a simulator obeys clock_limit. Watchdogs then count its time")
    ideal_lidar: str = setting("", "The frame of a simulator's ideal lidar, whose +inf always is free floor")
    stamped: bool = setting(True, "Whether cmd_vel is a TwistStamped, or a Twist")


class Safety(ChairNode):
    def __init__(self) -> None:
        super().__init__("safety")
        if is_replay(namespace := self.get_namespace()):
            raise UserError(
                f"The namespace {namespace} is kept for replays, which never move a chair. Choose another."
            )
        config = Parameters.parse(given(self), self.get_name()).load_config()
        self._settings = p = declare(self, Parameters, under=config.values("safety"))
        scheme = make_scheme(p.scheme, config, p.models)
        kinds = [*scheme.needs(), *given_classes(p.models).keys() & {"clench"}]
        decoders = {kind: f"predictions from the {kind} decoder" for kind in kinds}
        guard = p.guard or scheme.scans
        inputs = [*[_BASE] * p.base, ODOMETRY, _CLOCK, _EEG, *decoders.values(), *[_DISPLAY] * p.display]
        inputs += [f"scans on {topic}" for topic in p.scan_topics if guard and len(p.scan_topics) > 1]
        self._supervisor = Supervisor(p, inputs, guard=guard, arm_on_start=p.arm_on_start)
        self._simulated = bool(self.get_parameter("use_sim_time").value)
        if p.lockstep and (p.base or not self._simulated):
            raise UserError("lockstep is for a simulator alone: it needs use_sim_time, and no base driver.")
        self._clock_watch = ClockWatch(_LONGEST_WAIT if p.lockstep else p.timeout, simulated=self._simulated)
        self._limits = self.create_publisher(Header, "clock_limit", NEWEST) if p.lockstep else None
        self._displayed = -math.inf, ""
        self._updated = self._now()
        self._reported = ("", "")
        self._touching, self._caution = False, ""
        self._scanned, self._fused_at = False, 0.0

        self._wheels = self.create_publisher(TwistStamped if p.stamped else Twist, "cmd_vel", NEWEST)
        self._status = self.create_publisher(SafetyStatus, "safety/status", LATCHED)
        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", NEWEST)
        # Only a request, a clench and an emergency stop cannot wait for the next update.
        self.poll_clock()
        self.poll(self.create_subscription(Odometry, "odom", self._on_odometry, ANY_EVERY))
        self.poll(self.create_subscription(Contacts, "contacts", self._on_contacts, ANY_NEWEST))
        self.poll(self.create_subscription(Eeg, "eeg", self._on_eeg, ANY_NEWEST))
        for kind, name in decoders.items():
            heard = self.create_subscription(
                Prediction, f"predictions/{kind}", partial(self._on_prediction, name), ANY_EVERY
            )
            if kind != "clench" or p.lockstep:
                self.poll(heard)
        self.create_subscription(TwistStamped, "cmd_vel_requested", self._on_request, ANY_EVERY)
        for qos in (EVERY, ANY_EVERY):  # Never lost from a reliable publisher, and heard from any other.
            self.create_subscription(String, "emergency_stop", self._on_emergency, qos)
        if guard:
            self._listen_to_scanners(p)
        if p.base:
            self.create_subscription(ChairStatus, "chair/status", self._on_base, ANY_EVERY)
        if p.display:
            self.create_subscription(DisplayStatus, "display/status", self._on_display, ANY_EVERY)
        self._offer("arm", lambda: self._missing_clock() or self._supervisor.arm(self._watch_time()))
        self._offer("disarm", self._supervisor.disarm)
        self._offer(
            "emergency_stop", partial(self._supervisor.emergency_stop, "The operator's emergency stop.")
        )
        self._offer("release", self._supervisor.release)
        self._timer = self.every(_PERIOD, self._on_timer)
        self.every(_STATUS_PERIOD, self._report)
        self.every(_QOS_CHECK_PERIOD, QosMonitor(self).look)

    def last_words(self) -> None:
        self._send(STOP)
        self._status.publish(SafetyStatus(state=SafetyStatus.DISARMED, reason="The safety node has ended."))

    def _listen_to_scanners(self, p: Parameters) -> None:
        self._scanners = Scanners(self, p, p.ideal_lidar)
        self._fused = self.create_publisher(LaserScan, "scan_fused", NEWEST)
        for topic in p.scan_topics:
            try:
                scans = self.create_subscription(LaserScan, topic, partial(self._on_scan, topic), ANY_EVERY)
            except InvalidTopicNameException:
                raise UserError(f"safety.scan_topics: '{topic}' cannot name a topic. Correct it.") from None
            self.poll(scans)
            scans.callback_group = PolledWithInfo()

    def _offer(self, name: str, act: Callable[[], str | None]) -> None:
        """A service. `act` may return why it refuses."""

        def serve(_request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
            self.catch_up()
            refusal = act()
            self._update()
            response.success, response.message = not refusal, refusal or self._state_with_caution()
            return response

        self.create_service(Trigger, f"safety/{name}", serve)

    def _state_with_caution(self) -> str:
        state = self._supervisor.status.state
        return f"{state}. {self._caution}" if state is State.ARMED and self._caution else str(state)

    def _on_odometry(self, message: Odometry) -> None:
        age = self._age(message.header, self._settings.max_age)
        # A driver that never stamps is still judged by its poses.
        complaint = self._stamp_fault("Odometry", message.header) if message.header.stamp.sec else ""
        pose, _ = convert.from_odometry(message)
        self._supervisor.locate(pose, self._watch_time(), complaint, age, touching=self._touching)

    def _on_contacts(self, message: Contacts) -> None:
        self._touching = bool(message.names)

    def _on_eeg(self, message: Eeg) -> None:
        self._supervisor.hear(
            _EEG, self._watch_time(), self._stamp_fault("The EEG", message.header, may_lead=True)
        )

    def _on_prediction(self, name: str, message: Prediction) -> None:
        output = f"The {message.kind} decoder's output"
        complaint = message.doubt or self._stamp_fault(output, message.header, may_lead=True)
        self._supervisor.hear(name, self._watch_time(), complaint)
        if message.kind == "clench":
            self._supervisor.clench(message.command)
            if message.command:
                self._update()

    def _on_scan(self, topic: str, message: LaserScan, about: Mapping[str, int | None]) -> None:
        now, timeout = self._watch_time(), self._settings.scan_timeout
        scan, doubt = self._scanners.place(message, topic, about.get("publication_sequence_number"))
        age, late = self._age(message.header, timeout), self._stamp_fault("A scan", message.header, timeout)
        # The stamp is the first beam's. A turning chair's scan fits best where it was half way through.
        sweep = message.time_increment * len(message.ranges)
        self._supervisor.see(scan, now, doubt or late, age - (sweep / 2 if 0 < sweep < 2 * age else 0))
        if len(self._settings.scan_topics) > 1:
            self._supervisor.hear(f"scans on {topic}", now)
        self._scanned = True

    def _on_base(self, message: ChairStatus) -> None:
        self._caution = message.caution
        if message.stop_button:
            self._supervisor.emergency_stop("The chair's stop button was pressed.")
        self._supervisor.hear(
            _BASE, self._watch_time(), "" if message.ready else message.reason or "The base is not ready."
        )

    def _on_display(self, message: DisplayStatus) -> None:
        complaint = "" if message.ready else message.reason or "The driver's screen is not shown."
        self._supervisor.hear(_DISPLAY, self._watch_time(), complaint)
        self._displayed = time.monotonic(), complaint

    def _on_request(self, message: TwistStamped) -> None:
        if self._limits:
            self.catch_up()  # or it would be dated by an old clock
        stale = self._stamp_fault("The velocity request", message.header)
        self._supervisor.request(convert.from_twist(message.twist), self._watch_time(), stale)
        self._update()
        # A tick is four periods, so a timer that fired while this one was decoded would delay every one.
        advance_phase(self._timer)

    def _on_emergency(self, message: String) -> None:
        self._supervisor.emergency_stop(message.data or "An emergency stop was published.")
        self._update()

    def _age(self, header: Header, oldest: float) -> float:
        """How long before the last update a sensor's message was stamped."""
        return min(self._updated - (convert.from_stamp(header.stamp) or self._updated), oldest)

    def _stamp_fault(self, what: str, header: Header, oldest: float = 0.0, *, may_lead: bool = False) -> str:
        age, oldest = self._now() - convert.from_stamp(header.stamp), oldest or self._settings.max_age
        may_lead = may_lead or bool(self._missing_clock())
        return stamp_fault(what, age, oldest, simulated=self._simulated, may_lead=may_lead)

    def _watch_time(self) -> float:
        if not self._limits:
            return time.monotonic()
        # A message dated by a clock older than itself would hold the world short of the next one.
        self.catch_up(only=Clock)
        return self._now()

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def _missing_clock(self) -> str:
        return NO_CLOCK if self._simulated and not self._updated else ""

    def _status_in_words(self) -> tuple[State, str]:
        """Without a simulator every input is silent. The clock is the one that tells why."""
        state, reason, _ = self._supervisor.status
        return state, (state is State.DISARMED and self._missing_clock()) or reason

    def _on_timer(self) -> None:
        self.catch_up()
        self._update()
        if self._scanned and abs(self._updated - self._fused_at) >= _FUSED_PERIOD:
            self._publish_fused()

    def _publish_fused(self) -> None:
        self._scanned, self._fused_at = False, self._updated
        if self._supervisor.scans and (scan := self._supervisor.scans.fused_scan()):
            self._fused.publish(
                convert.to_scan(replace(scan, frame=self._settings.base_frame), self._updated)
            )

    def _update(self) -> None:
        # Acceleration belongs to the chair's time, which may be simulated.
        steady, now, before, self._updated = time.monotonic(), self._watch_time(), self._updated, self._now()
        self._supervisor.hear(_CLOCK, now, self._clock_watch.check(steady, self._updated))
        if self._limits and steady - self._displayed[0] < _LEAD:
            # The console beats in real time, however fast the world runs.
            self._supervisor.hear(_DISPLAY, now, self._displayed[1])
        status = self._supervisor.update(now, max(self._updated - before, 0.0))
        self._send(status.velocity)
        if self._limits and now:
            self._limits.publish(convert.header(min(self._supervisor.safe_until(now), now + _LEAD), "safety"))
        if self._status_in_words() != self._reported:
            self._report()

    def _send(self, velocity: Velocity) -> None:
        stamped = convert.to_stamped_twist(velocity, convert.to_stamp(self._updated))
        self._wheels.publish(stamped if self._settings.stamped else stamped.twist)

    def _report(self) -> None:
        state, reason = self._status_in_words()
        if state != self._reported[0] or (state is not State.ARMED and reason != self._reported[1]):
            self.get_logger().info(f"{state}: {reason}" if reason else str(state))
            if state is State.ARMED and self._caution:
                self.get_logger().warning(self._caution)
        self._reported = (state, reason)
        header = convert.header(self._updated)
        self._status.publish(SafetyStatus(header=header, state=str(state), reason=reason))
        level = _LEVELS.get(state, DiagnosticStatus.ERROR)
        entry = DiagnosticStatus(
            level=level, name=self.get_fully_qualified_name(), message=reason or str(state)
        )
        for name, words in self._supervisor.scans.describe().items() if self._supervisor.scans else ():
            entry.values.append(KeyValue(key=name, value=f"By {self._scanners.source(name)}, {words}."))
        self._diagnostics.publish(DiagnosticArray(header=header, status=[entry]))


def main() -> None:
    spin(Safety)
