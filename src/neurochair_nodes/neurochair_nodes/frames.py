"""TF and the robot description, so that RViz and slam_toolbox can be used with a chair."""

import math
from xml.etree import ElementTree as ET

from builtin_interfaces.msg import Time
from geometry_msgs.msg import TransformStamped
from rclpy.node import Node
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from neurochair.core.geometry import Pose
from neurochair.core.resources import share
from neurochair.core.scan import Mount
from neurochair_nodes.convert import BASE_FRAME, LIDAR_FRAME, MAP_FRAME, ODOM_FRAME, to_transform
from neurochair_nodes.runtime import EVERY, LATCHED


class Frames:
    """On `tf` in the node's namespace, apart from any other chair's.

    `lidar` is the pose of that frame, if it is to be published too. With `localised`, so is `map`.
    """

    def __init__(self, node: Node, lidar: Pose | None = None, *, localised: bool = True) -> None:
        self._node = node
        self._frames = node.create_publisher(TFMessage, "tf", EVERY)
        self._lidar, self._localised = lidar, localised
        self._origin = self._odometry = Pose()

    def describe(self, *mounts: TransformStamped) -> None:
        """Publish the URDF, its wheels, which no encoder turns, and the scanners' `mounts`."""
        urdf = share("worlds", "wheelchair", "wheelchair.urdf").read_text(encoding="utf-8")
        self._node.create_publisher(String, "robot_description", LATCHED).publish(String(data=urdf))
        wheels = []
        for side in ("left", "right"):
            (origin,) = ET.fromstring(urdf).findall(f"joint[@name='{side}_wheel_joint']/origin")
            x, y, z = map(float, origin.attrib["xyz"].split())
            wheels.append(to_transform(Time(), BASE_FRAME, f"{side}_wheel", Pose(x, y), z))
        fixed = self._node.create_publisher(TFMessage, "tf_static", LATCHED)
        fixed.publish(TFMessage(transforms=[*wheels, *mounts]))

    def locate(self, truth: Pose, odometry: Pose | None = None) -> None:
        """As a localiser would, place `odom` so that `base_link` lands on the true pose."""
        self._origin = truth.compose(Pose().seen_from(odometry or self._odometry))

    def move(self, odometry: Pose, stamp: Time) -> None:
        self._odometry = odometry
        chain = [to_transform(stamp, MAP_FRAME, ODOM_FRAME, self._origin)] if self._localised else []
        chain.append(to_transform(stamp, ODOM_FRAME, BASE_FRAME, odometry))
        if self._lidar:
            chain.append(to_transform(stamp, BASE_FRAME, LIDAR_FRAME, self._lidar))
        self._frames.publish(TFMessage(transforms=chain))


def mount_transform(stamp: Time, base: str, frame: str, mount: Mount, height: float) -> TransformStamped:
    message = to_transform(stamp, base, frame, mount.pose, height)
    if mount.upside_down:  # a roll of half a turn, and then the yaw
        turn, half = message.transform.rotation, mount.pose.yaw / 2
        turn.x, turn.y, turn.z, turn.w = math.cos(half), math.sin(half), 0.0, 0.0
    return message
