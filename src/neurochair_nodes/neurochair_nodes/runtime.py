"""How every node starts and ends."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FrameType
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from rclpy.timer import Timer
from rosgraph_msgs.msg import Clock as SimulatedTime

from neurochair.core.errors import USER_MISTAKE, UserError
from neurochair.core.parent_watchdog import end_with_launcher
from neurochair.launching import parameter_files
from neurochair.launching.domains import claim_for_chair
from neurochair.launching.repeated_errors import complain
from neurochair_nodes.endpoints import MatchingSubscription, Polled, drain
from neurochair_nodes.transport import init_ros

logger = logging.getLogger(__name__)

#: For what must arrive whole and in order: EEG, markers, predictions and commands.
EVERY = QoSProfile(depth=200)
#: For publishing what goes stale. Reliable, because that suits every subscriber.
NEWEST = QoSProfile(depth=1)
#: For subscribing to what goes stale. Best effort, because that suits every publisher.
ANY_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
#: For subscribing to inputs of which a single bad message matters.
ANY_EVERY = QoSProfile(depth=5, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
#: For subscribing to `tf` and `tf_static`, as tf2_ros does. Best effort suits every publisher.
TF = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
TF_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)

_WAKE = 0.1  # seconds within which a signal is noticed
_MATCHING_PERIOD = 0.5


class Finished(Exception):  # noqa: N818 - it is no error
    """Raised by a node whose work is done."""


class ChairNode(Node):
    def __init__(self, node_name: str, **options: Any) -> None:
        super().__init__(node_name, **options)
        # The base may be on another computer, or another maker's, so safety stands for a chair too.
        if node_name == "base" or (node_name == "safety" and not self.get_parameter("use_sim_time").value):
            self._domain_claim = claim_for_chair(self.context.get_domain_id())

    def every(self, seconds: float, callback: Callable[[], None]) -> Timer:
        """A timer on the steady clock, which neither simulated time nor a stepped wall clock can halt."""
        return self.create_timer(seconds, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def now(self) -> float:
        """Seconds on the chair's clock, which may be a simulator's."""
        return float(self.get_clock().now().nanoseconds / 1e9)

    def poll(self, subscription: Subscription) -> None:
        """Take a subscription out of the executor's wait set. Its messages then queue until `catch_up`."""
        # Fast DDS wakes a subscription's event handlers for its messages too.
        for entity in (subscription, *subscription.event_handlers):
            entity.callback_group = Polled()

    def poll_clock(self) -> None:
        for subscription in self.subscriptions:
            if subscription.msg_type is SimulatedTime:
                self.poll(subscription)

    def catch_up(self, only: type | None = None) -> None:
        for subscription in self.subscriptions:
            if isinstance(subscription.callback_group, Polled) and only in {None, subscription.msg_type}:
                drain(subscription)

    def from_any_publisher(self, subscription: Subscription) -> MatchingSubscription:
        """Let a reliable subscription hear best-effort publishers too. Use only the result from now on."""
        matching = MatchingSubscription(self, subscription)
        self.every(_MATCHING_PERIOD, matching.match)
        return matching

    def own(self, path: Path) -> Path:
        """`path`, made different for each namespace."""
        return path.with_name(path.name + self.get_namespace().rstrip("/").replace("/", "-"))

    def last_words(self) -> None:
        """Runs at every exit that can be caught, while the node can still publish."""


def advance_phase(timer: Timer) -> None:
    """Bring the next call to within half a period. It is never put off, and the period stays."""
    period = timer.timer_period_ns
    if timer.time_until_next_call() > period // 2:
        timer.timer_period_ns = period // 2
        timer.reset()
        timer.timer_period_ns = period


def spin(make_node: Callable[[], ChairNode]) -> None:
    """Run a node until a signal, its launcher's end, a user's mistake or the end of its work."""
    signals: list[int] = []

    def note(number: int, _frame: FrameType | None) -> None:
        signals.append(number)

    logging.basicConfig(format="warning: %(message)s", level=logging.WARNING)
    end_with_launcher()
    node, status = None, 0
    try:
        files = _start_ros()
        node = make_node()
        _warn_of_near_misses(node.get_fully_qualified_name(), files)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, note)
        # A full collection would walk every imported module, and stall the node for a tenth of a second.
        gc.freeze()
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        while not signals:
            executor.spin_once(_WAKE)
    except Finished:
        pass
    except UserError as error:
        complain(str(error))
        status = USER_MISTAKE
    finally:
        if node:
            node.last_words()
            node.destroy_node()
        rclpy.try_shutdown()
    sys.stdout.flush()
    # liblsl's threads can hold up, or crash, the interpreter's own exit.
    os._exit(status)


def _start_ros() -> dict[str, parameter_files.Sections]:
    """Hands ROS 2 a clean copy of each parameter file, and returns what they held."""
    words, files = list(sys.argv), {}
    with TemporaryDirectory(prefix="neurochair-") as scratch:
        for index in reversed(range(1, len(words))):
            if words[index - 1] != "--params-file":
                continue
            files[words[index]] = sections = parameter_files.read(Path(words[index]))
            clean = Path(scratch, f"{index}.yaml")
            parameter_files.write(clean, sections)
            words[index - 1 : index + 1] = ["--params-file", str(clean)] if sections else []
        try:
            init_ros(words)
        except RuntimeError as error:
            raise UserError(f"ROS 2 did not start. Check the node's arguments: {error}") from None
    return files


def _warn_of_near_misses(node: str, files: dict[str, parameter_files.Sections]) -> None:
    for file, sections in files.items():
        if section := parameter_files.near_miss(node, sections):
            logger.warning("%s has parameters for %s, which %s ignores. Check the name.", file, section, node)
