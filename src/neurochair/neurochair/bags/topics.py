"""The recorded topics, with their types, QoS and clocks."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

from neurochair.decoders.base import Kind

KINDS: tuple[Kind, ...] = get_args(Kind)


class Topic(NamedTuple):
    type: str
    #: `whole` may lose no message; `latched` also reaches a late listener; `newest` goes stale anyway.
    delivery: Literal["whole", "latched", "newest"]
    #: Whose time its stamps tell. The chair's may be simulated.
    clock: Literal["eeg", "chair", "wall"]


#: Each effect comes before its causes. Read in this order, no moment holds an effect without them.
TOPICS = {
    "ticks": Topic("neurochair_msgs/msg/Tick", "whole", "eeg"),
    "screen": Topic("neurochair_msgs/msg/Screen", "latched", "eeg"),
    "commands": Topic("neurochair_msgs/msg/Command", "whole", "eeg"),
    **{f"predictions/{kind}": Topic("neurochair_msgs/msg/Prediction", "whole", "eeg") for kind in KINDS},
    "intake": Topic("neurochair_msgs/msg/Intake", "latched", "eeg"),
    "eeg": Topic("neurochair_msgs/msg/Eeg", "whole", "eeg"),
    "markers": Topic("neurochair_msgs/msg/Marker", "whole", "eeg"),
    "notes": Topic("neurochair_msgs/msg/Note", "latched", "wall"),
    "safety/status": Topic("neurochair_msgs/msg/SafetyStatus", "latched", "chair"),
    "contacts": Topic("neurochair_msgs/msg/Contacts", "whole", "chair"),
    "emergency_stop": Topic("std_msgs/msg/String", "newest", "wall"),
    "places": Topic("neurochair_msgs/msg/Places", "latched", "wall"),
    "add_place": Topic("std_msgs/msg/String", "newest", "wall"),
    "map_pose": Topic("geometry_msgs/msg/PoseStamped", "newest", "chair"),
    "initialpose": Topic("geometry_msgs/msg/PoseWithCovarianceStamped", "newest", "chair"),
    "goal_pose": Topic("geometry_msgs/msg/PoseStamped", "newest", "chair"),
    "cmd_vel_nav2": Topic("geometry_msgs/msg/Twist", "newest", "chair"),
    "cmd_vel_requested": Topic("geometry_msgs/msg/TwistStamped", "newest", "chair"),
    "cmd_vel": Topic("geometry_msgs/msg/TwistStamped", "newest", "chair"),
    "odom": Topic("nav_msgs/msg/Odometry", "newest", "chair"),
    "ground_truth": Topic("nav_msgs/msg/Odometry", "newest", "chair"),
    "scan_fused": Topic("sensor_msgs/msg/LaserScan", "newest", "chair"),
    "scan": Topic("sensor_msgs/msg/LaserScan", "newest", "chair"),
    "chair/status": Topic("neurochair_msgs/msg/ChairStatus", "newest", "chair"),
    "display/status": Topic("neurochair_msgs/msg/DisplayStatus", "newest", "wall"),
    "diagnostics": Topic("diagnostic_msgs/msg/DiagnosticArray", "newest", "wall"),
    "/tf": Topic("tf2_msgs/msg/TFMessage", "newest", "chair"),
    "/tf_static": Topic("tf2_msgs/msg/TFMessage", "latched", "chair"),
}
PREDICTIONS = tuple(name for name in TOPICS if name.startswith("predictions/"))


def best_scans(counts: Mapping[str, int]) -> str:
    """The topic that shows most of a bag's surroundings. Only a run behind the guard has fused scans."""
    return "scan_fused" if counts.get("scan_fused") else "scan"
