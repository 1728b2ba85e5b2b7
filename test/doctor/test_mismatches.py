import sys

import psutil
import pytest

from neurochair.launching.doctor.graph import CLOCK, Endpoint, examine
from neurochair.launching.doctor.probes import Answer, ask

TWIST, STAMPED, SCAN = (
    "geometry_msgs/msg/Twist",
    "geometry_msgs/msg/TwistStamped",
    "sensor_msgs/msg/LaserScan",
)


def source(node, topic, kind=SCAN, **qos):
    return Endpoint(node, topic, kind, publishes=True, **qos)


def sink(node, topic, kind=SCAN, **qos):
    return Endpoint(node, topic, kind, publishes=False, **qos)


@pytest.mark.parametrize(
    ("graph", "kind", "fix"),
    [
        ([source("/lidar", "/scan", reliable=False), sink("/map", "/scan")], "qos", "Subscribe best effort"),
        ([source("/lidar", "/scan"), sink("/map", "/scan", latched=True)], "qos", "volatile"),
        (
            [source("/a/safety", "/a/cmd_vel", STAMPED), sink("/b", "/a/cmd_vel", TWIST)],
            "type",
            "stamped:=false",
        ),
        ([source("/safety", "/cmd_vel", TWIST), sink("/b", "/cmd_vel", STAMPED)], "type", "stamped:=true"),
        ([source("/keys", "/cmd_vel", TWIST), sink("/b", "/cmd_vel", STAMPED)], "type", "stop /keys"),
        ([source("/safety", "/cmd_vel", TWIST)] * 2, "namespace", "its own namespace:=NAME"),
        ([source("/lidar", "/scan"), sink("/a/safety", "/a/scan")], "namespace", "-r /scan:=/a/scan"),
        ([source("/lidar", "/b/scan"), sink("/b/s", "/b/scan"), sink("/a/s", "/a/scan")], "missing", "lidar"),
        ([sink("/safety", "/clock", CLOCK)], "clock", "use_sim_time:=false"),
        ([source("/gz", "/paused", CLOCK), sink("/safety", "/paused", CLOCK)], "clock", "Unpause"),
    ],
)
def test_each_mismatch_is_one_problem_with_its_fix(graph, kind, fix):
    (problem,) = examine(graph, ["/paused"])
    assert problem.kind == kind
    assert fix in problem.fix


def test_what_works_is_no_problem():
    graph = [
        *(source("/lidar", "/scan", latched=True), sink("/safety", "/scan", reliable=False)),
        *(
            source("/button", "/stop", reliable=False),
            sink("/s", "/stop"),
            sink("/s", "/stop", reliable=False),
        ),
        *(source("/gz", "/clock", CLOCK), sink("/safety", "/clock", CLOCK)),
        *(source("/a", "/diagnostics"), source("/b", "/diagnostics"), sink("/safety", "/emergency_stop")),
    ]
    assert examine(graph) == []


def test_a_probe_that_hangs_or_fails_is_named_and_left_dead():
    before = psutil.Process().children()
    assert ask({"hangs": ["sleep", "60"]}, 0.1) == {"hangs": Answer(failure="no answer within 0.1 s")}
    assert psutil.Process().children() == before
    commands = {"well": ["echo", "hi"], "fails": [sys.executable, "-c", "exit('no')"], "absent": ["/absent"]}
    assert ask(commands, 60) == {
        "well": Answer("hi"),
        "fails": Answer(failure="no"),
        "absent": Answer(failure="No such file or directory"),
    }
