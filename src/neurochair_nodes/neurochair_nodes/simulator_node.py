"""The built-in simulator, with the topics that Gazebo's bridge has."""

import time

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Contacts
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan

from neurochair.core.scan import Mount
from neurochair.core.settings import setting
from neurochair.pipeline.config import Config
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.simulator import Simulator
from neurochair_nodes import convert
from neurochair_nodes.frames import Frames, mount_transform
from neurochair_nodes.lockstep import pacer_for
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, NEWEST, ChairNode, spin
from neurochair_nodes.world_parameters import SensedWorld

_PERIOD = 0.025
_SCAN_PERIOD = 0.1
_LONGEST_STEP = 0.2  # of simulated time; a longer stall slows the world down instead


class Parameters(SensedWorld):
    speed: float = setting(1.0, "How fast the world runs", "times real time", 0.1, 10)
    config: str = setting("", "A YAML file of settings, whose `simulator` section adds disturbances")
    seed: int = setting(0, "Draws the disturbances", low=0, high=2**31)
    timeout: float = setting(
        0.25, "Silence on cmd_vel for this much simulated time brakes the chair", "s", 0.05, 1
    )
    stamped: bool = setting(True, "Whether cmd_vel is a TwistStamped, or a Twist")


class SimulatorNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("simulator")
        parameters = declare(self, Parameters)
        self._speed, self._world = parameters.speed, parameters.load_world()
        disturbances = Config.load(parameters.config).get("simulator", Disturbances)
        self._chair = Simulator(self._world, parameters.timeout, disturbances, parameters.seed)
        self._pacer, self._stepped, self._scan_due = pacer_for(self), time.monotonic(), 0.0
        self._touching: tuple[str, ...] = ()

        self._time = self.create_publisher(Clock, "/clock", NEWEST)
        self._odometry = self.create_publisher(Odometry, "odom", NEWEST)
        self._truth = self.create_publisher(Odometry, "ground_truth", NEWEST)
        self._scans = self.create_publisher(LaserScan, "scan", EVERY)
        self._contacts = self.create_publisher(Contacts, "contacts", EVERY)
        self._frames = Frames(self, localised=parameters.localised)
        lidar = self._world.chair.lidar
        mounts = {driver.frame: driver.mount for driver in self._chair.lidars}
        self._frames.describe(
            *(
                mount_transform(Time(), convert.BASE_FRAME, frame, mount, lidar.height)
                for frame, mount in (mounts or {convert.LIDAR_FRAME: Mount(lidar.origin)}).items()
            )
        )
        commands = self.create_subscription(
            TwistStamped if parameters.stamped else Twist, "cmd_vel", self._on_command, ANY_NEWEST
        )
        self.poll(commands)
        self.every(_PERIOD, self._step)

    def _on_command(self, message: TwistStamped | Twist) -> None:
        self._chair.command(convert.from_twist(message if isinstance(message, Twist) else message.twist))

    def _step(self) -> None:
        self.catch_up()
        before, self._stepped = self._stepped, time.monotonic()
        chair = self._chair
        allowed = max(self._pacer.limit(chair.time, self._stepped) - chair.time, 0.0)
        chair.step(min((self._stepped - before) * self._speed, _LONGEST_STEP, allowed))
        stamp = convert.to_stamp(chair.time)
        self._time.publish(Clock(clock=stamp))
        self._odometry.publish(convert.to_odometry(odometry := chair.odometry, chair.velocity, stamp))
        self._frames.locate(chair.pose, odometry)
        self._frames.move(odometry, stamp)
        if self._truth.get_subscription_count():
            self._truth.publish(convert.to_odometry(chair.pose, chair.velocity, stamp, convert.MAP_FRAME))
        if due := chair.time >= self._scan_due:
            self._scan_due = max(self._scan_due + _SCAN_PERIOD, chair.time)
        if due or chair.contacts != self._touching:
            self._report_contacts()
        if (due or chair.lidars) and self._scans.get_subscription_count():
            for scan, _, taken in chair.scans():
                self._scans.publish(convert.to_scan(scan, taken))

    def _report_contacts(self) -> None:
        self._touching = self._chair.contacts
        self._contacts.publish(Contacts(header=convert.header(self._chair.time), names=list(self._touching)))


def main() -> None:
    spin(SimulatorNode)
