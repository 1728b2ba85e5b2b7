"""One graph with every mismatch in it, beside two chairs that must not hear each other."""

import json
import os
import subprocess
import sys
import tomllib
import uuid
from pathlib import Path

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import ChairStatus, Eeg, Prediction, SafetyStatus
from packaging.requirements import Requirement
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String

from neurochair.eeg.intent import Intent
from neurochair.eeg.live.lsl import Outlet
from neurochair.eeg.signal import Chunk
from neurochair.eeg.synthetic import SyntheticBrain
from neurochair.safety.clocks import NO_CLOCK
from neurochair_nodes import convert
from neurochair_nodes.runtime import ANY_EVERY, EVERY, LATCHED, NEWEST
from support.graph import Graph

PROJECT = Path(__file__).parents[2] / "pyproject.toml"
# The fewest nodes that show it. Chair a has a simulator; chair b has the firmware, and no clock.
LAUNCH = """
launch:
  - arg: {name: model}
  - group:
      - push_ros_namespace: {namespace: a}
      - set_remap: {from: /clock, to: clock}
      - node: {pkg: neurochair_nodes, exec: simulator}
      - node: {pkg: neurochair_nodes, exec: safety, param: [from: $(dirname)/réglages.yaml]}
      - node: {pkg: neurochair_nodes, exec: decoder, param: [{name: models, value: $(var model), type: str}]}
  - group:
      - push_ros_namespace: {namespace: b}
      - set_remap: {from: /clock, to: clock}
      - node: {pkg: neurochair_nodes, exec: safety, param: [from: $(dirname)/réglages.yaml]}
      - node: {pkg: neurochair_nodes, exec: emulator}
      - node:
          pkg: neurochair_nodes
          exec: base
          param: [{name: port, value: emulator}, {name: stamped, value: false}]
"""
PARAMETERS = """# Für beide
/**:
\tros__parameters:
\t\tuse_sim_time: true
\t\tmax_speed: 0,25
\t\tmax_turn_rate: 1
/b/safety:
\tros__parameters: {stamped: false}
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory, imagery_model):
    folder = tmp_path_factory.mktemp("chairs") / "Zoë's lab, 2"
    folder.mkdir()
    (folder / "two.launch.yaml").write_text(LAUNCH, encoding="utf-8")
    (folder / "réglages.yaml").write_text(PARAMETERS, encoding="latin-1", newline="\r\n")
    (model := folder / "modèle").write_bytes(imagery_model.read_bytes())
    with Graph(folder, "launch", folder / "two.launch.yaml", f"model:={model}") as graph:
        for topic in ("/a/safety/status", "/b/safety/status"):
            graph.listen(topic, SafetyStatus, LATCHED)
            graph.wait_for(lambda topic=topic: graph.newest(topic), f"{topic} was heard")
        graph.wait_for(lambda: graph.node.count_publishers("/a/predictions/mi"), "the decoder listened")
        yield graph


def neurochair(environment, *arguments):
    command = [sys.executable, "-m", "neurochair", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60, check=False)


def doctor(environment):
    done = neurochair(environment, "doctor", "--json")
    assert done.returncode == 0, done.stderr
    assert done.stdout.replace("\n", "").isprintable()
    return json.loads(done.stdout.splitlines()[-1])


def status(graph, chair):
    return graph.newest(f"/{chair}/safety/status")


def test_a_missing_clock_is_named_and_another_chairs_is_not_taken(graph):
    graph.wait_for(lambda: status(graph, "a").reason != NO_CLOCK, "chair a had a clock")
    assert status(graph, "b").reason == NO_CLOCK
    refusal = graph.call("/b/safety/arm")
    assert (refusal.success, refusal.message) == (False, NO_CLOCK)
    assert graph.node.count_publishers("/clock") == graph.node.count_subscribers("/clock") == 0


def test_a_stop_reaches_only_its_own_chair(graph):
    assert neurochair(graph.environment, "safety", "stop", "--namespace", "a").stdout == "emergency_stop\n"
    graph.wait_for(lambda: status(graph, "a").state == "emergency_stop", "chair a stopped")
    assert status(graph, "b").state == "disarmed"
    lost = neurochair(graph.environment, "safety", "status")
    assert lost.returncode == 2
    assert "only in /a, /b. Add --namespace" in lost.stderr


def test_a_best_effort_stop_button_is_heard(graph):
    button = graph.node.create_publisher(String, "/b/emergency_stop", ANY_EVERY)
    graph.wait_for(
        lambda: button.publish(String(data="\x1b[2J")) or status(graph, "b").state == "emergency_stop",
        "chair b stopped",
    )


def test_the_base_takes_a_twist_through_its_own_emulator(graph):
    graph.listen("/b/chair/status", ChairStatus)
    graph.wait_for(lambda: any(m.ready for m in graph.messages("/b/chair/status")), "the base was ready")
    (publisher,) = graph.node.get_publishers_info_by_topic("/b/cmd_vel")
    assert publisher.topic_type == "geometry_msgs/msg/Twist"


def test_a_decoder_hears_best_effort_eeg_and_is_reliable_again_afterwards(graph):
    def decoder_is(reliability):
        ends = graph.node.get_subscriptions_info_by_topic("/a/eeg")
        return [end.qos_profile.reliability for end in ends if end.node_name == "decoder"] == [reliability]

    graph.listen("/a/predictions/mi", Prediction)
    brain, sent = SyntheticBrain(1), 0
    for qos in (ANY_EVERY, EVERY):
        publisher = graph.node.create_publisher(Eeg, "/a/eeg", qos)
        graph.wait_for(lambda qos=qos: decoder_is(qos.reliability), "the decoder followed", 20)
        graph.heard["/a/predictions/mi"].clear()
        first = sent / brain.rate

        def predicted(publisher=publisher, first=first):
            nonlocal sent
            chunk = Chunk(brain.emit(Intent("left"), 10), brain.channels, brain.rate, sent / brain.rate, sent)
            publisher.publish(convert.to_eeg(chunk))
            sent += len(chunk)
            newest = graph.newest("/a/predictions/mi")
            return newest and convert.from_stamp(newest.header.stamp) > first

        graph.wait_for(predicted, "it predicted", 20)
        graph.node.destroy_publisher(publisher)


def test_doctor_finds_each_mismatch_and_safety_warns_of_its_own(graph):
    graph.node.create_publisher(LaserScan, "/scan", ANY_EVERY)
    graph.node.create_publisher(Twist, "/a/cmd_vel_requested", NEWEST)
    graph.node.create_publisher(Odometry, "/a/odom", ANY_EVERY)
    graph.listen("/a/odom", Odometry)
    graph.listen("/a/cmd_vel", Twist)
    graph.listen("/b/cmd_vel", TwistStamped)

    seen = doctor(graph.environment)
    fixes = {(problem["kind"], problem["subject"]): problem["fix"] for problem in seen["problems"]}
    assert seen["ros"]["available"], seen["ros"]["reason"]
    print(seen)
    assert "stamped:=false" in fixes["type", "/a/cmd_vel"]
    assert "stamped:=true" in fixes["type", "/b/cmd_vel"]
    assert "publish TwistStamped" in fixes["type", "/a/cmd_vel_requested"]
    assert "Subscribe best effort" in fixes["qos", "/a/odom"]
    assert "namespace:=NAME" in fixes["namespace", "/a/odom"]
    assert "-r /scan:=/b/scan" in fixes["namespace", "/b/scan"]
    assert "use_sim_time:=false" in fixes["clock", "/b/clock"]
    assert not {subject for _, subject in fixes} & {"/a/clock", "/a/scan", "/b/emergency_stop"}
    assert {"/a/safety", "/b/safety"} <= {*seen["ros"]["nodes"]}
    assert [chair["namespace"] for chair in seen["ros"]["chairs"]] == ["/a", "/b"]
    graph.wait_for(lambda: "Launch the chair with stamped:=false" in graph.output, "safety warned", 20)


def test_without_ros_doctor_lists_the_rest(tmp_path):
    name = f"amp\x9b2J-{uuid.uuid4()}"
    outlets = [Outlet(name, ["C3", "C4"], 250) for _ in range(2)]
    (tmp_path / "gz").write_text("#!/bin/sh\necho 8.9.0\n")
    (tmp_path / "gz").chmod(0o755)
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
    seen = doctor(os.environ | {"NEUROCHAIR_NO_ROS": "no compiler", "PATH": path})

    assert (seen["ros"]["available"], seen["ros"]["reason"]) == (False, "no compiler")
    assert seen["gazebo"]["versions"] == ["8.9.0"]
    listed = map(Requirement, tomllib.loads(PROJECT.read_text())["project"]["dependencies"])
    needed = {need.name for need in listed if not need.marker or need.marker.evaluate()}
    assert {library for library, version in seen["libraries"].items() if version} == needed
    streams = [(s["labels"], s["units"], s["rate"]) for s in seen["streams"] if s["name"] == name]
    assert streams == [(["C3", "C4"], ["microvolts"], 250)] * len(outlets)
    causes = [problem["cause"] for problem in seen["problems"] if problem["subject"] == name]
    assert {*causes} == {f"2 LSL streams are named '{name}'.", f"The LSL stream '{name}' sends nothing."}
