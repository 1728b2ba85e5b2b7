"""Each fault, struck while the chair drives, must give neutral on the chip's pins within 500 ms."""

import math
import signal
import time
from contextlib import contextmanager

import pytest
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.resources import share
from neurochair_nodes import convert
from neurochair_nodes.runtime import EVERY
from support.chair import needs_emulator
from support.rig import Rig

pytestmark = needs_emulator

LIMIT = 0.5
SIMULATED_TIME = f"""
launch:
  - arg: {{name: port}}
  - node: {{pkg: neurochair_nodes, exec: base, name: base, param: [{{name: port, value: $(var port)}}]}}
  - include:
      file: "{share("launch", "bci.launch.yaml")}"
      arg:
        - {{name: models, value: $(var models)}}
        - {{name: base, value: "true"}}
        - {{name: use_sim_time, value: "true"}}
"""


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("rig"))
    yield rig
    rig.close()


# A fault is a context manager. It yields the function that strikes, and mends the damage on the way out.


def signal_to(node, number):
    return lambda rig: rig.signalled(node, number)


def setting(owner, name, value):
    @contextmanager
    def fault(rig):
        part = owner(rig)
        before = getattr(part, name)
        try:
            yield lambda: setattr(part, name, value)
        finally:
            setattr(part, name, before)

    return fault


def link(fault):
    return setting(lambda rig: rig.link, "fault", fault)


def device(name, fault):
    return setting(lambda rig: rig, name, fault)


@contextmanager
def chip_reset(rig):
    yield rig.pins.emulator.reset


def clock_step(seconds):
    @contextmanager
    def fault(rig):
        try:
            yield lambda: rig.step_clock(seconds)
        finally:
            rig.step_clock(0)

    return fault


def not_a_number(topic):
    return stray(topic, TwistStamped, lambda stamp: convert.to_stamped_twist(Velocity(math.nan), stamp))


def odometry(pose, lead=0):
    return stray("odom", Odometry, lambda stamp: convert.to_odometry(pose, STOP, stamp), lead)


def stray(topic, kind, message, lead=0):
    @contextmanager
    def fault(rig):
        publisher = rig.graph.node.create_publisher(kind, topic, EVERY)
        rig.graph.wait_for(publisher.get_subscription_count, "it was heard")
        # Matching is seen on this side a little before the other, and the subscriber is best effort.
        matched = time.monotonic()
        rig.graph.wait_for(
            lambda: rig.graph.heard["chair/status"][-1][0] > matched + 0.3, "both sides matched"
        )
        yield lambda: publisher.publish(message(convert.to_stamp(time.time() + lead)))
        rig.graph.node.destroy_publisher(publisher)

    return fault


def signal_to_launch(number):
    @contextmanager
    def fault(rig):
        yield lambda: rig.graph.process.send_signal(number)
        rig.graph.finish()

    return fault


# The fault, and words of safety's reason. None where the safety node, or the whole launch, is gone.
FAULTS = {
    "amplifier lost": (device("amplifier", "lost"), "No EEG"),
    "electrode railed": (device("amplifier", "railed"), "Bad EEG on C3"),
    "jaw clenched": (device("amplifier", "clenched"), "clenched"),
    "lidar lost": (device("lidar", "lost"), "No scans"),
    **{
        f"every beam {beam}": (device("lidar", beam), "No beam")
        for beam in (math.nan, math.inf, -math.inf, 0.0)
    },
    "scans from the future": (device("lidar", "ahead"), "future"),
    "scans from the past": (device("lidar", "behind"), "old"),
    "NaN in odometry": (odometry(Pose(math.nan)), "Odometry is not a number"),
    "odometry jumps": (odometry(Pose(-50)), "Odometry jumped"),
    "odometry from the future": (odometry(Pose(), lead=5), "future"),
    "NaN in a request": (not_a_number("cmd_vel_requested"), "not a number"),
    "NaN on cmd_vel": (not_a_number("cmd_vel"), "not a number"),
    "link cut": (link("cut"), "does not answer"),
    "link stalled": (link("stalled"), "does not answer"),
    "link corrupted": (link("corrupted"), "does not answer"),
    "link late": (link("late"), "does not answer"),
    "port unplugged and back": (link("unplugged"), "rfcomm0"),
    "chip reset": (chip_reset, "reset"),
    "acquisition frozen": (signal_to("acquisition", signal.SIGSTOP), "No EEG"),
    "decoder frozen": (signal_to("mi", signal.SIGSTOP), "mi decoder"),
    "clench detector frozen": (signal_to("clench", signal.SIGSTOP), "clench decoder"),
    "fusion frozen": (signal_to("fusion", signal.SIGSTOP), "fusion"),
    "safety frozen": (signal_to("safety", signal.SIGSTOP), None),
    "base frozen": (signal_to("base", signal.SIGSTOP), "base driver"),
    "acquisition killed": (signal_to("acquisition", signal.SIGKILL), "No EEG"),
    "decoder killed": (signal_to("mi", signal.SIGKILL), "mi decoder"),
    "fusion killed": (signal_to("fusion", signal.SIGKILL), "fusion"),
    "safety killed": (signal_to("safety", signal.SIGKILL), None),
    "SIGINT to safety": (signal_to("safety", signal.SIGINT), None),
    "SIGTERM to fusion": (signal_to("fusion", signal.SIGTERM), "fusion"),
    "base killed": (signal_to("base", signal.SIGKILL), None),
    "wall clock stepped forward": (clock_step(5), "clock"),
    "wall clock stepped back": (clock_step(-5), "clock"),
    "SIGINT to the launch": (signal_to_launch(signal.SIGINT), None),
    "SIGTERM to the launch": (signal_to_launch(signal.SIGTERM), None),
}


def strike(rig, fault, reason):
    graph = rig.graph
    with fault(rig) as begin:
        assert rig.pins.driving, graph.output
        struck = time.monotonic()
        begin()
        watch(rig, until=struck + LIMIT + 0.2)
        rig.pins.assert_neutral_within(LIMIT, struck)
        print(f"neutral after {1000 * (rig.pins.changes[-1][0] - struck):.0f} ms")
        if reason:
            assert reason in graph.wait_for_state("fault").reason
    if graph.process.poll() is None:
        assert_all_is_well_yet_nothing_moves(rig)
        rig.pins.assert_neutral_within(LIMIT, struck)


def watch(rig, until):
    """That nothing happens can only be seen by letting time pass."""
    time.sleep(max(0, until - time.monotonic()))
    assert not rig.pins.emulator.failure


def assert_all_is_well_yet_nothing_moves(rig):
    graph, mended = rig.graph, time.monotonic()

    def heard_since(topic):
        return graph.heard[topic] and graph.heard[topic][-1][0] > mended

    def all_is_well():
        topics = ("cmd_vel_requested", "safety/status", "chair/status")
        return all(map(heard_since, topics)) and graph.newest("chair/status").ready

    graph.wait_for(all_is_well, "all was well again")
    watch(rig, until=time.monotonic() + 0.5)
    assert graph.newest("safety/status").state != "armed"


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_gives_neutral_pins_until_the_chair_is_armed_again(rig, name):
    rig.drive()
    strike(rig, *FAULTS[name])


def test_halted_simulated_time_gives_neutral_pins(rig):
    (launch_file := rig.folder / "simulated.launch.yaml").write_text(SIMULATED_TIME)
    rig.drive(str(launch_file))
    strike(rig, device("clock", "halted"), None)
    assert rig.graph.newest("safety/status").state == "fault"
