"""Graph introspection, QoS matching, and subscriptions that are polled and not spun."""

import itertools
from collections.abc import Iterator
from copy import copy
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from rclpy.subscription import Subscription

from neurochair.launching.doctor.graph import Endpoint, Problem, mismatches


def full_name(name: str, namespace: str) -> str:
    return f"{namespace.rstrip('/')}/{name}"


def endpoints(node: Node, topic: str) -> list[Endpoint]:
    """The publishers and subscribers of `topic`, whose name is absolute and already remapped."""
    sides = {True: node.get_publishers_info_by_topic, False: node.get_subscriptions_info_by_topic}
    return [
        Endpoint(
            node=full_name(info.node_name, info.node_namespace),
            topic=topic,
            type=info.topic_type,
            publishes=publishes,
            reliable=info.qos_profile.reliability == ReliabilityPolicy.RELIABLE,
            latched=info.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL,
        )
        for publishes, query in sides.items()
        for info in query(topic)
    ]


def take(subscription: Subscription, *, raw: bool) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Each waiting message with its message info, without an executor.

    rclpy has no public call for that, so this does as its executor does. test_rclpy.py guards it.
    """
    with subscription.handle:
        while taken := subscription.handle.take_message(subscription.msg_type, raw):
            yield taken


def drain(subscription: Subscription) -> None:
    with_info = isinstance(subscription.callback_group, PolledWithInfo)
    for taken in take(subscription, raw=subscription.raw):
        subscription.callback(*taken[: 1 + with_info])


class Polled(ReentrantCallbackGroup):
    """Hides subscriptions from the executor, since a wake-up costs far more than reading a message."""

    def can_execute(self, _entity: object) -> bool:
        return False


class PolledWithInfo(Polled):
    """Its callbacks also take the message info: timestamps and sequence numbers."""


class QosMonitor:
    """Warns once of each incompatible type or QoS on a node's topics."""

    def __init__(self, node: Node) -> None:
        self._node = node
        topics = {end.topic_name for end in (*node.publishers, *node.subscriptions)}
        self._topics = itertools.cycle(sorted(topics - {"/parameter_events"}))
        self._found: dict[str, list[Problem]] = {}
        self._told: set[Problem] = set()

    def look(self) -> None:
        """Checks one topic a call, so that the node is never held up. A mismatch counts once seen twice."""
        topic = next(self._topics)
        before, self._found[topic] = self._found.get(topic, []), [*mismatches(endpoints(self._node, topic))]
        for problem in self._found[topic]:
            if problem in before and problem not in self._told:
                self._told.add(problem)
                self._node.get_logger().warning(f"{problem.cause} {problem.fix}")


class MatchingSubscription:
    """A subscription that is reliable while all its publishers are, and else best effort.

    A reliable subscriber hears nothing from a best-effort publisher, and a best-effort one may lose what a
    reliable publisher sends. DDS fixes the choice at creation, so the subscription is made anew.
    """

    def __init__(self, node: Node, subscription: Subscription) -> None:
        self._node, self.subscription = node, subscription

    def drain(self) -> None:
        """Handle at once all that has arrived."""
        drain(self.subscription)

    def match(self) -> None:
        old, lossy = self.subscription, ReliabilityPolicy.BEST_EFFORT
        qos, topic = copy(old.qos_profile), old.topic_name
        offered = {info.qos_profile.reliability for info in self._node.get_publishers_info_by_topic(topic)}
        qos.reliability = lossy if lossy in offered else ReliabilityPolicy.RELIABLE
        if qos.reliability != old.qos_profile.reliability:
            self.drain()
            self.subscription = self._node.create_subscription(
                old.msg_type, topic, old.callback, qos, callback_group=old.callback_group, raw=old.raw
            )
            self._node.destroy_subscription(old)
