"""The true motion of a chair in Gazebo, from a graph that listens to `ground_truth`."""

from typing import NamedTuple

import psutil

from neurochair.core.geometry import Pose, Velocity, wrap
from neurochair_nodes.convert import from_odometry, from_stamp

# A chair that has braked rocks on its casters for a moment, by less than this.
AT_REST = 0.005, 0.01  # m, rad


class Truth(NamedTuple):
    time: float
    pose: Pose
    velocity: Velocity


def truth(graph, message=None):
    message = message or graph.newest("ground_truth")
    return Truth(from_stamp(message.header.stamp), *from_odometry(message))


def seconds_to_stop(graph, since):
    """Simulated time until the chair was last seen away from where it has come to rest."""
    track = [truth(graph, message) for message in graph.messages("ground_truth")]
    end = track[-1]
    assert end.time > since + 1

    def away(pose):
        return (
            pose.distance_to(end.pose.point) > AT_REST[0] or abs(wrap(pose.yaw - end.pose.yaw)) > AT_REST[1]
        )

    return max(step.time for step in track if away(step.pose)) - since


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
