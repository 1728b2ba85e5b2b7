"""Serves the console, tells it what happens in the graph, and tells safety whether the driver can see it."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from neurochair_msgs import msg
from rclpy.publisher import Publisher
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header, String
from std_srvs.srv import Trigger

from neurochair.bags.messages import from_fused_scan
from neurochair.calibration.folder import Folder
from neurochair.core.errors import UserError
from neurochair.core.geometry import Point, Pose
from neurochair.core.settings import setting
from neurochair.decoders.base import Kind
from neurochair.eeg.markers import Marker
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair_console.calibration_plan import CalibrationPlan
from neurochair_console.console import Console
from neurochair_console.drive import Answer, Drive, Plan
from neurochair_console.server import Server
from neurochair_nodes import convert
from neurochair_nodes.parameters import ModelParameters, Words, declare
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, LATCHED, NEWEST, ChairNode, spin

_STATUS_PERIOD = 0.04
_CAUTION_PERIOD = 0.5
_PATIENCE = 2.0  # seconds for safety to answer
_POSE_VARIANCES = (0.25, 0.25, 0.0685)  # of x, y and yaw: RViz's
_FREE_UP_TO = 25  # per cent, as map_server's usual free_thresh
_SILENT = "The safety node does not answer. To stop a real chair now, press its own stop button."


class Parameters(ModelParameters):
    port: int = setting(8642, "The port to serve on; 0 for any that is free", low=0, high=65535)
    host: str = setting("127.0.0.1", "The address to serve on")
    calibrations: str = setting("", "A folder for recordings and models, to calibrate instead of watching")
    world: str = setting("", "The world to draw; empty for none")
    places: str = setting("", "Its places file; for a map, MAP.places.yaml by default")
    start: str = setting("", "Where the chair starts, as X,Y,YAW in metres and radians")
    goal: str = setting("", "The goal to show, as X,Y in metres")
    seed: int = setting(0, "Chooses the route to show", low=0, high=2**31)
    pilot: bool = setting(False, "Whether the pilot drives, with a monitor of its own")
    pilot_eeg: Words = setting((), "The recordings that the pilot plays")
    file: str = setting("", "The recording that plays in place of a stream")
    marker_stream: str = setting("", "The LSL stream of another program's stimuli")
    record: str = setting("", "In calibration, a folder for a bag of each drive")
    replayed: str = setting("", "The bag that is being played. The console then only watches")

    def work(self) -> Drive | CalibrationPlan:
        if self.replayed:
            from neurochair_console.replayed import drive_in

            return drive_in(Path(self.replayed), self.scheme)
        if self.calibrations:
            return CalibrationPlan(Folder(Path(self.calibrations)), self.config, self.scheme, self.record)
        origin = "A recording is played" if self.file else ""
        if self.pilot:
            origin = f"No person drives: {'recorded' if self.pilot_eeg else 'synthetic or replayed'} EEG"
        mirrored = bool(origin or self.marker_stream)
        plan = Plan(self.scheme, self.models, self.world, self.seed, origin, mirrored)
        plan = replace(plan, places=self.places, start=self.start, goal=self.goal)
        return Drive.of(plan, self.load_config())


class ConsoleNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("console")
        self.namespace = self.get_namespace().strip("/")
        parameters = declare(self, Parameters)
        self._display = self.create_publisher(msg.DisplayStatus, "display/status", NEWEST)
        self._markers = self.create_publisher(msg.Marker, "markers", EVERY)
        self._emergency = self.create_publisher(String, "emergency_stop", EVERY)
        self._new_places = self.create_publisher(String, "add_place", EVERY)
        self._initial_poses = self.create_publisher(PoseWithCovarianceStamped, "initialpose", EVERY)
        services = ("arm", "disarm", "release", "emergency_stop")
        self._safety = {name: self.create_client(Trigger, f"safety/{name}") for name in services}
        self._console = Console(self, parameters.work())
        self._server = Server(self._console, parameters.host, parameters.port)

        self.from_any_publisher(self.create_subscription(msg.Eeg, "eeg", self._on_eeg, EVERY))
        self.create_subscription(msg.SafetyStatus, "safety/status", self._on_status, LATCHED)
        self.poll(self.create_subscription(msg.ChairStatus, "chair/status", self._on_chair, ANY_NEWEST))
        self._follow(msg.Screen, "screen", LATCHED, Drive.hear_stamped_screen, _stamped(convert.from_screen))
        self._follow(msg.Marker, "markers", EVERY, Drive.hear_marker, lambda m: [convert.from_marker(m)])
        self._follow(
            msg.Command,
            "commands",
            EVERY,
            Drive.hear_command,
            lambda m: [m.name, convert.from_stamp(m.header.stamp)],
        )
        self._follow(Odometry, "odom", ANY_NEWEST, Drive.hear_odometry, convert.from_odometry)
        self._follow(Odometry, "ground_truth", ANY_NEWEST, Drive.hear_truth, convert.from_odometry)
        self._follow(LaserScan, "scan", ANY_NEWEST, Drive.hear_scan, lambda m: [convert.from_scan(m, Pose())])
        self._follow(LaserScan, "scan_fused", ANY_NEWEST, Drive.hear_scan, lambda m: [from_fused_scan(m)])
        self._follow(
            PoseStamped, "map_pose", ANY_NEWEST, Drive.hear_map_pose, lambda m: [convert.from_pose(m.pose)]
        )
        self._follow(OccupancyGrid, "map", LATCHED, Drive.hear_map, lambda m: [_grid(m)])
        self._follow(OccupancyGrid, "keepout", LATCHED, Drive.hear_keep_out, lambda m: [_grid(m)])
        self._follow(msg.Places, "places", LATCHED, Drive.hear_places, _places)
        for kind in get_args(Kind):
            self._follow(
                msg.Prediction,
                f"predictions/{kind}",
                ANY_NEWEST,
                Drive.hear_prediction,
                lambda m: [convert.from_prediction(m)],
            )
        self.every(_STATUS_PERIOD, self._report)
        self.every(_CAUTION_PERIOD, self.catch_up)
        print(f"The console is at {self._server.url}", flush=True)

    def last_words(self) -> None:
        if self._console.display_complaint() is not None:
            self._display.publish(msg.DisplayStatus(ready=False, reason="The console has ended."))
        self._server.close()

    def mark(self, marker: Marker) -> None:
        self._markers.publish(convert.to_marker(marker))

    async def ask_safety(self, service: str) -> None:
        if service == "emergency_stop":
            self._emergency.publish(String(data="The operator's emergency stop."))
        client = self._safety[service]
        if not client.service_is_ready():
            raise UserError(_SILENT)
        answer = client.call_async(Trigger.Request())
        try:
            async with asyncio.timeout(_PATIENCE):
                while not answer.done():
                    await asyncio.sleep(0.005)
        except TimeoutError:
            client.remove_pending_request(answer)
            raise UserError(_SILENT) from None
        if not answer.result().success:
            raise UserError(answer.result().message)

    def add_place(self, name: str) -> None:
        _ask(self._new_places, String(data=name))

    def set_pose(self, pose: Pose) -> None:
        """As RViz's 2D Pose Estimate sends it, so that AMCL takes it too. An empty stamp means the newest."""
        message = PoseWithCovarianceStamped(header=Header(frame_id=convert.MAP_FRAME))
        message.pose.pose = convert.to_pose(pose)
        message.pose.covariance[[0, 7, 35]] = _POSE_VARIANCES
        _ask(self._initial_poses, message)

    def is_taken(self) -> bool:
        eeg, wheels = map(self.resolve_topic_name, ("eeg", "cmd_vel"))
        return bool(
            self.count_publishers(eeg) or self.count_publishers(wheels) or self.count_subscribers(wheels)
        )

    def _follow(
        self, kind: type, topic: str, qos: object, hear: Callable[..., None], read: Callable[[Any], Any]
    ) -> None:
        def relay(message: object) -> None:
            self._server.soon(self._console.hear_of_drive, hear, *read(message))

        self.create_subscription(kind, topic, relay, qos)

    def _on_eeg(self, message: msg.Eeg) -> None:
        self._server.soon(self._console.hear_eeg, convert.from_eeg(message))

    def _on_status(self, message: msg.SafetyStatus) -> None:
        self._server.soon(self._console.hear_safety, message.state, message.reason)

    def _on_chair(self, message: msg.ChairStatus) -> None:
        self._server.soon(self._console.hear_caution, message.caution)

    def _report(self) -> None:
        if not self._server.is_alive:
            raise RuntimeError("The console's server has failed.")
        if (complaint := self._console.display_complaint()) is not None:
            header = Header(stamp=self.get_clock().now().to_msg())
            self._display.publish(msg.DisplayStatus(header=header, ready=not complaint, reason=complaint))


def _ask(publisher: Publisher, request: object) -> None:
    if not publisher.get_subscription_count():
        raise UserError(f"No node listens on {publisher.topic_name}. Wait until fusion has started.")
    publisher.publish(request)


def _grid(message: OccupancyGrid) -> OccupancyMap | None:
    """It may be from a lab's own node. None if it is empty, as SLAM's first is, or makes no sense."""
    info = message.info
    if not (info.resolution > 0 and len(message.data) == info.height * info.width > 0):
        return None
    cells = np.asarray(message.data, np.int8).reshape(info.height, info.width)
    return OccupancyMap(cells, info.resolution, convert.from_pose(info.origin), _FREE_UP_TO)


def _places(message: msg.Places) -> tuple[dict[str, Point], Answer]:
    places = {place.name: (place.x, place.y) for place in message.places}
    return places, Answer(message.requests, message.added, message.outcome)


def _stamped(read: Callable[[Any], object]) -> Callable[[Any], tuple[object, float]]:
    return lambda message: (read(message), convert.from_stamp(message.header.stamp))


def main() -> None:
    spin(ConsoleNode)
