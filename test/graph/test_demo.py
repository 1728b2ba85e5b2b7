import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import SafetyStatus

from neurochair.launching.domains import demo_domain
from neurochair_nodes.runtime import NEWEST
from support.bags import check_run
from support.graph import Graph
from support.maps import two_rooms, write_map

BASE = "launch: [node: {pkg: neurochair_nodes, exec: base, param: [{name: port, value: absent}]}]"


def test_real_imagery_reaches_the_goal_through_separate_processes_and_replays(tmp_path, cli, real_imagery):
    options = ["--scheme", "tanaka", "--world", "grid", "--speed", 4, "--record", "bag", "--json"]
    with Graph(tmp_path, "demo", *real_imagery, *options) as graph:
        graph.wait_for_state(SafetyStatus.ARMED)
        nodes = ("pilot", "acquisition", "mi", "fusion", "safety", "simulator")
        assert len({graph.process_of(node).pid for node in nodes}) == len(nodes)
        assert [p.node_name for p in graph.node.get_publishers_info_by_topic("/cmd_vel")] == ["safety"]
        published = {topic for topic, _ in graph.node.get_publisher_names_and_types_by_node("pilot", "/")}
        assert published <= {"/rosout", "/parameter_events"}, "the pilot may speak only through LSL"
        assert graph.finish() == 0, graph.output

    result = json.loads(graph.stdout.splitlines()[-1])
    assert (result["success"], result["eeg"], result["collisions"]) == (1, "real", 0), graph.output
    assert (tmp_path / "neurochair-demo.png").read_bytes().startswith(b"\x89PNG")
    assert result.pop("simulator") == "built-in"  # A bag does not tell.
    check_run(cli, tmp_path / "bag", tmp_path, result)


def test_every_node_takes_a_maps_start_and_goal_and_the_bag_needs_no_map(tmp_path, cli, imagery_model):
    file = write_map(tmp_path, two_rooms(), origin=[-8, -4, 0], places="start: [-2, -2]")
    place = ["--world", file.name, "--start", "-6.5,-3,1.57", "--goal", "-6.5,-1.1"]
    options = ["--scheme", "tanaka", "--model", imagery_model, "--speed", 4, "--record", "bag", "--json"]
    with Graph(tmp_path, "demo", *place, *options) as graph:
        assert graph.finish() == 0, graph.output
    result = json.loads(graph.stdout.splitlines()[-1])
    assert result["success"] == 1
    assert 0.3 < result["path_m"] < 1
    file.unlink()
    check_run(cli, tmp_path / "bag", tmp_path, {"success": 1, "path_ratio": result["path_ratio"]})


@pytest.mark.parametrize(
    "end",
    [lambda process: os.killpg(process.pid, signal.SIGINT), lambda process: process.terminate()],
    ids=["ctrl-c", "sigterm"],
)
def test_a_signal_leaves_no_process_and_no_traceback(tmp_path, end, flicker_model):
    with Graph(tmp_path, "demo", "--model", flicker_model) as graph:
        graph.wait_for_state(SafetyStatus.ARMED)
        children = graph.children()
        end(graph.process)
        assert graph.finish() != 0

    assert not psutil.wait_procs(children, timeout=0)[1]
    assert "Traceback" not in graph.output


def test_a_run_that_safety_stopped_ends_with_the_reason(tmp_path, imagery_model):
    with Graph(tmp_path, "demo", "--scheme", "tanaka", "--model", imagery_model, "--json") as graph:
        graph.wait_for_state(SafetyStatus.ARMED)
        graph.process_of("acquisition").kill()
        graph.finish()

    assert "was stopped: No EEG" in graph.stdout
    assert json.loads(graph.stdout.splitlines()[-1])["success"] == 0


def test_a_chair_refuses_the_domain_of_a_running_demo(tmp_path):
    (tmp_path / "base.launch.yaml").write_text(BASE)
    terminal = dict(os.environ)
    with demo_domain() as domain:
        chair = subprocess.run(
            [sys.executable, "-m", "neurochair", "launch", tmp_path / "base.launch.yaml"],
            env=terminal | {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(tmp_path)},
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )
    assert chair.returncode == 2
    assert f"A demo is running in ROS domain {domain}" in chair.stderr


def test_a_demo_avoids_another_makers_robot(tmp_path):
    with Graph(tmp_path, "--help") as graph:
        graph.node.create_publisher(Odometry, "/robot/odom", NEWEST)
        with demo_domain(graph.domain) as domain:
            assert domain != graph.domain


def test_without_ros_demo_says_why_and_drives(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("NEUROCHAIR_NO_ROS", "its wheels are for x86-64 Linux")
    result = cli("demo", "--json", "--picture", tmp_path / "path.png")
    assert "its wheels are for x86-64 Linux" in result.err
    assert json.loads(result.out.splitlines()[-1])["success"] == 1
    assert (tmp_path / "path.png").exists()
