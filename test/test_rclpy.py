"""The two private parts of rclpy that the nodes rely on. If one of these fails, rclpy has changed."""

import time

import pytest
import rclpy
from rclpy.parameter import Parameter
from rclpy.serialization import deserialize_message
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String

from neurochair_nodes.endpoints import Polled, PolledWithInfo, drain, take
from neurochair_nodes.parameters import given
from neurochair_nodes.runtime import EVERY
from support.graph import free_domain

SENT = ["first", "second", "third"]


@pytest.fixture
def node(monkeypatch):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF")
    context = rclpy.Context()
    rclpy.init(
        args=[], context=context, domain_id=free_domain(), signal_handler_options=SignalHandlerOptions.NO
    )
    node = rclpy.create_node("probe", context=context, parameter_overrides=[Parameter("misspelt", value=3)])
    yield node
    node.destroy_node()
    context.shutdown()


def wait_for(condition, what):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, what
        time.sleep(0.01)


def subscribe_and_send(node, callback, group):
    subscription = node.create_subscription(String, "words", callback, EVERY, callback_group=group)
    for method in ("take_message", "__enter__"):
        assert hasattr(subscription.handle, method), (
            f"rclpy's Subscription.handle has lost {method}. Safety reads its sensors through it, "
            "so rewrite neurochair_nodes.endpoints.take."
        )
    publisher = node.create_publisher(String, "words", EVERY)
    wait_for(publisher.get_subscription_count, "the subscription was never matched")
    for word in SENT:
        publisher.publish(String(data=word))
    return subscription


def test_waiting_messages_are_taken_in_order_with_their_info(node):
    heard, began = [], time.time_ns()
    subscription = subscribe_and_send(node, lambda *taken: heard.append(taken), PolledWithInfo())
    wait_for(lambda: drain(subscription) or len(heard) == len(SENT), "endpoints.take gives no messages")
    assert [message.data for message, _ in heard] == SENT
    numbers = [info["publication_sequence_number"] for _, info in heard]
    assert numbers == [numbers[0] + step for step in range(len(SENT))]
    assert all(began <= info["source_timestamp"] <= info["received_timestamp"] for _, info in heard)
    assert list(take(subscription, raw=False)) == []


def test_the_executor_leaves_polled_messages_to_be_taken_raw(node):
    spun, polled, raw = [], [], []
    node.create_subscription(String, "words", spun.append, EVERY)
    subscription = subscribe_and_send(node, polled.append, Polled())
    executor = rclpy.executors.SingleThreadedExecutor(context=node.context)
    executor.add_node(node)
    wait_for(lambda: executor.spin_once(0) or len(spun) == len(SENT), "the executor heard nothing")
    assert polled == [], "rclpy's executor no longer heeds can_execute: rewrite endpoints.Polled"
    wait_for(lambda: raw.extend(take(subscription, raw=True)) or len(raw) == len(SENT), "nothing was left")
    assert [deserialize_message(data, String).data for data, _ in raw] == SENT


def test_parameters_that_were_never_declared_can_be_listed(node):
    assert hasattr(node, "_parameter_overrides"), (
        "rclpy has changed: rewrite neurochair_nodes.parameters.given"
    )
    assert given(node) == {"misspelt": 3}
