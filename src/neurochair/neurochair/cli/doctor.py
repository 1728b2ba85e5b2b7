"""`neurochair doctor`."""

import json
import textwrap
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from neurochair.core.errors import printable
from neurochair.launching.doctor.checkup import checkup

_WRAPPER = textwrap.TextWrapper(110, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def run(arguments: Namespace) -> int:
    seen = checkup()
    libraries = ", ".join(f"{name} {version or 'missing'}" for name, version in seen["libraries"].items())
    print(f"neurochair {seen['neurochair']}, Python {seen['python']}, {seen['platform']}")
    _section("Libraries", [libraries])
    _section("LSL streams", map(_stream, seen["streams"]))
    _section("Serial ports", (f"{port['device']}: {port['description']}" for port in seen["ports"]))
    _section("ROS 2", _ros(seen["ros"]))
    _section("Gazebo", [_gazebo(seen["gazebo"])])
    _section("Problems", (f"{problem['cause']} {problem['fix']}" for problem in seen["problems"]))
    if arguments.json:
        print(json.dumps(seen))
    return 0


def _section(title: str, entries: Iterable[str]) -> None:
    print(f"\n{title}")
    for entry in list(entries) or ["none found"]:
        print(_WRAPPER.fill(printable(entry)))


def _stream(stream: Mapping[str, Any]) -> str:
    rate = f"{stream['rate']:g} Hz" if stream["rate"] else "no regular rate"
    labels = ", ".join(stream["labels"] or ()) or "no labels"
    units = ", ".join(stream["units"]) or "no unit"
    title = f"{stream['name']} ({stream['type']}, on {stream['host']})"
    return f"{title}: {stream['channels']} × {rate}; {units}; {labels}"


def _ros(ros: Mapping[str, Any]) -> Iterator[str]:
    if not ros["available"]:
        yield f"not available: {ros['reason']}"
        return
    yield f"{ros['distro']} {ros['middleware']}".strip()
    yield f"domain {ros['domain']}, discovery range {ros['discovery']}"
    yield f"nodes: {', '.join(ros['nodes']) or 'none'}"
    for chair in ros["chairs"]:
        yield f"the chair in {chair['namespace']} is {chair['state']}. {chair['reason']}"


def _gazebo(gazebo: Mapping[str, Any]) -> str:
    if not gazebo["versions"]:
        reason = f" ({gazebo['reason']})" if gazebo["reason"] else ""
        remedy = "'./run launch gazebo' sets it up. The built-in simulator needs none."
        return f"gz sim was not found{reason}. {remedy}"
    stand_in = ", with the built-in bridge" * gazebo["built_in_bridge"]
    bridge = "with ros_gz_bridge" if gazebo["bridge"] else f"without ros_gz_bridge{stand_in}"
    return f"gz sim {', '.join(gazebo['versions'])}, {bridge}"
