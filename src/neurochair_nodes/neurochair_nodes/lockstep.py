"""A simulator's side of lockstep."""

from neurochair_msgs.msg import SafetyStatus
from std_msgs.msg import Header

from neurochair.sim.pacing import Pacer
from neurochair_nodes import convert
from neurochair_nodes.runtime import EVERY, LATCHED, ChairNode


def pacer_for(node: ChairNode) -> Pacer:
    """The node's `catch_up` keeps it up to date."""
    pacer = Pacer()

    def on_limit(message: Header) -> None:
        pacer.hear(message.frame_id, convert.from_stamp(message.stamp))

    def on_status(message: SafetyStatus) -> None:
        pacer.has_armed |= message.state == SafetyStatus.ARMED

    node.poll(node.create_subscription(Header, "clock_limit", on_limit, EVERY))
    node.poll(node.create_subscription(SafetyStatus, "safety/status", on_status, LATCHED))
    return pacer
