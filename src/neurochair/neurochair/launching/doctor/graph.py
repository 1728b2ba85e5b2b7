"""Type, QoS, clock and namespace mismatches in a ROS 2 graph. With each, a subscriber just hears nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

CLOCK = "rosgraph_msgs/msg/Clock"

_TWIST, _STAMPED = "geometry_msgs/msg/Twist", "geometry_msgs/msg/TwistStamped"
# The topics that a chair cannot do without, and what must be their only source.
_SOURCES = {
    "eeg": "acquisition",
    "scan": "the lidar's driver",
    "odom": "the base driver or a simulator",
    "cmd_vel_requested": "fusion",
    "cmd_vel": "the safety node",
}


@dataclass(frozen=True)
class Problem:
    kind: str
    subject: str
    cause: str
    fix: str


@dataclass(frozen=True)
class Endpoint:
    """A publisher or a subscriber. Names are absolute."""

    node: str
    topic: str
    type: str
    publishes: bool
    reliable: bool = True
    latched: bool = False

    @property
    def name(self) -> str:
        return self.topic.rpartition("/")[2]


def examine(graph: Sequence[Endpoint], halted_clocks: Collection[str] = ()) -> list[Problem]:
    topics = defaultdict(list)
    for end in graph:
        topics[end.topic].append(end)
    unheard = [ends[0] for ends in topics.values() if all(end.publishes for end in ends)]
    problems: list[Problem] = []
    for topic, ends in topics.items():
        problems += mismatches(ends)
        if ends[0].type == CLOCK:
            problems += _clock(ends, topic in halted_clocks, unheard)
        elif ends[0].name in _SOURCES:
            problems += _absence(ends, unheard)
    return list(dict.fromkeys(problems))


def mismatches(ends: Sequence[Endpoint]) -> Iterator[Problem]:
    """What is wrong among the publishers and subscribers of one topic."""
    publishers = [end for end in ends if end.publishes]
    subscriptions = defaultdict(list)
    for end in ends:
        if not end.publishes:
            subscriptions[end.node].append(end)
    for source, sinks in product(publishers, subscriptions.values()):
        problems = [problem for sink in sinks if (problem := _mismatch(source, sink))]
        if len(problems) == len(sinks):  # A node may subscribe twice, so as to hear every kind.
            yield problems[0]
    # Several scanners may share their topic.
    if len(publishers) > 1 and (ends[0].name in _SOURCES.keys() - {"scan"} or ends[0].type == CLOCK):
        names = ", ".join(sorted(end.node for end in publishers))
        only = _SOURCES.get(ends[0].name, "one simulator")
        cause = f"{ends[0].topic} has {len(publishers)} publishers: {names}."
        fix = f"Only {only} may publish it. Stop the others, or give each chair its own namespace:=NAME."
        yield Problem("namespace", ends[0].topic, cause, fix)


def _mismatch(source: Endpoint, sink: Endpoint) -> Problem | None:
    if source.type != sink.type:
        kind, how, fix = "type", f"as {source.type}", _type_fix(source, sink)
        wanted = sink.type
    elif sink.reliable and not source.reliable:
        kind, how, fix = "qos", "best effort", "Subscribe best effort, or publish reliably."
        wanted = "it reliable"
    elif sink.latched and not source.latched:
        kind, how, fix = "qos", "volatile", "Subscribe with volatile durability."
        wanted = "it transient local"
    else:
        return None
    cause = f"{source.node} publishes {source.topic} {how}, but {sink.node} wants {wanted} and hears nothing."
    return Problem(kind, source.topic, cause, fix)


def _type_fix(source: Endpoint, sink: Endpoint) -> str:
    if {source.type, sink.type} != {_TWIST, _STAMPED}:
        return "Remap one of them to another topic."
    if source.name == "cmd_vel" and source.node.endswith("/safety"):
        return f"Launch the chair with stamped:={str(sink.type == _STAMPED).lower()}."
    if source.name == "cmd_vel":
        return f"Only the safety node should publish it: stop {source.node}, or give both the same type."
    if source.type == _TWIST:
        return f"Make {source.node} publish TwistStamped, with the time at which it was made."
    return f"Make {sink.node} subscribe to TwistStamped."


def _clock(ends: Sequence[Endpoint], halted: bool, unheard: Sequence[Endpoint]) -> Iterator[Problem]:
    topic, waiting = ends[0].topic, _subscribers(ends)
    if waiting and not any(end.publishes for end in ends):
        cause = f"use_sim_time is true for {waiting}, but nothing publishes {topic}."
        fix = _remapping(ends[0], unheard) or "Start the simulator, or launch with use_sim_time:=false."
        yield Problem("clock", topic, cause, fix)
    elif waiting and halted:
        cause = f"use_sim_time is true for {waiting}, but the time on {topic} stands still."
        yield Problem("clock", topic, cause, "Unpause the simulator.")


def _absence(ends: Sequence[Endpoint], unheard: Sequence[Endpoint]) -> Iterator[Problem]:
    if not any(end.publishes for end in ends):
        first = ends[0]
        cause = f"Nothing publishes {first.topic}, needed by {_subscribers(ends)}."
        if fix := _remapping(first, unheard):
            yield Problem("namespace", first.topic, cause, fix)
        else:
            yield Problem("missing", first.topic, cause, f"Start {_SOURCES[first.name]}.")


def _remapping(sink: Endpoint, unheard: Sequence[Endpoint]) -> str:
    """Only what nobody listens to is offered, lest one chair be sent to another's lidar."""
    for source in unheard:
        if (source.name, source.type) == (sink.name, sink.type):
            return (
                f"{source.node} publishes {source.topic}, unheard. If that belongs to this chair, start it "
                f"with --ros-args -r {source.topic}:={sink.topic}."
            )
    return ""


def _subscribers(ends: Sequence[Endpoint]) -> str:
    return ", ".join(sorted({end.node for end in ends if not end.publishes}))
