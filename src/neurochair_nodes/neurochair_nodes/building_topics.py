"""The map, the keep-out mask and the places on their topics, and the operator's requests to add a place."""

import time
from collections import deque
from pathlib import Path

from nav_msgs.msg import OccupancyGrid
from neurochair_msgs.msg import Place, Places
from rclpy.publisher import Publisher
from std_msgs.msg import String

from neurochair.core.errors import UserError, printable
from neurochair.navigation.building import Building
from neurochair.navigation.places import Goal, append_place
from neurochair.schemes.base import NewPlace
from neurochair_nodes import convert
from neurochair_nodes.runtime import EVERY, LATCHED, ChairNode

# Seconds.
_DISCOVERY = 1.0  # in which a map_server that was started first is found
_PATIENCE = 1.0  # for a tick to take a request. Later, the chair may stand somewhere else.

_NO_TICKS = "No EEG is being decoded, and only then does the chair follow its position. Start the amplifier."


class MapServer:
    """Publishes `map` while nobody else does, since AMCL starts afresh at each map that it hears."""

    def __init__(self, node: ChairNode, building: Building) -> None:
        self._node, self._map = node, convert.to_occupancy_grid(building.grid)
        self._topic, self._began = node.resolve_topic_name("map"), time.monotonic()
        self._publisher: Publisher | None = None
        if building.keep_out:
            mask = convert.to_occupancy_grid(building.keep_out)
            node.create_publisher(OccupancyGrid, "keepout", LATCHED).publish(mask)

    def look(self) -> None:
        others = self._node.count_publishers(self._topic) > bool(self._publisher)
        if others and self._publisher:
            self._node.destroy_publisher(self._publisher)
            self._publisher = None
        elif not (others or self._publisher) and time.monotonic() - self._began > _DISCOVERY:
            self._publisher = self._node.create_publisher(OccupancyGrid, "map", LATCHED)
            self._publisher.publish(self._map)


class PlacesServer:
    """Each request on `add_place` gets one answer on `places`. New places are saved in `file`, if any."""

    def __init__(self, node: ChairNode, building: Building, file: Path | None) -> None:
        self._node, self._places, self._file = node, dict(building.places), file
        self._waiting: deque[tuple[str, float]] = deque(maxlen=EVERY.depth)
        self._answered = 0
        self._publisher = node.create_publisher(Places, "places", LATCHED)
        node.poll(node.create_subscription(String, "add_place", self._on_request, EVERY))
        self._publish(Places())

    @property
    def request(self) -> str | None:
        """The name for the next tick to take."""
        return self._waiting[0][0] if self._waiting else None

    def answer(self, new: NewPlace) -> None:
        """Ends the oldest request."""
        requested, _ = self._waiting.popleft()
        outcome = new.refusal
        if new.goal:
            self._places[new.name] = new.goal
            outcome = self._save(new.name, new.goal)
        self._answered += 1
        self._node.get_logger().info(printable(outcome))
        self._publish(
            Places(requests=self._answered, requested=requested, added=bool(new.goal), outcome=outcome)
        )

    def look(self) -> None:
        while self._waiting and self._node.now() - self._waiting[0][1] > _PATIENCE:
            self.answer(NewPlace(self._waiting[0][0], refusal=_NO_TICKS))

    def _on_request(self, message: String) -> None:
        self._waiting.append((message.data, self._node.now()))

    def _save(self, name: str, goal: Goal) -> str:
        unsaved = f"'{name}' is on offer for this run only."
        if not self._file:
            return f"{unsaved} To keep new places, give a places file of your own."
        try:
            append_place(self._file, name, goal)
        except UserError as error:
            return f"{unsaved} {error}"
        return f"'{name}' is on offer, and saved in {printable(str(self._file))}."

    def _publish(self, message: Places) -> None:
        message.places = [
            Place(name=name, x=float(x), y=float(y), yaw=float(heading or 0), has_yaw=heading is not None)
            for name, ((x, y), heading) in self._places.items()
        ]
        self._publisher.publish(message)
