"""Runs the scheme: predictions in; commands, a requested velocity and the driver's screen out."""

from array import array

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs import msg
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header

from neurochair.bags.messages import from_fused_scan
from neurochair.bags.run_metadata import describe_scheme
from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.core.settings import setting
from neurochair.pipeline.model_set import make_scheme
from neurochair.safety.limits import SafetySettings
from neurochair.schemes.base import Screen
from neurochair.schemes.fusion import HALTED, Decision, Fusion
from neurochair.sim.pacing import BacklogLimit
from neurochair_nodes import convert
from neurochair_nodes.parameters import ModelParameters, declare
from neurochair_nodes.run_metadata import MetadataPublisher
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, LATCHED, NEWEST, ChairNode, spin


class Parameters(ModelParameters):
    lockstep: bool = setting(False, "Whether a simulator obeys clock_limit, and so waits for each tick")
    wait_for_recorder: bool = setting(
        False, "Show the first screen, which starts the EEG, only once a recorder listens on ticks"
    )


class FusionNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("fusion")
        parameters = declare(self, Parameters)
        self._scheme = parameters.scheme
        config = parameters.load_config()
        scheme = make_scheme(parameters.scheme, config, parameters.models)
        self._fusion = Fusion(scheme)
        self._mount = config.get("safety", SafetySettings).mount
        self._scan: Scan | None = None
        self._pose = Pose()
        self._shown: Screen | None = None
        self._decided = 0
        self._recorded = parameters.wait_for_recorder

        MetadataPublisher(self).write("scheme", describe_scheme(parameters.scheme, config, parameters.models))
        self._ticks = self.create_publisher(msg.Tick, "ticks", EVERY)
        self._requests = self.create_publisher(TwistStamped, "cmd_vel_requested", NEWEST)
        self._commands = self.create_publisher(msg.Command, "commands", EVERY)
        self._screen = self.create_publisher(msg.Screen, "screen", LATCHED)
        self._backlog = BacklogLimit(config.get("safety", SafetySettings).timeout)
        self._limits = self.create_publisher(Header, "clock_limit", NEWEST) if parameters.lockstep else None
        self.poll_clock()
        self.poll(self.create_subscription(Odometry, "odom", self._on_odometry, ANY_NEWEST))
        self.create_subscription(msg.SafetyStatus, "safety/status", self._on_status, LATCHED)
        if scheme.scans:
            self.poll(self.create_subscription(LaserScan, "scan", self._on_scan, ANY_NEWEST))
            self.poll(self.create_subscription(LaserScan, "scan_fused", self._on_fused_scan, ANY_NEWEST))
        self._decoders = [
            self.create_subscription(msg.Prediction, f"predictions/{kind}", self._on_prediction, EVERY)
            for kind in self._fusion.kinds
        ]
        self.every(0.2, self._announce)

    def _announce(self) -> None:
        if self._shown or (self._recorded and not self._ticks.get_subscription_count()):
            return
        if all(self.count_publishers(decoder.topic_name) for decoder in self._decoders):
            self._show(HALTED, 0.0)

    def _on_odometry(self, message: Odometry) -> None:
        self._pose, _ = convert.from_odometry(message)

    def _on_scan(self, message: LaserScan) -> None:
        """Serves only where no safety node fuses the scans, as in the replay of an older bag."""
        if not self._scan or self._scan.unseen is None:
            self._scan = self._mount.place(convert.from_scan(message, Pose()))

    def _on_fused_scan(self, message: LaserScan) -> None:
        self._scan = from_fused_scan(message)

    def _on_status(self, message: msg.SafetyStatus) -> None:
        self._fusion.arm(message.state == message.ARMED)

    def _on_prediction(self, message: msg.Prediction) -> None:
        self.catch_up()
        if decision := self._fusion.push(convert.from_prediction(message), self._pose, self._scan):
            self._publish(decision)

    def _publish(self, decision: Decision) -> None:
        seen, action = decision.seen, decision.action
        now = self.get_clock().now().to_msg()
        self._requests.publish(convert.to_stamped_twist(action.velocity, now))
        if self._limits and (time := convert.from_stamp(now)):
            self._limits.publish(convert.header(self._backlog.after(seen.time, time), "fusion"))
        for name in action.commands:
            evidence = [convert.to_prediction(prediction) for prediction in seen.predictions.values()]
            header = convert.header(seen.time)
            self._commands.publish(
                msg.Command(header=header, scheme=self._scheme, name=name, evidence=evidence)
            )
        self._show(action.screen, seen.time)
        # Last, so that a bag that holds a tick also holds its commands.
        self._ticks.publish(to_tick(decision, self._decided))
        self._decided += 1

    def _show(self, screen: Screen, time: float) -> None:
        if screen != self._shown:
            self._shown = screen
            self._screen.publish(convert.to_screen(screen, time))


def to_tick(decision: Decision, number: int) -> msg.Tick:
    seen, velocity = decision.seen, decision.action.velocity
    tick = msg.Tick(
        header=convert.header(seen.time), number=number, arming=decision.arming, seed=decision.seed
    )
    tick.x, tick.y, tick.yaw, tick.linear, tick.angular = map(float, (*seen.pose, *velocity))
    if scan := seen.scan:
        tick.angle_min, tick.angle_increment = scan.angle_min, scan.angle_increment
        tick.range_min, tick.range_max, tick.ranges = scan.range_min, scan.range_max, array("f", scan.ranges)
        tick.unseen = [] if scan.unseen is None else scan.unseen.tolist()
        tick.remembered = [] if scan.remembered is None else scan.remembered.tolist()
    return tick


def main() -> None:
    spin(FusionNode)
