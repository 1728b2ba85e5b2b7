"""Runs the scheme: predictions in; commands, a requested velocity and the driver's screen out."""

from typing import Literal

from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs import msg
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header

from neurochair.bags.building_notes import describe_building
from neurochair.bags.messages import from_fused_scan
from neurochair.bags.run_metadata import describe_scheme
from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.core.settings import setting
from neurochair.launching.building_files import BuildingFiles
from neurochair.pipeline.config import Config, section_class, section_names
from neurochair.pipeline.model_set import make_scheme
from neurochair.safety.limits import SafetySettings
from neurochair.schemes.base import NO_GUIDANCE, Screen
from neurochair.schemes.fusion import HALTED, Decision, Fusion
from neurochair.sim.pacing import BacklogLimit
from neurochair_nodes import convert
from neurochair_nodes.navigation_links import NavigationLinks
from neurochair_nodes.parameters import ModelParameters, declare
from neurochair_nodes.run_metadata import MetadataPublisher
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, LATCHED, NEWEST, ChairNode, spin


class Parameters(ModelParameters):
    lockstep: bool = setting(False, "Whether a simulator obeys clock_limit, and so waits for each tick")
    wait_for_recorder: bool = setting(
        False, "Show the first screen, which starts the EEG, only once a recorder listens on ticks"
    )
    map: str = setting("", "For destinations: a map's YAML file")
    places: str = setting("", "Its places file; MAP.places.yaml by default")
    keepout: str = setting("", "Its Nav2 keep-out mask; MAP.keepout.yaml by default")
    simulated_world: str = setting("", "In a simulation, the world whose map and places are the default")
    navigator: Literal["", "own", "nav2"] = setting("", "What drives there: own or nav2. Empty as in config")

    def load_config(self) -> Config:
        config, section = super().load_config(), f"schemes.{self.scheme}"
        if not self.navigator:
            return config
        if "navigator" not in section_class(section).model_fields:
            raise UserError(f"The {self.scheme} scheme has no navigator to choose. Leave out navigator:=.")
        sections = {name: config.values(name) for name in section_names()}
        sections[section]["navigator"] = self.navigator
        return Config(sections)


class FusionNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("fusion")
        parameters = declare(self, Parameters)
        self._scheme = parameters.scheme
        config = parameters.load_config()
        files = BuildingFiles(
            parameters.map, parameters.places, parameters.keepout, parameters.simulated_world
        )
        building = files.load(parameters.scheme)
        scheme = make_scheme(parameters.scheme, config, parameters.models, building)
        self._fusion = Fusion(scheme)
        self._mount = config.get("safety", SafetySettings).mount
        self._scan: Scan | None = None
        self._pose = Pose()
        self._shown: Screen | None = None
        self._decided = 0
        self._recorded = parameters.wait_for_recorder

        notes = MetadataPublisher(self)
        notes.write("scheme", describe_scheme(parameters.scheme, config, parameters.models))
        for note in describe_building(building) if building else ():
            notes.write(*note)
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
        nav2 = getattr(scheme.settings, "navigator", "") == "nav2"
        self._links = NavigationLinks(self, building, files.new_places_file, nav2=nav2) if building else None
        self.every(0.2, self._announce)

    def last_words(self) -> None:
        if self._links:
            self._links.stop()

    def _announce(self) -> None:
        if self._shown or (self._recorded and not self._ticks.get_subscription_count()):
            return
        if all(self.count_publishers(decoder.topic_name) for decoder in self._decoders):
            self._show(HALTED, 0.0)

    def _on_odometry(self, message: Odometry) -> None:
        self._pose, _ = convert.from_odometry(message)
        if self._links:
            self._links.frame.move(self._pose, message.header.frame_id)

    def _on_scan(self, message: LaserScan) -> None:
        """Serves only where no safety node fuses the scans, as in the replay of an older bag."""
        if not self._scan or self._scan.unseen is None:
            self._scan = self._mount.place(convert.from_scan(message, Pose()))

    def _on_fused_scan(self, message: LaserScan) -> None:
        self._scan = from_fused_scan(message)

    def _on_status(self, message: msg.SafetyStatus) -> None:
        self._fusion.arm(armed := message.state == message.ARMED)
        if self._links and not armed:
            self._links.stop()

    def _on_prediction(self, message: msg.Prediction) -> None:
        self.catch_up()
        guidance = self._links.guidance() if self._links else NO_GUIDANCE
        if decision := self._fusion.push(convert.from_prediction(message), self._pose, self._scan, guidance):
            self._publish(decision)

    def _publish(self, decision: Decision) -> None:
        seen, action = decision.seen, decision.action
        now = self.get_clock().now().to_msg()
        self._requests.publish(convert.to_stamped_twist(action.velocity, now))
        if self._limits and (time := convert.from_stamp(now)):
            self._limits.publish(convert.header(self._backlog.after(seen.time, time), "fusion"))
        if self._links:
            self._links.follow(decision)
        for name in action.commands:
            evidence = [convert.to_prediction(prediction) for prediction in seen.predictions.values()]
            header = convert.header(seen.time)
            self._commands.publish(
                msg.Command(header=header, scheme=self._scheme, name=name, evidence=evidence)
            )
        self._show(action.screen, seen.time)
        # Last, so that a bag that holds a tick also holds its commands.
        self._ticks.publish(convert.to_tick(decision, self._decided))
        self._decided += 1

    def _show(self, screen: Screen, time: float) -> None:
        if screen != self._shown:
            self._shown = screen
            self._screen.publish(convert.to_screen(screen, time))


def main() -> None:
    spin(FusionNode)
