"""What our bridge refuses. test_harmonic.py runs it."""

import os

import pytest

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.launching.plan import plan
from neurochair.sim.gazebo import RELAY
from neurochair_nodes.gazebo_bridge_node import read_routes

TEXT = share("config/gazebo/bridge.yaml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("subscriber_queue", "qos_profile", "entry 1.*unknown setting 'qos_profile'"),
        ("gz.msgs.LaserScan", "gz.msgs.PointCloudPacked", "cannot carry .* gz.msgs.PointCloudPacked"),
        ("ROS_TO_GZ", "BIDIRECTIONAL", "in the direction BIDIRECTIONAL"),
        ("  gz_topic_name: /odom\n", "", "entry 3.*gz_topic_name"),
        ("name: /ground_truth", "name: /odom", "no other entry has"),
        (TEXT, "topics: []", "not a bridge configuration"),
    ],
    ids=["key", "type", "direction", "missing", "twice", "no list"],
)
def test_the_bridge_refuses_what_it_does_not_know(tmp_path, old, new, cause):
    (file := tmp_path / "bridge.yaml").write_text(TEXT.replace(old, new, 1))
    with pytest.raises(UserError, match=cause):
        list(read_routes(file))


def test_the_launch_file_starts_our_bridge_when_it_is_named(tmp_path):
    environment = {"AMENT_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"], RELAY: "/a folder/gz_relay"}
    processes = plan(share("launch", "gazebo.launch.yaml"), {}, environment, tmp_path)
    (bridge,) = (process for process in processes if process.name == "bridge")
    assert bridge.command[0].endswith("neurochair_nodes/gazebo_bridge")
    assert bridge.required
