"""Gives Gazebo's true pose and contacts as the built-in simulator does, and completes the TF tree."""

import logging
import time
from typing import Any

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Contacts
from tf2_msgs.msg import TFMessage

from neurochair.errors import UserError
from neurochair.geometry import Pose
from neurochair.settings import Settings, setting
from neurochair.sim import gazebo
from neurochair.sim.world import load_world
from neurochair_nodes import convert
from neurochair_nodes.convert import BASE_FRAME, LIDAR_FRAME, MAP_FRAME, ODOM_FRAME, to_transform
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, LATCHED, ChairNode, spin

logger = logging.getLogger(__name__)

_CONTACTS_PERIOD = 0.1
_PACE_PERIOD = 3.0
_SLOW = 0.5  # times real time. Below 0.4 the pilot's ticks of 0.1 s miss safety's 0.25 s.


class Parameters(Settings):
    world: str = setting("grid", "A bundled world, or an SDF file")


class GazeboSenses(ChairNode):
    def __init__(self) -> None:
        super().__init__("gazebo_senses")
        lidar = load_world(declare(self, Parameters).world).chair.lidar
        try:
            from ros_gz_interfaces import msg as gz  # type: ignore[import-not-found, unused-ignore]
        except ModuleNotFoundError as error:
            raise UserError(f"The ROS 2 package {error.name} was not found. {gazebo.INSTALL}") from None
        self._touches = gazebo.Touches()
        self._touching: list[str] = []
        self._odometry: Odometry | None = None
        self._time = 0.0
        self._paced: tuple[float, float] | None = None
        self._warned = False

        self._truth = self.create_publisher(Odometry, "ground_truth", EVERY)
        self._contacts = self.create_publisher(Contacts, "contacts", EVERY)
        self._frames = self.create_publisher(TFMessage, "/tf", EVERY)
        mount = to_transform(Time(), BASE_FRAME, LIDAR_FRAME, lidar.origin, lidar.height)
        self.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=[mount]))
        self.create_subscription(Odometry, "odom", self._on_odometry, ANY_NEWEST)
        self.create_subscription(Odometry, "gazebo/ground_truth", self._on_truth, ANY_NEWEST)
        self.create_subscription(gz.Contacts, "gazebo/contacts", self._on_contacts, ANY_NEWEST)
        self.every(_CONTACTS_PERIOD, self._report_contacts)
        self.every(_PACE_PERIOD, self._check_pace)

    def _on_odometry(self, message: Odometry) -> None:
        self._odometry = message

    def _on_truth(self, message: Odometry) -> None:
        self._time = convert.from_stamp(message.header.stamp)
        if self._odometry is None:
            return  # Gazebo is still starting, and the pilot must not.
        self._truth.publish(message)
        # As a localiser would, place `odom` so that `base_link` lands on the true pose.
        believed, velocity = convert.from_odometry(self._odometry)
        believed = believed.advance(velocity, self._time - convert.from_stamp(self._odometry.header.stamp))
        origin = convert.from_odometry(message)[0].compose(Pose().seen_from(believed))
        correction = to_transform(message.header.stamp, MAP_FRAME, ODOM_FRAME, origin)
        self._frames.publish(TFMessage(transforms=[correction]))

    def _on_contacts(self, message: Any) -> None:
        now = convert.from_stamp(message.header.stamp)
        # Gazebo names the sensor's own collision first.
        for contact in message.contacts:
            self._touches.feel(now, contact.collision2.name, (point.z for point in contact.positions))
        if self._touches.names(now) != self._touching:
            self._time = now
            self._report_contacts()

    def _report_contacts(self) -> None:
        self._touching = self._touches.names(self._time)
        self._contacts.publish(Contacts(header=convert.header(self._time), names=self._touching))

    def _check_pace(self) -> None:
        if self._odometry is None or self._warned:
            return
        before, self._paced = self._paced, (time.monotonic(), self._time)
        if before and 0 < (pace := (self._paced[1] - before[1]) / (self._paced[0] - before[0])) < _SLOW:
            self._warned = True
            logger.warning(
                "Gazebo runs at %.2f times real time, and safety may take that for lost input. "
                "Try headless:=true, or `safety: {timeout: 1}` in a config file.",
                pace,
            )


def main() -> None:
    spin(GazeboSenses)
