"""The motor controller that Gazebo lacks: it passes `cmd_vel` on, and brakes when that falls silent.

Odometry passes through here too, so that safety notices when this node or the bridge is lost. Its stamps are
this node's clock.
"""

import math

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty, Header

from neurochair.core.geometry import STOP
from neurochair.core.settings import Settings, setting
from neurochair_nodes import convert
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ANY_NEWEST, NEWEST, ChairNode, spin

_REPEAT = 0.1  # simulated seconds between repeats of a command, in case one was lost
_ODOMETRY_PERIOD = 0.03  # at most. The world must run so far past a time for this node to learn of it.


class Parameters(Settings):
    timeout: float = setting(
        0.25, "Silence on cmd_vel for this much simulated time brakes the chair", "s", 0.05, 1
    )
    stamped: bool = setting(True, "Whether cmd_vel is a TwistStamped, or a Twist")


class GazeboDrive(ChairNode):
    def __init__(self) -> None:
        super().__init__("gazebo_drive")
        p = declare(self, Parameters)
        self._timeout = p.timeout
        self._time, self._commanded = 0.0, -math.inf
        self._velocity = self._sent = STOP
        self._sent_at = -math.inf
        self._rendering = False

        self._wheels = self.create_publisher(Twist, "gazebo/cmd_vel", NEWEST)
        self._odometry = self.create_publisher(Odometry, "odom", NEWEST)
        self._limits = self.create_publisher(Header, "clock_limit", NEWEST)
        kind = TwistStamped if p.stamped else Twist
        self.poll(self.create_subscription(kind, "cmd_vel", self._on_command, ANY_NEWEST))
        self.poll(self.create_subscription(LaserScan, "scan", self._on_scan, ANY_NEWEST, raw=True))
        self.create_subscription(Odometry, "gazebo/odom", self._on_odometry, ANY_NEWEST)
        # The model cancels every command within a quarter of a second, unless it is repeated.
        self.create_subscription(Empty, "gazebo/cancelled", lambda _: self._send(), ANY_NEWEST)

    def last_words(self) -> None:
        self._wheels.publish(convert.to_twist(STOP))

    def _on_command(self, message: TwistStamped | Twist) -> None:
        velocity = convert.from_twist(message if isinstance(message, Twist) else message.twist)
        self._velocity = velocity if all(map(math.isfinite, velocity)) else STOP
        self._commanded = self._time

    def _on_scan(self, _message: bytes) -> None:
        self._rendering = True

    def _on_odometry(self, message: Odometry) -> None:
        # Commands are dated first, so one that waited while this node was frozen is as old as the freeze.
        self.catch_up()
        self._time = convert.from_stamp(message.header.stamp)
        if not 0 <= self._time - self._commanded < self._timeout:
            self._velocity = STOP
        if self._velocity != self._sent or not 0 <= self._time - self._sent_at < _REPEAT:
            self._send()
        # However busy the computer, the world waits at the moment when the command lapses.
        lapses = (self._time if self._velocity == STOP else self._commanded) + self._timeout
        self._limits.publish(convert.header(lapses + _ODOMETRY_PERIOD, "gazebo_drive"))
        # Gazebo can stall while its renderer starts. Safety must not arm before that is over.
        if self._rendering:
            self._odometry.publish(message)

    def _send(self) -> None:
        self._sent, self._sent_at = self._velocity, self._time
        self._wheels.publish(convert.to_twist(self._velocity))


def main() -> None:
    spin(GazeboDrive)
