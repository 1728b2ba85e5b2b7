"""SDF's pose semantics: where each link, joint, frame and nested model lies in its model or world."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import scipy  # Its parts load on first use, and few worlds have a quaternion.
from numpy.typing import NDArray

from neurochair.core.errors import suggest
from neurochair.core.geometry import Pose
from neurochair.sim.sdf_xml import Element

Transform = NDArray[np.float64]  # 4 x 4, homogeneous


def on_floor(transform: Transform) -> Pose:
    return Pose(float(transform[0, 3]), float(transform[1, 3]), math.atan2(transform[1, 0], transform[0, 0]))


def read_pose(pose: Element | None) -> Transform:
    transform = np.eye(4)
    if pose is None or not pose.text:
        return transform
    form = pose.get("rotation_format") or "euler_rpy"
    if form == "euler_rpy":
        values = pose.numbers(6)
        rotation = _rolled_pitched_and_yawed(np.radians(values[3:]) if pose.flag("degrees") else values[3:])
    elif form == "quat_xyzw":
        values = pose.numbers(7)
        if math.hypot(*values[3:]) < 1e-9:
            raise pose.error("has a quaternion of zero length. For no rotation write 0 0 0 1.")
        rotation = scipy.spatial.transform.Rotation.from_quat(values[3:]).as_matrix()
    else:
        raise pose.error(f"has the rotation_format '{form}'. {suggest(form, ['euler_rpy', 'quat_xyzw'])}")
    transform[:3, :3] = rotation
    transform[:3, 3] = values[:3]
    return transform


def _rolled_pitched_and_yawed(angles: Iterable[float]) -> NDArray[np.float64]:
    """About the fixed x, y and z axes in turn."""
    rotation = np.eye(3)
    for plane, angle in zip(([1, 2], [2, 0], [0, 1]), angles, strict=True):
        if angle:
            cos, sin = math.cos(angle), math.sin(angle)
            rotation[plane] = np.array([(cos, -sin), (sin, cos)]) @ rotation[plane]
    return rotation


@dataclass(eq=False)
class Scope:
    """A world or a model, with its includes read in. Transforms are given in the scope's own frame."""

    element: Element
    include: Element | None = None
    models: dict[str, "Scope"] = field(default_factory=dict)
    members: dict[str, Element] = field(default_factory=dict)  # links, joints and frames
    _located: dict[str, Transform | None] = field(default_factory=dict)  # None while being worked out

    @property
    def name(self) -> str:
        return (self.include and self.include.text_of("name")) or self.element.name

    def locate(self, name: str, asker: Element) -> Transform:
        """Where the frame called `name` lies. `asker` takes the blame for a bad name."""
        if name in ("", "world" if self.element.tag == "world" else "__model__"):
            return np.eye(4)
        if name not in self._located:
            self._located[name] = None
            self._located[name] = self._work_out(name, asker)
        transform = self._located[name]
        if transform is None:
            raise asker.error(f"places '{name}' relative to itself. Break the circle of frames.")
        return transform

    def place(self, element: Element, default_frame: str = "") -> Transform:
        """Where an element lies whose <pose> is relative to `default_frame` unless it names another."""
        pose = element.find("pose")
        frame = (pose and pose.get("relative_to")) or default_frame
        return self.locate(frame, pose or element) @ read_pose(pose)

    def _work_out(self, name: str, asker: Element) -> Transform:
        if member := self.members.get(name):
            parent = member.text_of("child") if member.tag == "joint" else member.get("attached_to")
            return self.place(member, parent)
        if model := self.models.get(name):
            return self._place_model(model)
        outer, _, inner = name.partition("::")
        if outer in self.models:
            return self.locate(outer, asker) @ self.models[outer].locate(inner, asker)
        for model in self.models.values():
            if model.include and model.include.flag("merge") and outer in model.members | model.models:
                return self.locate(f"{model.name}::{name}", asker)
        raise asker.error(f"names the unknown frame '{name}'. {suggest(name, self.members | self.models)}")

    def _place_model(self, model: "Scope") -> Transform:
        posed, anchor = model.element, model.element.get("placement_frame")
        if model.include and model.include.find("pose"):
            posed, anchor = model.include, model.include.text_of("placement_frame") or anchor
        return self.place(posed) @ np.linalg.inv(model.locate(anchor, posed))
