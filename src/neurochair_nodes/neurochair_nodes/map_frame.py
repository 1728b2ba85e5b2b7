"""The chair's pose on the map, in and out: `map` to `odom` on TF, `map_pose` and `initialpose`."""

import math
from collections import deque

from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from tf2_msgs.msg import TFMessage

from neurochair.core.errors import printable
from neurochair.core.geometry import Pose
from neurochair.navigation.places import FURTHEST
from neurochair_nodes import convert
from neurochair_nodes.convert import MAP_FRAME, ODOM_FRAME
from neurochair_nodes.runtime import EVERY, NEWEST, TF, TF_STATIC, ChairNode

_TRANSFORM_TOLERANCE = 0.5  # s. As AMCL's, ours is dated ahead, so that it holds until the next.


class MapFrame:
    """Only `tf` in the node's namespace counts, as for Nav2: another chair's has frames of the same names."""

    def __init__(self, node: ChairNode) -> None:
        self._node = node
        self._odometry, self._odom_frame = Pose(), ODOM_FRAME
        #: Both as the pose of `odom` in `map`: by TF, and by an operator's guess that no tick has taken yet.
        self._transform: Pose | None = None
        self._guess: Pose | None = None
        self._stamp = self._made = -math.inf
        self._odom_has_parent = False
        # Jazzy's rclpy does not say who sent a message, so ours are known by their content.
        self._sent: deque[TransformStamped] = deque(maxlen=TF.depth)

        self._frames = node.create_publisher(TFMessage, "tf", EVERY)
        self._poses = node.create_publisher(PoseStamped, "map_pose", NEWEST)
        node.poll(node.create_subscription(TFMessage, "tf", self._on_transforms, TF))
        node.poll(node.create_subscription(TFMessage, "tf_static", self._on_static, TF_STATIC))
        node.poll(node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._on_guess, EVERY))

    def move(self, odometry: Pose, frame: str) -> None:
        self._odometry, self._odom_frame = odometry, frame.lstrip("/") or ODOM_FRAME

    @property
    def pose(self) -> Pose | None:
        """By the newest transform from another node, such as AMCL."""
        return self._transform.compose(self._odometry) if self._transform else None

    @property
    def age(self) -> float:
        return abs(self._node.now() - self._made) if self._transform else 0.0

    @property
    def initial_pose(self) -> Pose | None:
        return self._guess.compose(self._odometry) if self._guess else None

    def publish(self, pose: Pose | None) -> None:
        """After each tick, where the scheme has placed the chair. Nothing goes out while it is lost."""
        self._guess, now = None, self._node.now()
        if pose is None:
            return
        self._poses.publish(convert.to_stamped_pose(pose, now))
        stamp = convert.to_stamp(now + _TRANSFORM_TOLERANCE)
        # TF complains of a stamp that it has had before.
        if not self._odom_has_parent and not (self._sent and self._sent[-1].header.stamp == stamp):
            self._sent.append(convert.to_transform(stamp, MAP_FRAME, self._odom_frame, self._origin(pose)))
            self._frames.publish(TFMessage(transforms=[self._sent[-1]]))

    def _origin(self, pose: Pose) -> Pose:
        return pose.compose(Pose().seen_from(self._odometry))

    def _on_transforms(self, message: TFMessage) -> None:
        for link in self._foreign_links(message):
            stamp = convert.from_stamp(link.header.stamp)
            if link.header.frame_id.lstrip("/") == MAP_FRAME and stamp != self._stamp:
                # AMCL dates each transform 1 s after its scan. slam_toolbox repeats its last, stamp and all.
                self._stamp, self._made = stamp, min(stamp, self._node.now())
                self._transform = convert.from_transform(link.transform)

    def _on_static(self, message: TFMessage) -> None:
        """A fixed transform localises nothing, but leaves no room for ours."""
        self._foreign_links(message)

    def _foreign_links(self, message: TFMessage) -> list[TransformStamped]:
        to_odom = [link for link in message.transforms if link.child_frame_id.lstrip("/") == self._odom_frame]
        links = [link for link in to_odom if link not in reversed(self._sent)]
        self._odom_has_parent |= bool(links)
        return links

    def _on_guess(self, message: PoseWithCovarianceStamped) -> None:
        pose, frame = convert.from_pose(message.pose.pose), message.header.frame_id.lstrip("/")
        if frame not in {MAP_FRAME, ""}:
            self._node.get_logger().warning(
                f"An initialpose in the frame '{printable(frame)}' is ignored. Set RViz's fixed frame to map."
            )
        elif not all(abs(number) <= FURTHEST for number in pose):
            self._node.get_logger().warning("An initialpose is ignored: its numbers lie on no map.")
        else:
            self._guess = self._origin(pose)
