"""The reader of each topic's messages. One with implausible values raises `ValueError`."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from neurochair.bags import messages
from neurochair.bags.topics import PREDICTIONS
from neurochair.core.errors import printable
from neurochair.core.geometry import Pose, Velocity
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.schemes.base import Screen

_RATES = (10.0, 100_000.0)  # samples a second; below the first, a tick would hold none
_FURTHEST = 1e7  # metres, or metres a second
_LONGEST_MARKER = 86_400.0  # seconds


class Motion(NamedTuple):
    time: float
    pose: Pose
    velocity: Velocity


class Command(NamedTuple):
    time: float
    scheme: str
    name: str


class Shown(NamedTuple):
    time: float
    screen: Screen


class Safety(NamedTuple):
    state: str
    reason: str


def _chunk(message: Any) -> Chunk:
    chunk = messages.from_eeg(message)
    _require(_RATES[0] <= chunk.rate <= _RATES[1] and len(chunk) > 0 and chunk.index < 2**48)
    return chunk


def _marker(message: Any) -> Marker:
    _require(0 <= message.duration <= _LONGEST_MARKER)
    return replace(messages.from_marker(message), name=printable(message.name))


def _motion(message: Any) -> Motion:
    pose, velocity = messages.from_odometry(message)
    _require(math.hypot(*pose, *velocity) < _FURTHEST)
    return Motion(messages.from_stamp(message.header.stamp), pose, velocity)


def _tick(message: Any) -> messages.Tick:
    _require(math.hypot(message.x, message.y, message.yaw) < _FURTHEST)
    tick = messages.from_tick(message)
    _require(math.hypot(*tick.map_pose or ()) < _FURTHEST)
    return tick


def _velocity(message: Any) -> Velocity:
    velocity = messages.from_twist(getattr(message, "twist", message))
    _require(math.hypot(*velocity) < _FURTHEST)
    return velocity


def _command(message: Any) -> Command:
    return Command(round(messages.from_stamp(message.header.stamp), 6), message.scheme, message.name)


def _shown(message: Any) -> Shown:
    screen = messages.from_screen(message)
    _require(all(0 <= choice.belief < 2 for choice in screen.choices))
    return Shown(round(messages.from_stamp(message.header.stamp), 6), screen)


def _require(sensible: bool) -> None:
    if not sensible:
        raise ValueError("the message makes no sense")


READERS: dict[str, Callable[[Any], Any]] = {
    "eeg": _chunk,
    "markers": _marker,
    "intake": messages.from_intake,
    **dict.fromkeys(PREDICTIONS, messages.from_prediction),
    "ticks": _tick,
    "commands": _command,
    "screen": _shown,
    "cmd_vel_requested": _velocity,
    "cmd_vel": _velocity,
    "odom": _motion,
    "ground_truth": _motion,
    "scan": lambda message: messages.from_scan(message, Pose()),
    "scan_fused": messages.from_fused_scan,
    "contacts": lambda message: tuple(message.names),
    "safety/status": lambda message: Safety(printable(message.state), printable(message.reason)),
    "notes": lambda message: (message.subject, message.json, message.file.tobytes()),
}
