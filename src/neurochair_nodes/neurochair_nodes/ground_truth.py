"""What the pilot and the referee share: both know the task, and both watch the true pose."""

from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Command, Contacts, SafetyStatus

from neurochair.core.geometry import Pose, Velocity
from neurochair.core.settings import setting
from neurochair.sim.referee import Referee
from neurochair_nodes import convert
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, LATCHED, ChairNode
from neurochair_nodes.world_parameters import WorldParameters


class Run(WorldParameters):
    seed: int = setting(0, "Chooses the route, and the pilot's EEG", low=0, high=2**31)


class GroundTruthNode(ChairNode):
    """Keeps a referee up to date, and calls `on_pose` after each new pose."""

    def watch(self, referee: Referee) -> None:
        self.referee = referee
        self.status = SafetyStatus(state=SafetyStatus.DISARMED, reason="The safety node has not been heard.")
        self.create_subscription(SafetyStatus, "safety/status", self._on_status, LATCHED)
        self.create_subscription(Command, "commands", self.on_command, EVERY)
        self.create_subscription(Contacts, "contacts", self._on_contacts, EVERY)
        self.create_subscription(Odometry, "ground_truth", self._on_truth, ANY_NEWEST)

    def on_pose(self, time: float, pose: Pose, velocity: Velocity) -> None:
        """`time` is the simulator's."""

    def on_command(self, message: Command) -> None:
        self.referee.hear(message.name)

    def _on_status(self, message: SafetyStatus) -> None:
        self.status = message

    def _on_contacts(self, message: Contacts) -> None:
        self.referee.feel(message.names)

    def _on_truth(self, message: Odometry) -> None:
        time, (pose, velocity) = convert.from_stamp(message.header.stamp), convert.from_odometry(message)
        if self.status.state == SafetyStatus.ARMED:
            self.referee.begin(time)
        self.referee.see(time, pose, velocity)
        self.on_pose(time, pose, velocity)
