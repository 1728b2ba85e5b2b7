"""From ROS messages to neurochair's types, for nodes and bags alike: rclpy's and rosbags' both serve."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from neurochair.core.geometry import Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.decoders.base import Flash
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.navigation.places import Goal
from neurochair.schemes.base import NO_GUIDANCE, Choice, Guidance, Screen

#: Intensities on `scan_fused`: the edge of the seen floor, an obstacle that is out of view, and all else.
UNSEEN, REMEMBERED, SEEN = 0.0, 0.5, 1.0


class Tick(NamedTuple):
    """The fields are described in `msg/Tick.msg`. The scan's origin is not among them."""

    time: float
    number: int
    arming: int
    pose: Pose
    scan: Scan | None = None
    velocity: Velocity | None = None
    seed: int = 0
    guidance: Guidance = NO_GUIDANCE
    map_pose: Pose | None = None
    goal: Goal | None = None


class Intake(NamedTuple):
    """The fields are described in `msg/Intake.msg`."""

    kind: str
    time: float
    previous: float
    markers: tuple[Marker, ...]


def from_stamp(stamp: Any) -> float:
    return float(stamp.sec + stamp.nanosec / 1e9)


def from_eeg(message: Any) -> Chunk:
    samples = np.asarray(message.samples, np.float32).reshape(-1, len(message.channels)).T
    return Chunk(
        samples, tuple(message.channels), message.rate, from_stamp(message.header.stamp), message.index
    )


def from_marker(message: Any) -> Marker:
    return Marker(from_stamp(message.header.stamp), message.name, message.duration)


def from_prediction(message: Any) -> Prediction:
    return Prediction(
        message.kind,
        round(from_stamp(message.header.stamp), 6),
        dict(zip(message.classes, map(float, message.probabilities), strict=True)),
        message.command,
        tuple(Flash(round(from_stamp(f.stamp), 6), f.stimulus, f.target) for f in message.flashes),
        message.doubt,
        getattr(message, "artefact", ""),  # older bags lack these two fields
        dict(zip(message.classes, map(float, getattr(message, "log_likelihoods", ())), strict=False)),
    )


def from_screen(message: Any) -> Screen:
    """Older bags lack the fields of the selection dialogue, which then keep their defaults."""
    dialogue = ("question", "reading", "answering", "progress", "reason")
    return Screen(
        state=message.state,
        prompt=message.prompt,
        flashing=tuple(message.flashing),
        flash_interval=message.flash_interval,
        flickering=tuple(message.flickering),
        cueing=message.cueing,
        choices=tuple(map(_choice, message.choices)),
        grouped=tuple(map(_choice, getattr(message, "grouped", ()))),
        **_fields(message, dialogue),
    )


def _choice(message: Any) -> Choice:
    return Choice(**_fields(message, Choice._fields))


def _fields(message: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(message, name) for name in names if hasattr(message, name)}


def from_twist(twist: Any) -> Velocity:
    return Velocity(twist.linear.x, twist.angular.z)


def from_pose(pose: Any) -> Pose:
    return _on_floor(pose.position, pose.orientation)


def from_transform(transform: Any) -> Pose:
    return _on_floor(transform.translation, transform.rotation)


def _on_floor(position: Any, q: Any) -> Pose:
    yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z))
    return Pose(position.x, position.y, yaw)


def from_odometry(message: Any) -> tuple[Pose, Velocity]:
    return from_pose(message.pose.pose), from_twist(message.twist.twist)


def from_scan(message: Any, origin: Pose) -> Scan:
    ranges = np.asarray(message.ranges, np.float64)
    return Scan(
        ranges, message.angle_min, message.angle_increment, message.range_min, message.range_max, origin
    )


def from_fused_scan(message: Any) -> Scan:
    """One on `scan_fused`, whose intensities say what each beam ends at."""
    ends = np.asarray(message.intensities)
    return _marked(from_scan(message, Pose()), unseen=ends == UNSEEN, remembered=ends == REMEMBERED)


def _marked(scan: Scan, **masks: Any) -> Scan:
    whole: dict[str, Any] = {k: np.asarray(v, bool) for k, v in masks.items() if len(v) == len(scan.ranges)}
    return replace(scan, **whole)


def _pose(numbers: Any) -> Pose | None:
    return Pose(*map(float, numbers)) if len(numbers) else None


def _goal(numbers: Any) -> Goal | None:
    values = [float(number) for number in numbers]
    return Goal((values[0], values[1]), *values[2:]) if values else None


def from_guidance(message: Any) -> Guidance:
    return Guidance(
        _pose(message.pose),
        message.pose_age,
        _pose(message.initial_pose),
        next(iter(message.add_place), None),
        Velocity(*map(float, message.velocity)) if len(message.velocity) else None,
        message.velocity_age,
        message.status,
    )


def from_tick(message: Any) -> Tick:
    masks = {name: getattr(message, name, ()) for name in ("unseen", "remembered")}  # Older bags lack them.
    return Tick(
        round(from_stamp(message.header.stamp), 6),
        message.number,
        message.arming,
        Pose(message.x, message.y, message.yaw),
        _marked(from_scan(message, Pose()), **masks) if len(message.ranges) else None,
        Velocity(message.linear, message.angular),
        getattr(message, "seed", 0),  # in older bags, which lack the field, it was always 0
        from_guidance(message.guidance) if hasattr(message, "guidance") else NO_GUIDANCE,
        _pose(getattr(message, "map_pose", ())),
        _goal(getattr(message, "goal", ())),
    )


def from_intake(message: Any) -> Intake:
    markers = tuple(map(from_marker, message.markers))
    return Intake(message.kind, from_stamp(message.header.stamp), from_stamp(message.previous), markers)
