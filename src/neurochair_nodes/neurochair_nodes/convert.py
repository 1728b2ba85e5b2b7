"""Between neurochair's types and rclpy's messages. What a bag must read too is in `bags.messages`."""

import math
from array import array
from collections.abc import Iterable

import numpy as np
from builtin_interfaces.msg import Time
from geometry_msgs import msg as geometry
from geometry_msgs.msg import PoseStamped, TransformStamped, Twist, TwistStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from neurochair_msgs import msg
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Header

from neurochair.bags import messages
from neurochair.core.geometry import Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair.schemes.base import Guidance, Screen
from neurochair.schemes.fusion import Decision

MAP_FRAME, ODOM_FRAME, BASE_FRAME, LIDAR_FRAME = "map", "odom", "base_link", "lidar"

from_eeg = messages.from_eeg
from_marker = messages.from_marker
from_odometry = messages.from_odometry
from_pose = messages.from_pose
from_prediction = messages.from_prediction
from_scan = messages.from_scan
from_screen = messages.from_screen
from_stamp = messages.from_stamp
from_transform = messages.from_transform
from_twist = messages.from_twist


def to_stamp(time: float) -> Time:
    whole = math.floor(time)
    carry, nanoseconds = divmod(round((time - whole) * 1e9), 10**9)
    return Time(sec=whole + carry, nanosec=nanoseconds)


def header(time: float, frame: str = "") -> Header:
    return Header(stamp=to_stamp(time), frame_id=frame)


def to_eeg(chunk: Chunk) -> msg.Eeg:
    samples = array("f", chunk.samples.T.tobytes())
    return msg.Eeg(
        header=header(chunk.start),
        index=chunk.index,
        rate=chunk.rate,
        channels=list(chunk.channels),
        samples=samples,
    )


def to_marker(marker: Marker) -> msg.Marker:
    return msg.Marker(header=header(marker.time), name=marker.name, duration=float(marker.duration))


def to_prediction(prediction: Prediction) -> msg.Prediction:
    return msg.Prediction(
        header=header(prediction.time),
        kind=prediction.kind,
        classes=list(prediction.probabilities),
        probabilities=[float(share) for share in prediction.probabilities.values()],
        command=prediction.command,
        doubt=prediction.doubt,
        artefact=prediction.artefact,
        log_likelihoods=[
            float(prediction.log_likelihoods.get(name, 0))
            for name in (prediction.probabilities if prediction.log_likelihoods else ())
        ],
        flashes=[
            msg.Flash(stamp=to_stamp(flash.time), stimulus=flash.stimulus, target=float(flash.target))
            for flash in prediction.flashes
        ],
    )


def to_screen(screen: Screen, time: float) -> msg.Screen:
    return msg.Screen(
        header=header(time),
        state=screen.state,
        prompt=screen.prompt,
        flashing=list(screen.flashing),
        flash_interval=screen.flash_interval,
        flickering=list(screen.flickering),
        cueing=screen.cueing,
        choices=[msg.Choice(**choice._asdict()) for choice in screen.choices],
        grouped=[msg.Choice(**choice._asdict()) for choice in screen.grouped],
        question=screen.question,
        reading=screen.reading,
        answering=screen.answering,
        progress=screen.progress,
        reason=screen.reason,
    )


def to_tick(decision: Decision, number: int) -> msg.Tick:
    seen, action = decision.seen, decision.action
    tick = msg.Tick(header=header(seen.time), number=number, arming=decision.arming, seed=decision.seed)
    tick.x, tick.y, tick.yaw, tick.linear, tick.angular = map(float, (*seen.pose, *action.velocity))
    if scan := seen.scan:
        tick.angle_min, tick.angle_increment = scan.angle_min, scan.angle_increment
        tick.range_min, tick.range_max, tick.ranges = scan.range_min, scan.range_max, array("f", scan.ranges)
        tick.unseen = [] if scan.unseen is None else scan.unseen.tolist()
        tick.remembered = [] if scan.remembered is None else scan.remembered.tolist()
    tick.guidance, tick.map_pose = _to_guidance(seen.guidance), _numbers(action.pose)
    if goal := action.goal:
        tick.goal = _numbers(goal.point if goal.heading is None else (*goal.point, goal.heading))
    return tick


def _to_guidance(guidance: Guidance) -> msg.Guidance:
    return msg.Guidance(
        pose=_numbers(guidance.pose),
        pose_age=guidance.pose_age,
        initial_pose=_numbers(guidance.initial_pose),
        add_place=[] if guidance.add_place is None else [guidance.add_place],
        velocity=_numbers(guidance.velocity),
        velocity_age=guidance.velocity_age,
        status=guidance.status,
    )


def _numbers(values: Iterable[float] | None) -> "array[float]":
    return array("d", values or ())


def to_twist(velocity: Velocity) -> Twist:
    twist = Twist()
    twist.linear.x, twist.angular.z = float(velocity.linear), float(velocity.angular)
    return twist


def to_stamped_twist(velocity: Velocity, stamp: Time) -> TwistStamped:
    return TwistStamped(header=Header(stamp=stamp, frame_id=BASE_FRAME), twist=to_twist(velocity))


def to_pose(pose: Pose) -> geometry.Pose:
    message = geometry.Pose()
    message.position.x, message.position.y = float(pose.x), float(pose.y)
    message.orientation.z, message.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return message


def to_stamped_pose(pose: Pose, time: float) -> PoseStamped:
    return PoseStamped(header=header(time, MAP_FRAME), pose=to_pose(pose))


def to_occupancy_grid(grid: OccupancyMap) -> OccupancyGrid:
    message = OccupancyGrid(header=Header(frame_id=MAP_FRAME), data=array("b", grid.cells.tobytes()))
    message.info.height, message.info.width = grid.cells.shape
    message.info.resolution, message.info.origin = grid.resolution, to_pose(grid.origin)
    return message


def to_odometry(pose: Pose, velocity: Velocity, stamp: Time, frame: str = ODOM_FRAME) -> Odometry:
    message = Odometry(header=Header(stamp=stamp, frame_id=frame), child_frame_id=BASE_FRAME)
    message.pose.pose, message.twist.twist = to_pose(pose), to_twist(velocity)
    return message


def to_transform(stamp: Time, parent: str, child: str, pose: Pose, height: float = 0.0) -> TransformStamped:
    message = TransformStamped(header=Header(stamp=stamp, frame_id=parent), child_frame_id=child)
    shift, turn = message.transform.translation, message.transform.rotation
    shift.x, shift.y, shift.z = float(pose.x), float(pose.y), height
    turn.z, turn.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return message


def to_scan(scan: Scan, time: float) -> LaserScan:
    return LaserScan(
        header=header(time, scan.frame or LIDAR_FRAME),
        angle_min=float(scan.angle_min),
        angle_max=scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1),
        angle_increment=float(scan.angle_increment),
        range_min=float(scan.range_min),
        range_max=float(scan.range_max),
        ranges=array("f", scan.ranges),
        intensities=array("f", _intensities(scan)),
    )


def _intensities(scan: Scan) -> Iterable[float]:
    if scan.unseen is None:
        return ()
    seen = (
        messages.SEEN
        if scan.remembered is None
        else np.where(scan.remembered, messages.REMEMBERED, messages.SEEN)
    )
    return np.where(scan.unseen, messages.UNSEEN, seen)
