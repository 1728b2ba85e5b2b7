"""The base driver: `cmd_vel` to the chair's chip, over its serial port."""

import math
import time
from collections.abc import Mapping
from pathlib import Path

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import ChairStatus, Command, SafetyStatus

from neurochair.base.driver import PERIOD, BaseDriver
from neurochair.base.emulator import EMULATOR, default_path
from neurochair.base.interlock import Interlock, Publishers
from neurochair.base.joystick import Calibration
from neurochair.base.port import Port
from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.settings import setting
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import SYNTHETIC
from neurochair_nodes import convert
from neurochair_nodes.endpoints import endpoints
from neurochair_nodes.frames import Frames
from neurochair_nodes.parameters import Words, declare, given
from neurochair_nodes.runtime import ANY_EVERY, EVERY, LATCHED, NEWEST, ChairNode, spin

_REPORT_PERIOD = 0.05
_DIAGNOSTICS_PERIOD = 1.0


class Parameters(Calibration):
    port: str = setting("/dev/rfcomm0", "The chair's serial port; or emulator")
    config: str = setting("", "A YAML file of settings, whose chair section is the joystick's calibration")
    models: Words = setting((), "The decoders' models, so that synthetic ones never drive a real chair")
    stamped: bool = setting(True, "Whether cmd_vel is a TwistStamped, or a Twist")
    frames: bool = setting(True, "Whether to publish odom to base_link on TF, and the URDF")
    require_safety: bool = setting(False, "Stand even before a safety node has been heard")
    file: str = setting("", "The recording that plays in place of a stream, so that the operator is told")

    def caution(self) -> str:
        """What whoever arms a real chair should know."""
        guess = (
            "The joystick's calibration is the bundled guess, so the chair may go faster than it is told, or "
            "the wrong way. Measure it with 'neurochair check-chair', and give it as config:=FILE."
        )
        played = (
            f"The EEG comes from the file {Path(self.file).name}: the driver can neither steer nor brake."
        )
        return "" if self.port == EMULATOR else " ".join([played] * bool(self.file) + [guess] * self.is_guess)


class Base(ChairNode):
    def __init__(self) -> None:
        super().__init__("base")
        config = Config.load(str(given(self).get("config", "")))
        p = declare(self, Parameters, under=config.values("chair"))
        if p.port != EMULATOR and any(model.partition(":")[0] == SYNTHETIC for model in p.models):
            raise UserError(
                f"A synthetic model has learnt nothing about the driver, and may not move a chair on "
                f"{p.port}. Make one with 'neurochair train', or use port:=emulator."
            )
        self._port = str(self.own(default_path())) if p.port == EMULATOR else p.port
        self._driver = BaseDriver(Port(self._port), p)
        self._interlock = Interlock(self._velocity_publishers, required=p.require_safety)
        self._caution = p.caution()
        self._pose, self._moved_at = Pose(), time.monotonic()
        self._logged: str | None = None

        self._status = self.create_publisher(ChairStatus, "chair/status", NEWEST)
        self._odometry = self.create_publisher(Odometry, "odom", NEWEST)
        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", NEWEST)
        self._frames = Frames(self, localised=False) if p.frames else None
        if self._frames:
            self._frames.describe()
        # Never guessed from the graph: a stray teleoperation node must not take over when safety dies.
        self._velocities = self.create_subscription(
            TwistStamped if p.stamped else Twist, "cmd_vel", self._on_velocity, ANY_EVERY
        )
        self._safety = self.create_subscription(SafetyStatus, "safety/status", self._on_safety, LATCHED)
        self.create_subscription(Command, "commands", self._on_command, EVERY)
        self.every(PERIOD, self._update)
        self.every(_REPORT_PERIOD, self._report)
        self.every(_DIAGNOSTICS_PERIOD, self._diagnose)

    def last_words(self) -> None:
        self._driver.close()
        self._status.publish(ChairStatus(header=convert.header(self._now()), reason="The base driver ended."))

    def _now(self) -> float:
        return float(self.get_clock().now().nanoseconds / 1e9)

    def _on_velocity(self, message: TwistStamped | Twist, about: Mapping[str, int]) -> None:
        if isinstance(message, Twist):  # It has no stamp, but DDS knows when it was sent.
            twist, age = message, time.time() - about["source_timestamp"] / 1e9
        else:
            twist, age = message.twist, self._now() - convert.from_stamp(message.header.stamp)
        velocity = convert.from_twist(twist)
        if all(map(math.isfinite, velocity)):  # The driver refuses the rest, with a reason of its own.
            self._interlock.hear_command(about.get("publication_sequence_number"))
        self._apply_interlock()
        self._driver.command(velocity, age)

    def _on_safety(self, message: SafetyStatus) -> None:
        self._interlock.hear_status(armed=message.state == SafetyStatus.ARMED, now=time.monotonic())
        self._apply_interlock()

    def _velocity_publishers(self) -> Publishers:
        safety = {end.node for end in endpoints(self, self._safety.topic_name) if end.publishes}
        kind = f"geometry_msgs/msg/{self._velocities.msg_type.__name__}"
        ends = endpoints(self, self._velocities.topic_name)
        nodes = {end.node for end in ends if end.publishes and end.type == kind}
        return Publishers(nodes & safety, nodes - safety)

    def _apply_interlock(self) -> None:
        now = time.monotonic()
        self._driver.permit(self._interlock.permits(now), self._interlock.trouble(now))

    def _on_command(self, message: Command) -> None:
        if message.name == "lights":
            self._driver.toggle_lights()
        elif message.name == "horn":
            self._driver.sound_horn()

    def _update(self) -> None:
        self._apply_interlock()
        before, self._moved_at = self._moved_at, time.monotonic()
        self._pose = self._pose.advance(self._driver.update().velocity, self._moved_at - before)

    def _report(self) -> None:
        status, header = self._driver.status, convert.header(self._now())
        self._status.publish(
            ChairStatus(
                header=header,
                ready=status.ready,
                reason=status.reason,
                stop_button=status.stop_button,
                round_trip=status.round_trip,
                lights=status.lights,
                horn=status.horn,
                caution=self._caution,
            )
        )
        self._odometry.publish(convert.to_odometry(self._pose, status.velocity, header.stamp))
        if self._frames:
            self._frames.move(self._pose, header.stamp)

    def _diagnose(self) -> None:
        status = self._driver.status
        entry = DiagnosticStatus(
            level=DiagnosticStatus.OK if status.ready else DiagnosticStatus.ERROR,
            name=self.get_fully_qualified_name(),
            message=status.reason or "ready",
            hardware_id=self._port,
            values=[KeyValue(key="round_trip", value=f"{status.round_trip:.3f}")],
        )
        self._diagnostics.publish(DiagnosticArray(header=convert.header(self._now()), status=[entry]))
        if entry.message != self._logged:
            self._logged = entry.message
            self.get_logger().info(entry.message)


def main() -> None:
    spin(Base)
