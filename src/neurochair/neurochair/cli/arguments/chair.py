"""A live graph, and the chair itself."""

from neurochair.cli.arguments.common import AddCommand, add_json


def add(command: AddCommand) -> None:
    launch = command("launch", "Run a launch file, through `ros2 launch` where that is installed")
    launch.add_argument("file", metavar="FILE", help="a path, or the name of a bundled file such as sim")
    launch.add_argument("arguments", nargs="*", metavar="name:=value")

    safety = command("safety", "Arm or stop the chair of a running launch, or say why it is stopped")
    safety.add_argument(
        "action",
        choices=("arm", "disarm", "stop", "release", "status", "scanners"),
        help="stop holds until release; scanners tells where each lidar is, and what it sees",
    )
    safety.add_argument("--namespace", default="", metavar="NAME", help="of the chair, if it was given one")

    add_json(command("doctor", "List libraries, streams, ports, ROS 2 and Gazebo, and find mismatches"))

    check = command("check-chair", "Check neutral and each direction, with the wheels off the ground")
    check.add_argument("port", metavar="PORT", help="such as /dev/rfcomm0; or emulator")
    check.add_argument("--config", default="", metavar="FILE", help="settings, with the calibration")
