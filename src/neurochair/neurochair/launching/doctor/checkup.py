"""Gathers all that `doctor` reports, as plain data."""

import json
import os
import platform
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

from serial.tools.list_ports import comports

from neurochair import __version__, launching
from neurochair.launching.discovery import discovery_range
from neurochair.launching.doctor.graph import Problem
from neurochair.launching.doctor.probes import Answer, ask

VERSION = 1
PATIENCE = 20.0  # seconds

_LIBRARIES = (
    *("aiohttp", "edfio", "jinja2", "joblib", "lz4", "matplotlib", "mne", "numpy", "pillow", "pycollada"),
    *("pydantic", "pylsl", "pyserial", "pyxdf", "pyyaml", "rosbags", "scikit-learn", "scipy", "shapely"),
    *("tqdm", "trimesh"),
    *(["backports.zstd"] if sys.version_info < (3, 14) else []),
)


def checkup() -> dict[str, Any]:
    no_ros = launching.why_no_ros()
    commands = {"LSL": [sys.executable, "-P", "-m", "neurochair.launching.doctor.streams"]}
    if not no_ros:
        commands["ROS 2"] = [sys.executable, "-P", "-m", "neurochair_nodes.graph_inspector"]
    if shutil.which("gz"):
        commands["Gazebo"] = ["gz", "sim", "--versions"]
    answers = ask(commands, PATIENCE)

    libraries, ports = {name: _version(name) for name in _LIBRARIES}, _ports()
    streams, graph = _parsed(answers["LSL"], []), _parsed(answers.get("ROS 2"), {})
    problems = [
        *_installation_problems(libraries, answers),
        *stream_problems(streams),
        *_port_problems(ports),
        *(Problem(**problem) for problem in graph.pop("problems", [])),
    ]
    return {
        "version": VERSION,
        "neurochair": __version__,
        "python": platform.python_version(),
        "platform": platform.platform(),
        "libraries": libraries,
        "streams": streams,
        "ports": ports,
        "ros": {
            "available": bool(graph),
            "reason": no_ros or answers["ROS 2"].failure,
            "distro": os.environ.get("ROS_DISTRO", ""),
            "discovery": discovery_range(),
            **{"middleware": None, "domain": None, "nodes": [], "chairs": []} | graph,
        },
        "gazebo": _gazebo(answers.get("Gazebo", Answer())),
        "problems": [asdict(problem) for problem in problems],
    }


def stream_problems(streams: Sequence[Mapping[str, Any]]) -> Iterator[Problem]:
    for name, count in Counter(stream["name"] for stream in streams).items():
        if count > 1:
            fix = "Close or rename all but one."
            yield Problem("stream", name, f"{count} LSL streams are named '{name}'.", fix)
    for stream in streams:
        name, labels = stream["name"], stream["labels"]
        if stream["sending"] is False:
            fix = "Start it in its program."
            yield Problem("stream", name, f"The LSL stream '{name}' sends nothing.", fix)
        if stream["type"].upper() == "EEG" and labels is not None and not any(labels):
            fix = "Label them in its program, or launch with channels:=C3,Cz,C4 and so on, in its order."
            yield Problem("stream", name, f"The LSL stream '{name}' does not name its channels.", fix)


def _installation_problems(
    libraries: Mapping[str, str | None], answers: Mapping[str, Answer]
) -> Iterator[Problem]:
    for name in (name for name, version in libraries.items() if not version):
        yield Problem("library", name, f"The library {name} is missing.", f"Run: pip install {name}")
    for name in ("LSL", "ROS 2"):
        if failure := answers.get(name, Answer()).failure:
            fix = "Check its installation and its environment variables."
            yield Problem("probe", name, f"{name} could not be examined: {failure.rstrip('.')}.", fix)


def _port_problems(ports: Sequence[Mapping[str, Any]]) -> Iterator[Problem]:
    # A chair is on Bluetooth or USB. A computer's built-in ports are often closed to users, and unused.
    for device in (port["device"] for port in ports if not port["permitted"]):
        if re.search("rfcomm|USB|ACM", device):
            fix = "Join the group that owns it, usually dialout, and log in again."
            yield Problem("port", device, f"This user may not open {device}.", fix)


def _ports() -> list[dict[str, Any]]:
    """None is opened: that alone would connect Bluetooth, or reset a board."""
    return [
        {
            "device": port.device,
            "description": port.description,
            "permitted": os.name != "posix" or os.access(port.device, os.R_OK | os.W_OK),
        }
        for port in sorted(comports())
    ]


def _gazebo(answer: Answer) -> dict[str, Any]:
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    return {
        "versions": re.findall(r"^\d+\.\d+\.\d+", answer.output, re.MULTILINE),
        "reason": answer.failure,
        "bridge": any(Path(prefix, "share", "ros_gz_bridge").is_dir() for prefix in prefixes),
        "built_in_bridge": os.access(os.environ.get("NEUROCHAIR_GZ_RELAY", ""), os.X_OK),
    }


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def _parsed(answer: Answer | None, otherwise: Any) -> Any:
    """Middleware may log to stdout as well, before or after the one line of JSON."""
    lines = answer.output.splitlines() if answer else []
    return next((json.loads(line) for line in lines if line.startswith(('{"', "[{"))), otherwise)
