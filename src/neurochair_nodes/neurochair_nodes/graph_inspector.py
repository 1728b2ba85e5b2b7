"""Looks at the live graph for `neurochair doctor`. Run as a module, it prints what it saw as JSON."""

import json
import os
import time
from collections.abc import Iterable
from dataclasses import asdict
from functools import partial
from types import SimpleNamespace
from typing import Any

import rclpy
from neurochair_msgs.msg import SafetyStatus
from rclpy.node import Node
from rclpy.utilities import get_rmw_implementation_identifier
from rosgraph_msgs.msg import Clock

from neurochair.launching.doctor.graph import CLOCK, examine
from neurochair_nodes.endpoints import endpoints, full_name
from neurochair_nodes.runtime import ANY_NEWEST, LATCHED
from neurochair_nodes.transport import init_ros

# Seconds without a new topic, after which discovery is complete. DDS repeats an announcement after 3 s.
_SETTLED = 3.5
_LONGEST = 10.0
_SAFETY_STATUS = "neurochair_msgs/msg/SafetyStatus"


class GraphInspector(Node):
    def __init__(self) -> None:
        super().__init__(f"_doctor_{os.getpid()}", enable_rosout=False, start_parameter_services=False)
        self._seen: set[str] = set()
        self._ticks: dict[str, set[tuple[int, int]]] = {}
        self._chairs: dict[str, dict[str, str]] = {}

    def create_publisher(self, *_: object, **__: object) -> Any:
        """rclpy makes one to announce each node's parameters. This node says nothing at all."""
        return SimpleNamespace(publish=lambda _message: None)

    def look(self) -> dict[str, Any]:
        began = news = time.monotonic()
        while (now := time.monotonic()) < min(news + _SETTLED, began + _LONGEST):
            if self._subscribe_to_new(self.get_topic_names_and_types()):
                news = now
            rclpy.spin_once(self, timeout_sec=0.05)
        me = self.get_fully_qualified_name()
        nodes = sorted(full_name(*pair) for pair in self.get_node_names_and_namespaces())
        found = [end for topic in sorted(self._seen) for end in endpoints(self, topic) if end.node != me]
        halted = [topic for topic, ticks in self._ticks.items() if len(ticks) < 2]
        return {
            "middleware": get_rmw_implementation_identifier(),
            "domain": self.context.get_domain_id(),
            "nodes": [node for node in nodes if node != me],
            "chairs": [self._chairs[topic] for topic in sorted(self._chairs)],
            "problems": [asdict(problem) for problem in examine(found, halted)],
        }

    def _subscribe_to_new(self, topics: Iterable[tuple[str, list[str]]]) -> bool:
        """Whether any topic is new."""
        new = {topic: kinds for topic, kinds in topics if topic not in self._seen}
        self._seen.update(new)
        for topic, kinds in new.items():
            if kinds == [CLOCK]:
                self._ticks[topic] = set()
                self.create_subscription(Clock, topic, partial(self._on_clock, topic), ANY_NEWEST)
            elif kinds == [_SAFETY_STATUS]:
                self.create_subscription(SafetyStatus, topic, partial(self._on_status, topic), LATCHED)
        return bool(new)

    def _on_clock(self, topic: str, message: Clock) -> None:
        self._ticks[topic].add((message.clock.sec, message.clock.nanosec))

    def _on_status(self, topic: str, message: SafetyStatus) -> None:
        namespace = topic.removesuffix("/safety/status") or "/"
        self._chairs[topic] = {"namespace": namespace, "state": message.state, "reason": message.reason}


if __name__ == "__main__":
    init_ros()
    try:
        print(json.dumps(GraphInspector().look()), flush=True)
    finally:
        rclpy.shutdown()
