"""Run as a module, it exits 1 if this ROS domain has a robot: one that gives odometry, or a chair's status.

A node that only listens, such as RViz, is none.
"""

import os
import sys
import time

import rclpy
from rclpy.node import Node

from neurochair_nodes.transport import init_ros

_LOOK = 1.0  # seconds; nodes answer a newcomer's greeting at once
_SIGNS = {"nav_msgs/msg/Odometry", "neurochair_msgs/msg/ChairStatus"}


def _finds_robot(node: Node) -> bool:
    deadline = time.monotonic() + _LOOK
    while time.monotonic() < deadline:
        time.sleep(0.1)
        topics = node.get_topic_names_and_types()
        if any(_SIGNS & {*kinds} and node.count_publishers(topic) for topic, kinds in topics):
            return True
    return False


if __name__ == "__main__":
    init_ros()
    try:
        sys.exit(_finds_robot(Node(f"_probe_{os.getpid()}", start_parameter_services=False)))
    finally:
        rclpy.shutdown()
