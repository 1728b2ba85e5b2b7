"""Finds each scanner's pose on the chair: from TF, or else from the settings."""

import math
import time
from dataclasses import replace

from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from neurochair.core.errors import UserError, printable
from neurochair.core.geometry import Pose
from neurochair.core.scan import Mount, Scan
from neurochair.navigation.transforms import TransformTree
from neurochair.safety.limits import SafetySettings
from neurochair_nodes import convert
from neurochair_nodes.frames import mount_transform
from neurochair_nodes.runtime import EVERY, TF, TF_STATIC, ChairNode

# Seconds.
_TF_PATIENCE = 2.0  # after a frame's first scan, from which the settings' mount is published for RViz
_SHARED_WITHIN = 1.0

_FALLBACK_HEIGHT = 0.3  # m. No setting gives it, since only pictures need it.


class Scanners:
    """`ideal` is the frame of a simulator's ideal lidar, if there is one."""

    def __init__(self, node: ChairNode, settings: SafetySettings, ideal: str = "") -> None:
        self._node, self._settings, self._ideal = node, settings, ideal
        self._tree = TransformTree()
        self._first_heard: dict[str, float] = {}
        self._numbers: dict[tuple[str, str], int] = {}
        self._went_back: dict[str, tuple[float, float]] = {}
        self._from_settings: set[str] = set()
        self._frames = node.create_publisher(TFMessage, "tf", EVERY)
        self._own: tuple[object, ...] = ()
        # tf2 publishes on /tf whatever the namespace, unless it is remapped. Either must be heard.
        for name, qos in (("tf_static", TF_STATIC), ("tf", TF)):
            for topic in {node.resolve_topic_name(name), node.resolve_topic_name(f"/{name}")}:
                node.poll(node.create_subscription(TFMessage, topic, self._on_transforms, qos))

    def place(self, message: LaserScan, topic: str, number: int | None) -> tuple[Scan, str]:
        """The scan on the chair, and what makes that doubtful. `number` counts its publisher's messages."""
        frame = _frame_of(message)
        scan = replace(convert.from_scan(message, Pose()), frame=frame)
        try:
            mount = self._mount(message)
            self._require_one_publisher(frame, topic, number)
        except UserError as error:
            return scan, str(error)
        return replace(mount.place(scan), inf_is_valid=frame == self._ideal), ""

    def source(self, frame: str) -> str:
        """In words, what gave that scanner's pose."""
        return "the safety.lidar_* settings" if frame in self._from_settings else "TF"

    def _mount(self, message: LaserScan) -> Mount:
        settings, frame = self._settings, _frame_of(message)
        if mount := self._tree.mount(settings.base_frame, frame):
            self._from_settings.discard(frame)
            return mount
        if others := self._from_settings - {frame}:
            raise UserError(
                f"TF has no pose for the scanners '{min(others)}' and '{frame}', and safety.lidar_x and its "
                f"like can place only one. Publish a static transform from {settings.base_frame} to each."
            )
        self._from_settings.add(frame)
        waited = time.monotonic() - self._first_heard.setdefault(frame, time.monotonic())
        if message.header.frame_id and waited > _TF_PATIENCE:
            # Not latched, so that it ends as soon as the lab's own transform appears.
            own = mount_transform(
                message.header.stamp, settings.base_frame, frame, settings.mount, _FALLBACK_HEIGHT
            )
            self._own = own.child_frame_id, own.transform
            self._frames.publish(TFMessage(transforms=[own]))
        return settings.mount

    def _require_one_publisher(self, frame: str, topic: str, number: int | None) -> None:
        """Two drivers' counts interleave. One that restarts counts backwards only once."""
        if number is None:
            return
        now, before = time.monotonic(), self._went_back.get(frame, (-math.inf, -math.inf))
        if number <= self._numbers.get((frame, topic), -1):
            self._went_back[frame] = before = before[1], now
        self._numbers[frame, topic] = number
        if now - before[0] < _SHARED_WITHIN or any(f == frame and t != topic for f, t in self._numbers):
            raise UserError(f"Two scanners have the frame '{frame}'. Give each driver a frame_id of its own.")

    def _on_transforms(self, message: TFMessage) -> None:
        for link in message.transforms:
            if (link.child_frame_id, link.transform) != self._own:
                shift, turn = link.transform.translation, link.transform.rotation
                pose = (shift.x, shift.y, shift.z), (turn.x, turn.y, turn.z, turn.w)
                self._tree.add(link.header.frame_id, link.child_frame_id, *pose)


def _frame_of(message: LaserScan) -> str:
    return printable(message.header.frame_id) or "the lidar"
