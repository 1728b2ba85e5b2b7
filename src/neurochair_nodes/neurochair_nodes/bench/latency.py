"""From the newest sample to `cmd_vel`, beside a chain of as many empty relays that runs in between."""

import time
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Prediction
from std_msgs.msg import Header

from neurochair.evaluation.bench import Figure
from neurochair.evaluation.bench.subject import run_of
from neurochair_nodes import convert
from neurochair_nodes.bench.harness import CHUNKS_A_TICK, Harness, stand_for
from neurochair_nodes.runtime import EVERY, NEWEST

_NODES = 4  # acquisition, a decoder, fusion and safety
_RACE = 0.001  # seconds


def measure(seconds: float) -> Iterator[Figure]:
    with stand_for(run_of("mi", 2)) as harness:
        topics = [f"/{harness.namespace}/relay_{number}" for number in range(_NODES + 1)]
        for source, destination in pairwise(topics):
            harness.start("-m", f"{__package__}.relay", source, destination)
        watch = _Stopwatch(harness, topics[0], topics[-1])
        harness.launch("bci", ["mi"], "guard:=false")
        harness.await_arming()
        watch.last_of_a_tick = _last_of_a_tick(harness)
        harness.play(seconds, watch.before_chunk)
        harness.play(0.5)
        harness.node.catch_up()
    for name, rank in (("median", 50), ("99th percentile", 99)):
        ours, relays = (1e3 * float(np.percentile(times, rank)) for times in (watch.delays(), watch.relayed))
        yield Figure(f"sample to `cmd_vel`, {name}", "ms", ours, f"{_NODES} empty relays", relays, 2)


def _last_of_a_tick(harness: Harness) -> int:
    """The number of a chunk that ends a tick. It depends on when acquisition joined the stream."""
    sent: dict[int, float] = {}
    stamps: list[Time] = []
    tap = harness.node.create_subscription(
        Prediction, "predictions/mi", lambda message: stamps.append(message.header.stamp), EVERY
    )
    harness.play(2.0, lambda number: sent.update({number: time.time()}))
    harness.node.destroy_subscription(tap)
    return min(sent, key=lambda number: abs(sent[number] - convert.from_stamp(stamps[-1])))


class _Stopwatch:
    last_of_a_tick = 0

    def __init__(self, harness: Harness, first_relay: str, last_relay: str) -> None:
        self._node = node = harness.node
        self.relayed: list[float] = []
        self._ticks: list[float] = []
        self._requests: list[float] = []
        self._velocities: list[tuple[float, float]] = []  # when it was stamped, and when it arrived
        self._relay = node.create_publisher(Header, first_relay, EVERY)
        node.create_subscription(Header, last_relay, self._on_relayed, EVERY)
        # Only their stamps matter. To wake for each would take a core from safety, just as it answers.
        node.poll(node.create_subscription(TwistStamped, "cmd_vel_requested", self._on_request, EVERY))
        node.create_subscription(TwistStamped, "cmd_vel", self._on_velocity, EVERY)
        odometry = node.create_publisher(Odometry, "odom", NEWEST)
        node.create_timer(0.053, lambda: odometry.publish(Odometry()))  # out of step with both chains

    def before_chunk(self, number: int) -> None:
        since = (number - self.last_of_a_tick) % CHUNKS_A_TICK
        if since == 0:
            self._ticks.append(time.time())
        elif since == 1:  # Like a tick, this falls between two calls of safety's timer.
            self._relay.publish(convert.header(time.time()))
        elif since == 3:
            self._node.catch_up()

    def delays(self) -> list[float]:
        """For each tick, until the velocity arrived that answers the request that followed it."""
        stamps, arrivals = np.array(self._velocities).T
        requests = np.take(self._requests, np.searchsorted(self._requests, self._ticks), mode="clip")
        # Safety's timer may fire just before it reads the request. Of two so close, take the later.
        first = stamps.take(np.searchsorted(stamps, requests), mode="clip")
        return list(arrivals[np.searchsorted(stamps, first + _RACE) - 1] - self._ticks)

    def _on_relayed(self, message: Header) -> None:
        self.relayed.append(time.time() - convert.from_stamp(message.stamp))

    def _on_request(self, message: TwistStamped) -> None:
        self._requests.append(convert.from_stamp(message.header.stamp))

    def _on_velocity(self, message: TwistStamped) -> None:
        self._velocities.append((convert.from_stamp(message.header.stamp), time.time()))
