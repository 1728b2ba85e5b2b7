"""Publishes a node's models and settings on `notes`, so that a bag can be replayed."""

from array import array

from neurochair_msgs import msg
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from neurochair.bags.notes import Note

#: For what must reach a recorder whole, even one that joins late.
KEPT = QoSProfile(depth=200, durability=DurabilityPolicy.TRANSIENT_LOCAL)

_PATIENCE = Duration(seconds=0.5)


def to_note(subject: str, note: Note, file: bytes = b"") -> msg.Note:
    return msg.Note(subject=subject, json=note.model_dump_json(), file=array("B", file))


class MetadataPublisher:
    def __init__(self, node: Node) -> None:
        self._notes = node.create_publisher(msg.Note, "notes", KEPT)

    def write(self, subject: str, note: Note, file: bytes = b"") -> None:
        self._notes.publish(to_note(subject, note, file))

    def deliver(self) -> None:
        """Wait until the notes have arrived, before the node ends."""
        self._notes.wait_for_all_acked(_PATIENCE)
