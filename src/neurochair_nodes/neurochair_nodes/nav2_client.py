"""Hands a goal to a lab's Nav2, and takes its velocities, without needing nav2_msgs.

bt_navigator turns a pose on `goal_pose` into a goal of its `navigate_to_pose` action. The status topic and
the cancel service of any action have the types of action_msgs.
"""

import math

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from rclpy.qos import qos_profile_action_status_default
from rclpy.subscription import Subscription
from rclpy.task import Future

from neurochair.core.geometry import Pose, Velocity
from neurochair.navigation.places import Goal
from neurochair.schemes import base
from neurochair_nodes import convert
from neurochair_nodes.runtime import ANY_NEWEST, EVERY, ChairNode

_ACTION = "navigate_to_pose/_action"
_UNDER_WAY = {GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING}

# Seconds.
_ACCEPTANCE = 3.0  # A goal that is rejected never gets a status, so only its absence tells.
_CLOCK_SKEW = 1.0  # by which Nav2's clock may lag ours
_CANCEL_PERIOD = 0.5


class Nav2Client:
    """While no goal is wanted, it cancels every one that Nav2 has, even one that is accepted late."""

    def __init__(self, node: ChairNode) -> None:
        self._node = node
        self._goal: Goal | None = None
        self._statuses: dict[bytes, GoalStatus] = {}
        self._earlier: set[bytes] = set()
        self._sent = self._heard = self._cancelled = -math.inf
        self._cancellation: Future | None = None
        #: Of the goal that is wanted. Once it has succeeded or failed, that stands.
        self.status: base.GoalStatus = ""
        self.velocity: Velocity | None = None

        self._goals = node.create_publisher(PoseStamped, "goal_pose", EVERY)
        self._cancel = node.create_client(CancelGoal, f"{_ACTION}/cancel_goal")
        statuses = f"{_ACTION}/status", self._on_statuses, qos_profile_action_status_default
        node.poll(node.create_subscription(GoalStatusArray, *statuses))
        self._topic = node.resolve_topic_name("cmd_vel_nav2")
        self._velocities: Subscription | None = None

    @property
    def age(self) -> float:
        return abs(self._node.now() - self._heard) if self.velocity else 0.0

    def want(self, goal: Goal | None, chair: Pose | None = None) -> None:
        if goal != self._goal:
            self._goal, self.status, self.velocity = goal, "", None
            if goal:
                self._send(goal, chair or Pose())
        if not goal and any(each.status in _UNDER_WAY for each in self._statuses.values()):
            self._cancel_all()

    def look(self) -> None:
        self._follow_publisher()
        if not self._goal:
            self.want(None)
        elif self.status in {"", "active"} and not self._cancel.service_is_ready():
            self._fail("Nav2's navigate_to_pose action has gone. Start its bt_navigator again.")
        elif not self.status and self._node.now() - self._sent > _ACCEPTANCE:
            self._fail("Nav2 did not accept the goal. Activate its bt_navigator, and check its use_sim_time.")

    def _send(self, goal: Goal, chair: Pose) -> None:
        if not self._cancel.service_is_ready():
            self._fail("No node offers the navigate_to_pose action. Start Nav2 in the chair's namespace.")
        elif not self._velocities:
            self._fail(f"Nothing publishes {self._topic}. Make it collision_monitor's cmd_vel_out_topic.")
        else:
            # Nav2 insists on a heading. Where any will do, it is that of the straight line there.
            heading = chair.yaw + chair.bearing_to(goal.point) if goal.heading is None else goal.heading
            self._earlier, self._sent = set(self._statuses), self._node.now()
            self._goals.publish(convert.to_stamped_pose(Pose(*goal.point, heading), self._sent))

    def _cancel_all(self) -> None:
        if abs(self._node.now() - self._cancelled) >= _CANCEL_PERIOD and self._cancel.service_is_ready():
            if self._cancellation:
                self._cancel.remove_pending_request(self._cancellation)
            self._cancelled = self._node.now()
            self._cancellation = self._cancel.call_async(CancelGoal.Request())  # No id and no stamp mean all.

    def _on_statuses(self, message: GoalStatusArray) -> None:
        self._statuses = {bytes(each.goal_info.goal_id.uuid): each for each in message.status_list}
        new = [
            each.status
            for name, each in self._statuses.items()
            if name not in self._earlier
            and convert.from_stamp(each.goal_info.stamp) >= self._sent - _CLOCK_SKEW
        ]
        if not (self._goal and new and self.status in {"", "active"}):
            return
        if len(new) > 1:
            self._fail("Someone else gave Nav2 a goal during the trip.")
        elif new[0] in _UNDER_WAY:
            self.status = "active"
        elif new[0] == GoalStatus.STATUS_SUCCEEDED:
            self.status = "succeeded"
        else:
            self._fail(
                "Nav2 aborted the goal, or someone else cancelled it. See the log of its bt_navigator."
            )

    def _fail(self, reason: str) -> None:
        self.status, self.velocity = "failed", None
        self._node.get_logger().warning(reason)

    def _follow_publisher(self) -> None:
        """Nav2 sends a Twist unless `enable_stamped_cmd_vel` is set. A node can hear only one type."""
        types = {each.topic_type for each in self._node.get_publishers_info_by_topic(self._topic)}
        stamped = "geometry_msgs/msg/TwistStamped" in types
        if self._velocities and not (types and stamped == (self._velocities.msg_type is TwistStamped)):
            self._node.destroy_subscription(self._velocities)
            self._velocities = None
        if types and not self._velocities:
            self._velocities = self._node.create_subscription(
                TwistStamped if stamped else Twist, "cmd_vel_nav2", self._on_velocity, ANY_NEWEST
            )
            self._node.poll(self._velocities)

    def _on_velocity(self, message: Twist | TwistStamped) -> None:
        if self.status == "active":
            self.velocity = convert.from_twist(message if isinstance(message, Twist) else message.twist)
            self._heard = self._node.now()
