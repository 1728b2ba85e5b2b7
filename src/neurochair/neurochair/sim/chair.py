"""What the simulator needs to know of the wheelchair, all of it read from the chair's SDF model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from neurochair.core.geometry import Pose
from neurochair.sim.lidar import Lidar
from neurochair.sim.sdf import Link
from neurochair.sim.sdf_frames import on_floor
from neurochair.sim.sdf_xml import Element

MOST_BEAMS = 100_000


@dataclass(frozen=True)
class Limits:
    """The signed bounds on one axis of motion, as Gazebo's DiffDrive takes them."""

    min_velocity: float
    max_velocity: float
    min_acceleration: float
    max_acceleration: float

    def clamp(self, velocity: float) -> float:
        return min(max(velocity, self.min_velocity), self.max_velocity)

    def approach(self, velocity: float, target: float, seconds: float) -> float:
        """The velocity after `seconds` of changing towards `target`."""
        lowest = velocity + self.min_acceleration * seconds
        highest = velocity + self.max_acceleration * seconds
        return min(max(target, lowest), highest)


@dataclass(frozen=True)
class Chair:
    footprint: shapely.Polygon  # About the middle of the drive axle.
    height: float
    linear: Limits
    angular: Limits
    lidar: Lidar

    @cached_property
    def radius(self) -> float:
        """How far the furthest corner swings from the centre."""
        return float(np.hypot(*self._corners.T).max())

    @cached_property
    def _corners(self) -> NDArray[np.float64]:
        return np.array(self.footprint.exterior.coords)

    def outline(self, pose: Pose) -> shapely.Polygon:
        """The footprint on the floor when the chair stands at `pose`."""
        cos, sin = math.cos(pose.yaw), math.sin(pose.yaw)
        return shapely.polygons(self._corners @ np.array([(cos, sin), (-sin, cos)]) + pose.point)


def read_chair(model: Element, links: Sequence[Link]) -> Chair:
    """`links` are given in the model's own frame."""
    solids = [part.solid for link in links for part in link.collisions]
    footprint = shapely.union_all([solid.outline() for solid in solids]).convex_hull
    if not isinstance(footprint, shapely.Polygon):
        raise model.error(
            "is the wheelchair, but has no usable <collision>. Add a box as large as the chair."
        )
    drive = next((plugin for plugin in model.find_all("plugin") if "DiffDrive" in plugin.get("name")), None)
    if drive is None:
        raise model.error("is the wheelchair, but has no gz::sim::systems::DiffDrive plugin. Add one.")
    return Chair(
        footprint=footprint,
        height=max(solid.heights[1] for solid in solids),
        linear=_read_limits(drive, "linear"),
        angular=_read_limits(drive, "angular"),
        lidar=_read_lidar(model, links),
    )


def _read_limits(drive: Element, axis: str) -> Limits:
    def bound(side: str, quantity: str) -> float:
        tag = f"{side}_{axis}_{quantity}"
        element = drive.find(tag) or drive.find(f"{side}_{quantity}") or drive.require(tag)
        (value,) = element.numbers(1)
        wrong_sign = value > 0 if side == "min" else value < 0
        if wrong_sign or (value == 0 and quantity == "acceleration"):
            raise element.error(f"is {value:g}. Make it {'negative' if side == 'min' else 'positive'}.")
        return value

    return Limits(
        *(bound(side, quantity) for quantity in ("velocity", "acceleration") for side in ("min", "max"))
    )


def _read_lidar(model: Element, links: Sequence[Link]) -> Lidar:
    lidars = [
        (link, sensor)
        for link in links
        for sensor in link.element.find_all("sensor")
        if sensor.get("type") in ("gpu_lidar", "gpu_ray", "lidar", "ray")
    ]
    if len(lidars) != 1:
        raise model.error(f"is the wheelchair, but has {len(lidars)} gpu_lidar sensors. Give it exactly one.")
    link, sensor = lidars[0]
    mount = link.place(sensor)
    if mount[2, 2] < math.cos(0.01):
        raise sensor.error("is tilted, and the built-in simulator scans level. Set its roll and pitch to 0.")
    lidar = sensor.find("ray") or sensor.require("lidar")
    fan, reach = lidar.require("scan/horizontal"), lidar.require("range")
    samples, first, last = int(fan.number("samples")), fan.number("min_angle"), fan.number("max_angle")
    if not (2 <= samples <= MOST_BEAMS and 0.001 < last - first < math.tau + 0.01):
        raise fan.error(f"needs 2 to {MOST_BEAMS} samples, and max_angle above min_angle by at most a turn.")
    if not 0 <= reach.number("min") < reach.number("max"):
        raise reach.error("needs a min of 0 or more, and a max above it.")
    return Lidar(
        origin=on_floor(mount),
        height=float(mount[2, 3]),
        samples=samples,
        angle_min=first,
        angle_increment=(last - first) / (samples - 1),
        range_min=reach.number("min"),
        range_max=reach.number("max"),
        rate=sensor.lengths("update_rate")[0],
    )
