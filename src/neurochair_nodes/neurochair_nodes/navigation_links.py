"""All that fusion hears and tells, beyond the usual, for a scheme that drives on a map."""

from pathlib import Path

from neurochair.navigation.building import Building
from neurochair.schemes.base import Guidance, NewPlace
from neurochair.schemes.fusion import Decision
from neurochair_nodes.building_topics import MapServer, PlacesServer
from neurochair_nodes.map_frame import MapFrame
from neurochair_nodes.nav2_client import Nav2Client
from neurochair_nodes.runtime import ChairNode

_PERIOD = 0.2
_UNANSWERED = NewPlace("", refusal="This scheme takes no new places.")


class NavigationLinks:
    def __init__(self, node: ChairNode, building: Building, places_file: Path | None, *, nav2: bool) -> None:
        self._node = node
        self.frame = MapFrame(node)
        self._map, self._places = MapServer(node, building), PlacesServer(node, building, places_file)
        self._nav2 = Nav2Client(node) if nav2 else None
        node.every(_PERIOD, self._look)

    def guidance(self) -> Guidance:
        """For the next tick. The operator's requests stay in it until `follow` is given that tick."""
        frame, nav2 = self.frame, self._nav2
        told = frame.pose, frame.age, frame.initial_pose, self._places.request
        return Guidance(*told, nav2.velocity, nav2.age, nav2.status) if nav2 else Guidance(*told)

    def follow(self, decision: Decision) -> None:
        action = decision.action
        if self._nav2:
            self._nav2.want(action.goal, action.pose)
        self.frame.publish(action.pose)
        if decision.seen.guidance.add_place is not None:
            self._places.answer(action.new_place or _UNANSWERED)

    def stop(self) -> None:
        """For a stop after which no tick may come, as when the EEG is lost."""
        if self._nav2:
            self._nav2.want(None)

    def _look(self) -> None:
        self._node.catch_up()
        self._map.look()
        self._places.look()
        if self._nav2:
            self._nav2.look()
