import time

import pytest
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import SafetyStatus

from neurochair.core.geometry import STOP
from neurochair_nodes.convert import from_odometry, from_stamp
from support.graph import Graph

REASONS = {"pilot": "No EEG", "acquisition": "No EEG", "mi": "mi decoder", "fusion": "fusion", "safety": None}


@pytest.mark.parametrize("node", REASONS)
def test_killing_a_node_stops_the_chair_within_half_a_second(tmp_path, imagery_model, node):
    with Graph(tmp_path, "launch", "sim", f"models:={imagery_model}") as graph:
        graph.listen("odom", Odometry)
        graph.wait_for(lambda: graph.newest("odom"), "odometry came")
        graph.wait_for_state(SafetyStatus.ARMED)
        victim = graph.process_of(node)
        graph.wait_for(lambda: from_odometry(graph.newest("odom"))[1].linear > 0.29, "it drove at full speed")
        victim.kill()
        killed = time.monotonic()

        graph.wait_for(lambda: graph.heard["odom"][-1][0] > killed + 1.5, "odometry went on")
        moving = [heard for heard, message in graph.heard["odom"] if from_odometry(message)[1] != STOP]
        assert moving[-1] - killed < 0.5
        if REASONS[node]:
            assert REASONS[node] in graph.wait_for_state(SafetyStatus.FAULT).reason
            assert not graph.call("safety/arm").success


def assert_on_loopback_without_shared_memory(graph):
    """A node that is killed or stalls could leave shared memory locked."""
    for node in map(graph.process_of, ("mi", "fusion", "safety", "simulator")):
        assert {socket.laddr.ip for socket in node.net_connections("udp")} == {"127.0.0.1"}
        assert [region.path for region in node.memory_maps() if "fastrtps_port" in region.path] == []


def test_a_stalled_node_slows_the_world_and_a_hung_one_stops_the_chair(tmp_path, imagery_model):
    def simulated():
        return from_stamp(graph.newest("odom").header.stamp)

    with Graph(tmp_path, "launch", "sim", f"models:={imagery_model}") as graph:
        graph.listen("odom", Odometry)
        graph.wait_for(lambda: graph.newest("odom"), "odometry came")
        graph.wait_for_state(SafetyStatus.ARMED)
        assert_on_loopback_without_shared_memory(graph)
        for node in map(graph.process_of, ("pilot", "acquisition", "mi", "fusion", "safety")):
            node.suspend()
            began, stalled = simulated(), time.monotonic()
            graph.wait_for(lambda at=stalled: graph.heard["odom"][-1][0] > at + 1, "a second had passed")
            assert simulated() - began < 0.5
            node.resume()
            graph.wait_for(lambda at=began: simulated() > at + 0.6, "the world went on")
        assert SafetyStatus.FAULT not in {status.state for status in graph.messages("safety/status")}

        decoder = graph.process_of("mi")
        graph.wait_for(lambda: from_odometry(graph.newest("odom"))[1].linear > 0.29, "it drove at full speed")
        decoder.suspend()
        hung = simulated()
        assert "mi decoder" in graph.wait_for_state(SafetyStatus.FAULT).reason
        graph.wait_for(lambda: simulated() > hung + 1, "the world went on")
        moving = [message for message in graph.messages("odom") if from_odometry(message)[1] != STOP]
        assert from_stamp(moving[-1].header.stamp) - hung < 0.5
        assert "sends nothing" not in graph.output
