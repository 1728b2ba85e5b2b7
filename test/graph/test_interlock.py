"""What the base does about other publishers of `cmd_vel`, seen on the pins of the emulated chip."""

import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
import rclpy
from geometry_msgs.msg import TwistStamped
from neurochair_msgs.msg import ChairStatus

from neurochair.core.geometry import STOP, Velocity
from neurochair_nodes import convert
from neurochair_nodes.runtime import NEWEST
from support.chair import needs_emulator
from support.graph import Graph
from support.rig import Pins, Rig

pytestmark = needs_emulator

BACKWARDS = Velocity(-0.3)  # which the rig's driver never asks for
ALONE = """
launch:
  - node:
      pkg: neurochair_nodes
      exec: base
      param: [{name: port, value: chip}, {name: require_safety, value: %s}, {name: file, value: run.edf}]
"""


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("rig"))
    yield rig
    rig.close()


@contextmanager
def teleop(graph):
    """Gives a function that publishes a velocity for some seconds."""
    node = rclpy.create_node("teleop", context=graph.node.context)
    publisher = node.create_publisher(TwistStamped, "cmd_vel", NEWEST)

    def send(velocity, seconds):
        for _ in range(round(seconds / 0.02)):
            publisher.publish(convert.to_stamped_twist(velocity, convert.to_stamp(time.time())))
            time.sleep(0.02)

    try:
        graph.wait_for(publisher.get_subscription_count, "the base listened")
        yield send
    finally:
        node.destroy_node()


def tempt(send):
    """Zeros first, after which a base that trusted the sender would be ready."""
    send(STOP, 0.8)
    send(BACKWARDS, 0.5)


def test_a_foreign_command_stops_an_armed_chair_and_is_named(rig):
    rig.drive()
    with teleop(rig.graph) as send:
        rig.drive()  # A publisher that is silent does no harm.
        began = time.monotonic()
        send(BACKWARDS, 0.5)
        assert "/teleop" in rig.graph.wait_for_state("fault").reason
        tempt(send)
        assert "/teleop" in rig.graph.call("safety/arm").message
        rig.pins.assert_neutral_within(0.5, began)
    rig.drive()


@pytest.mark.parametrize("service", ["disarm", "emergency_stop"])
def test_nobody_moves_a_chair_that_safety_has_stopped(rig, service):
    rig.drive()
    with teleop(rig.graph) as send:
        began = time.monotonic()
        rig.graph.call(f"safety/{service}")
        tempt(send)
        rig.pins.assert_neutral_within(0.5, began)
    rig.graph.call("safety/release")


def test_nobody_takes_over_from_a_frozen_safety_node(rig):
    rig.drive()
    with teleop(rig.graph) as send, rig.signalled("safety", signal.SIGSTOP) as freeze:
        began = time.monotonic()
        freeze()
        tempt(send)
        tempt(send)
        rig.pins.assert_neutral_within(0.5, began)
        assert rig.graph.newest("chair/status").reason == "No status from the safety node."


def test_a_demo_keeps_out_of_the_chairs_domain(rig, imagery_model):
    rig.drive()
    options = ["--scheme", "tanaka", "--model", imagery_model]
    command = [sys.executable, "-m", "neurochair", "demo", *options]
    environment = rig.graph.environment | {"NEUROCHAIR_NETWORK": "1"}
    with subprocess.Popen(
        command, env=environment, cwd=rig.folder, stderr=subprocess.PIPE, text=True
    ) as demo:
        said = next(line for line in demo.stderr if "ROS domain" in line)
        demo.terminate()
    assert f"ROS domain {rig.graph.domain} has a chair" in said
    assert int(said.rpartition("export ROS_DOMAIN_ID=")[2]) != rig.graph.domain


@pytest.mark.parametrize("required", [False, True])
def test_a_base_alone_obeys_anyone_unless_it_requires_safety(tmp_path, required):
    (tmp_path / "base.launch.yaml").write_text(ALONE % str(required).lower())
    pins = Pins(tmp_path)
    try:
        with Graph(tmp_path, "launch", "base.launch.yaml") as graph, teleop(graph) as send:
            graph.listen("chair/status", ChairStatus)
            status = graph.wait_for(lambda: graph.newest("chair/status"), "the base reported")
            assert "from the file run.edf" in status.caution
            assert "bundled guess" in status.caution
            if required:
                graph.wait_for(lambda: graph.newest("chair/status").round_trip, "the chip answered")
                tempt(send)
                assert len(pins.changes) == 1
                assert graph.newest("chair/status").reason == "No status from the safety node."
            else:
                graph.wait_for(lambda: tempt(send) or pins.driving, "the chair moved")
    finally:
        pins.emulator.close()
