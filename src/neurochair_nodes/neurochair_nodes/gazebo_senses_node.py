"""Gives Gazebo's true pose and contacts as the built-in simulator does, and the TF tree."""

from typing import Any

from builtin_interfaces.msg import Time
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Contacts

from neurochair.core.errors import UserError
from neurochair.sim import gazebo
from neurochair_nodes import convert
from neurochair_nodes.convert import BASE_FRAME, LIDAR_FRAME, to_transform
from neurochair_nodes.frames import Frames
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, ChairNode, spin
from neurochair_nodes.world_parameters import SensedWorld

_CONTACTS_PERIOD = 0.1


Parameters = SensedWorld


class GazeboSenses(ChairNode):
    def __init__(self) -> None:
        super().__init__("gazebo_senses")
        p = declare(self, Parameters)
        world = p.load_world()
        lidar, self._floor = world.chair.lidar, world.floor
        try:
            from ros_gz_interfaces import msg as gz
        except ModuleNotFoundError as error:
            raise UserError(f"The ROS 2 package {error.name} was not found. {gazebo.INSTALL}") from None
        self._touches = gazebo.Touches()
        self._touching: list[str] = []
        self._odometry: Odometry | None = None
        self._time, self._framed = 0.0, Time()

        self._truth = self.create_publisher(Odometry, "ground_truth", EVERY)
        self._contacts = self.create_publisher(Contacts, "contacts", EVERY)
        self._frames = Frames(self, localised=p.localised)
        self._frames.describe(to_transform(Time(), BASE_FRAME, LIDAR_FRAME, lidar.origin, lidar.height))
        self.poll(self.create_subscription(Odometry, "odom", self._on_odometry, ANY_NEWEST))
        self.create_subscription(Odometry, "gazebo/ground_truth", self._on_truth, ANY_NEWEST)
        self.create_subscription(gz.Contacts, "gazebo/contacts", self._on_contacts, ANY_NEWEST)
        self.every(_CONTACTS_PERIOD, self._report_contacts)

    def _on_odometry(self, message: Odometry) -> None:
        self._odometry = message

    def _on_truth(self, message: Odometry) -> None:
        self.catch_up()
        self._time = convert.from_stamp(message.header.stamp)
        if self._odometry is None:
            return  # Gazebo is still starting, and the pilot must not.
        self._truth.publish(message)
        (believed, velocity), stamp = convert.from_odometry(self._odometry), self._odometry.header.stamp
        ahead = believed.advance(velocity, self._time - convert.from_stamp(stamp))
        self._frames.locate(convert.from_odometry(message)[0], ahead)
        if stamp != self._framed:  # TF complains of a stamp that it has had before.
            self._frames.move(believed, stamp)
            self._framed = stamp

    def _on_contacts(self, message: Any) -> None:
        now = convert.from_stamp(message.header.stamp)
        # Gazebo names the sensor's own collision first.
        for contact in message.contacts:
            heights = (point.z - self._floor for point in contact.positions)
            self._touches.feel(now, contact.collision2.name, heights)
        if self._touches.names(now) != self._touching:
            self._time = now
            self._report_contacts()

    def _report_contacts(self) -> None:
        self._touching = self._touches.names(self._time)
        self._contacts.publish(Contacts(header=convert.header(self._time), names=self._touching))


def main() -> None:
    spin(GazeboSenses)
