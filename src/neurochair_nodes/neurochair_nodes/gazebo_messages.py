"""Gazebo's protobuf messages as ROS 2's, and back. Each is filled in as ros_gz_bridge fills it."""

from collections.abc import Callable
from typing import Any

from neurochair.core.errors import UserError

Conversion = Callable[[Any, Any], None]  # fills its second argument from its first

_ENCODINGS = {"L_INT8": "mono8", "L_INT16": "mono16", "RGB_INT8": "rgb8", "R_FLOAT32": "32FC1"}


def _vector(source: Any, target: Any) -> None:
    target.x, target.y, target.z = source.x, source.y, source.z


def _twist(source: Any, target: Any) -> None:
    _vector(source.linear, target.linear)
    _vector(source.angular, target.angular)


def _frame(gz: Any, key: str) -> str:
    names = (entry.value[0] for entry in gz.header.data if entry.key == key and entry.value)
    return str(next(names, "")).replace("::", "/")


def _header(gz: Any, ros: Any) -> None:
    ros.header.stamp.sec, ros.header.stamp.nanosec = gz.header.stamp.sec, gz.header.stamp.nsec
    ros.header.frame_id = _frame(gz, "frame_id")


def _clock(gz: Any, ros: Any) -> None:
    ros.clock.sec, ros.clock.nanosec = gz.sim.sec, gz.sim.nsec


def _odometry(gz: Any, ros: Any) -> None:
    _header(gz, ros)
    ros.child_frame_id = _frame(gz, "child_frame_id")
    _vector(gz.pose.position, ros.pose.pose.position)
    _vector(gz.pose.orientation, ros.pose.pose.orientation)
    ros.pose.pose.orientation.w = gz.pose.orientation.w
    _twist(gz.twist, ros.twist.twist)


def _scan(gz: Any, ros: Any) -> None:
    _header(gz, ros)
    ros.header.frame_id = gz.frame.replace("::", "/")
    ros.angle_min, ros.angle_max, ros.angle_increment = gz.angle_min, gz.angle_max, gz.angle_step
    ros.range_min, ros.range_max = gz.range_min, gz.range_max
    middle = slice(start := gz.vertical_count // 2 * gz.count, start + gz.count)
    ros.ranges.extend(gz.ranges[middle])
    ros.intensities.extend(gz.intensities[middle])


def _contacts(gz: Any, ros: Any) -> None:
    """Without the wrenches."""
    from geometry_msgs.msg import Vector3
    from ros_gz_interfaces.msg import Contact, Entity

    _header(gz, ros)
    for contact in gz.contact:
        one, other = (
            Entity(id=e.id, name=e.name, type=e.type) for e in (contact.collision1, contact.collision2)
        )
        positions, normals = (
            [Vector3(x=v.x, y=v.y, z=v.z) for v in vs] for vs in (contact.position, contact.normal)
        )
        ros.contacts.append(
            Contact(
                collision1=one,
                collision2=other,
                positions=positions,
                normals=normals,
                depths=contact.depth[:],
            )
        )


def _joints(gz: Any, ros: Any) -> None:
    _header(gz, ros)
    for joint in gz.joint:
        ros.name.append(joint.name)
        ros.position.append(joint.axis1.position)
        ros.velocity.append(joint.axis1.velocity)
        ros.effort.append(joint.axis1.force)


def _enum(gz: Any, field: str) -> str:
    return str(gz.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number[getattr(gz, field)].name)


def _image(gz: Any, ros: Any) -> None:
    if (pixels := _enum(gz, "pixel_format_type")) not in _ENCODINGS:
        raise UserError(f"The built-in bridge cannot carry images of {pixels}. Install ros_gz for them.")
    _header(gz, ros)
    ros.height, ros.width, ros.step, ros.encoding = gz.height, gz.width, gz.step, _ENCODINGS[pixels]
    ros.data.frombytes(gz.data)


def _camera_info(gz: Any, ros: Any) -> None:
    _header(gz, ros)
    ros.height, ros.width = gz.height, gz.width
    ros.distortion_model = _enum(gz.distortion, "model").lower()
    ros.d.extend(gz.distortion.k)
    for matrix, values in (
        (ros.k, gz.intrinsics.k),
        (ros.p, gz.projection.p),
        (ros.r, gz.rectification_matrix),
    ):
        matrix[: len(values)] = values[:]


def world_control(ros: Any, gz: Any) -> None:
    gz.pause, gz.step, gz.multi_step, gz.seed = ros.pause, ros.step, ros.multi_step, ros.seed
    gz.reset.all, gz.reset.time_only = ros.reset.all, ros.reset.time_only
    gz.reset.model_only = ros.reset.model_only
    gz.run_to_sim_time.sec, gz.run_to_sim_time.nsec = ros.run_to_sim_time.sec, ros.run_to_sim_time.nanosec


#: By direction, ROS type and Gazebo type, as a bridge's configuration file names them.
CONVERSIONS: dict[tuple[str, str, str], Conversion] = {
    ("ROS_TO_GZ", "geometry_msgs/msg/Twist", "gz.msgs.Twist"): _twist,
    ("GZ_TO_ROS", "nav_msgs/msg/Odometry", "gz.msgs.Odometry"): _odometry,
    ("GZ_TO_ROS", "ros_gz_interfaces/msg/Contacts", "gz.msgs.Contacts"): _contacts,
    ("GZ_TO_ROS", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock"): _clock,
    ("GZ_TO_ROS", "sensor_msgs/msg/CameraInfo", "gz.msgs.CameraInfo"): _camera_info,
    ("GZ_TO_ROS", "sensor_msgs/msg/Image", "gz.msgs.Image"): _image,
    ("GZ_TO_ROS", "sensor_msgs/msg/JointState", "gz.msgs.Model"): _joints,
    ("GZ_TO_ROS", "sensor_msgs/msg/LaserScan", "gz.msgs.LaserScan"): _scan,
    ("GZ_TO_ROS", "std_msgs/msg/Empty", "gz.msgs.Empty"): lambda _gz, _ros: None,
}
