"""Stands in for ros_gz_bridge where that is missing. It reads the same file, and refuses what it lacks."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from rclpy.publisher import Publisher

from neurochair.core import yaml_text
from neurochair.core.errors import UserError
from neurochair.core.files import read_text
from neurochair.core.settings import Settings, setting
from neurochair.sim import gazebo_world
from neurochair_nodes.gazebo_messages import CONVERSIONS, Conversion, world_control
from neurochair_nodes.gazebo_relay import Relay
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ChairNode, spin

_CONTROL = f"/world/{gazebo_world.NAME}/control"


class Parameters(Settings):
    config_file: str = setting(
        "", "A configuration file of ros_gz_bridge's, such as config/gazebo/bridge.yaml"
    )


class Route(Settings):
    """An entry of that file, with ros_gz_bridge's defaults."""

    ros_topic_name: str
    gz_topic_name: str
    ros_type_name: str
    gz_type_name: str
    direction: str = "BIDIRECTIONAL"
    lazy: bool = False
    publisher_queue: int = setting(10, "Messages that the ROS publisher keeps", low=1, high=10_000)
    subscriber_queue: int = setting(10, "Messages that the ROS subscriber keeps", low=1, high=10_000)

    @property
    def key(self) -> tuple[str, str, str]:
        return self.direction, self.ros_type_name, self.gz_type_name


def read_routes(path: Path) -> Iterator[Route]:
    entries = yaml_text.parse_exactly(read_text(path, "bridge configuration", yaml_text.LARGEST), str(path))
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise UserError(f"{path} is not a bridge configuration, which is a list of topics.")
    seen = set()
    for number, entry in enumerate(entries, 1):
        route = Route.parse(entry, where := f"{path}, entry {number}")
        if route.key not in CONVERSIONS:
            raise UserError(
                f"{where}: the built-in bridge cannot carry {route.ros_type_name} and {route.gz_type_name} "
                f"in the direction {route.direction}. Install ros_gz for that."
            )
        if route.gz_topic_name in seen or len(route.gz_topic_name.split()) != 1:
            raise UserError(f"{where}: give a gz_topic_name that has no spaces, and that no other entry has.")
        seen.add(route.gz_topic_name)
        yield route


class GazeboBridge(ChairNode):
    def __init__(self) -> None:
        super().__init__("bridge")
        routes = list(read_routes(Path(declare(self, Parameters).config_file)))
        self._relay = Relay()
        self._lazy: list[tuple[Route, Publisher]] = []
        self._subscribed: set[str] = set()
        self._classes = {
            route.gz_type_name: self._relay.message_class(route.gz_type_name) for route in routes
        }
        for route in routes:
            kind = _ros_class(route.ros_type_name)
            if route.direction == "ROS_TO_GZ":
                self._relay.advertise(route.gz_topic_name, route.gz_type_name)
                self.create_subscription(
                    kind, route.ros_topic_name, partial(self._to_gz, route), route.subscriber_queue
                )
                continue
            publisher = self.create_publisher(kind, route.ros_topic_name, route.publisher_queue)
            if route.lazy:
                self._lazy.append((route, publisher))
            else:
                self._subscribe(route, publisher)
        self._control = self._relay.message_class("gz.msgs.WorldControl")
        self.create_service(_ros_class("ros_gz_interfaces/srv/ControlWorld"), _CONTROL, self._on_control)
        self.every(0.5, self._watch)

    def _subscribe(self, route: Route, publisher: Publisher) -> None:
        callback = partial(_to_ros, self._classes[route.gz_type_name], CONVERSIONS[route.key], publisher)
        self._relay.subscribe(route.gz_topic_name, route.gz_type_name, callback)
        self._subscribed.add(route.gz_topic_name)

    def _to_gz(self, route: Route, message: Any) -> None:
        CONVERSIONS[route.key](message, converted := self._classes[route.gz_type_name]())
        self._relay.publish(route.gz_topic_name, converted)

    def _on_control(self, request: Any, response: Any) -> Any:
        world_control(request.world_control, converted := self._control())
        response.success = self._relay.request(_CONTROL, converted)
        return response

    def _watch(self) -> None:
        self._relay.check()
        for route, publisher in self._lazy:
            wanted, subscribed = publisher.get_subscription_count(), route.gz_topic_name in self._subscribed
            if wanted and not subscribed:
                self._subscribe(route, publisher)
            elif subscribed and not wanted:
                self._relay.unsubscribe(route.gz_topic_name)
                self._subscribed.remove(route.gz_topic_name)


def _to_ros(kind: Any, conversion: Conversion, publisher: Publisher, data: bytes) -> None:
    conversion(kind.FromString(data), converted := publisher.msg_type())
    publisher.publish(converted)


def _ros_class(name: str) -> Any:
    module, _, kind = name.replace("/", ".").rpartition(".")
    return getattr(import_module(module), kind)


def main() -> None:
    spin(GazeboBridge)
