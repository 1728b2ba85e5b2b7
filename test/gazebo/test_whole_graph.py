"""From the pilot's EEG to the wheels, in real Gazebo Harmonic."""

import json
import time

import pytest
from nav_msgs.msg import OccupancyGrid, Odometry
from neurochair_msgs.msg import SafetyStatus

from neurochair_nodes.runtime import LATCHED
from support.bags import check_run
from support.gazebo import seconds_to_stop, truth
from support.graph import Graph
from support.maps import small_flat

pytestmark = [pytest.mark.gazebo, pytest.mark.usefixtures("loopback_only")]


def test_the_demo_arrives_and_its_bag_replays(tmp_path, imagery_model, cli):
    options = "--simulator", "gazebo", "--headless", "--model", imagery_model, "--speed", 2
    with Graph(tmp_path, "demo", *options, "--record", "bag", "--json") as graph:
        assert graph.finish(900) == 0, graph.output
    result = json.loads(graph.stdout.splitlines()[-1])
    assert (result["success"], result["collisions"]) == (1, 0)
    assert result["simulator"].startswith("gazebo 8.")
    assert cli("replay", tmp_path / "bag").status == 0


def test_destinations_finds_itself_on_the_map_and_arrives(tmp_path, flicker_model, cli):
    options = "--simulator", "gazebo", "--headless", "--model", flicker_model, "--speed", 4
    trip = "--scheme", "destinations", "--pilot", "human", "--world", small_flat(tmp_path)
    with Graph(tmp_path, "demo", *options, *trip, "--record", "bag", "--json") as graph:
        graph.listen("/map", OccupancyGrid, LATCHED)
        assert graph.finish(900) == 0, graph.output
    result = json.loads(graph.stdout.splitlines()[-1])
    assert (result["success"], result["collisions"]) == (1, 0), graph.output
    assert graph.newest("/map").info.width == 160
    ticks = check_run(cli, tmp_path / "bag", tmp_path)["/ticks"]
    assert not any(tick.guidance.pose for tick in ticks), "TF must not give fusion the true pose"


@pytest.mark.parametrize(
    ("stalled", "killed"),
    [(("safety", "gazebo_drive", "bridge", "gazebo", "pilot"), "safety"), ((), "fusion")],
)
def test_a_stalled_node_is_waited_for_and_a_killed_one_stops_the_chair(
    tmp_path, imagery_model, stalled, killed
):
    with Graph(tmp_path, "launch", "gazebo", f"models:={imagery_model}", "headless:=true") as graph:
        graph.listen("ground_truth", Odometry)

        def run_for(seconds):
            end = truth(graph).time + seconds
            graph.wait_for(lambda: truth(graph).time > end, "the world went on")

        graph.wait_for(lambda: graph.newest("ground_truth"), "the world ran", 180)
        graph.wait_for_state(SafetyStatus.ARMED)
        for node in map(graph.process_of, stalled):
            node.suspend()
            time.sleep(0.7)  # the stall itself
            node.resume()
            run_for(0.5)
        victim = graph.process_of(killed)
        graph.wait_for(lambda: truth(graph).velocity.linear > 0.29, "it drove at full speed", 180)
        assert SafetyStatus.FAULT not in {status.state for status in graph.messages("safety/status")}

        victim.kill()
        lost = truth(graph).time
        run_for(1.5)
        assert seconds_to_stop(graph, lost) < 0.5
