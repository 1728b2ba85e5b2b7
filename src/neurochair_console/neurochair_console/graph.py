"""What the console may do to the ROS graph. The node provides it."""

from typing import Protocol

from neurochair.core.geometry import Pose
from neurochair.eeg.markers import Marker


class Graph(Protocol):
    namespace: str

    def mark(self, marker: Marker) -> None:
        """Publish a stimulus's marker."""

    async def ask_safety(self, service: str) -> None:
        """Call arm, disarm, release or emergency_stop. A refusal, or silence, is a `UserError`."""

    def add_place(self, name: str) -> None:
        """Ask fusion to name the place where the chair stands. If it does not listen, a `UserError`."""

    def set_pose(self, pose: Pose) -> None:
        """Tell whatever localises the chair where it is, in the map's frame. Likewise."""

    def is_taken(self) -> bool:
        """Whether any node gives EEG, or gives or obeys velocities."""
