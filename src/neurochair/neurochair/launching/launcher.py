"""Choose between `ros2 launch` and our runner, with the same signals and exit statuses for both."""

import logging
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from neurochair.core.errors import UserError
from neurochair.launching.discovery import RANGE, discovery_range, overruled_network
from neurochair.launching.plan import defaults, plan
from neurochair.launching.repeated_errors import LEDGER
from neurochair.launching.ros2_log import Ros2Log
from neurochair.launching.supervisor import Process, Supervisor
from neurochair.launching.syntax import UnsupportedError

logger = logging.getLogger(__name__)


def why_no_ros() -> str | None:
    """Say why no ROS 2 graph can run here, or return None if one can."""
    if reason := os.environ.get("NEUROCHAIR_NO_ROS"):
        return reason
    if os.name != "posix":
        return "the ROS 2 graph is not supported on Windows"
    if not find_spec("rclpy"):
        return "ROS 2 is not sourced; source it, or start from a checkout with ./run"
    if not (find_spec("neurochair_msgs") and find_spec("neurochair_nodes")):
        return "the suite's ROS 2 packages are not built and sourced; use colcon build, or start with ./run"
    return None


def require_ros(purpose: str, otherwise: str = "") -> None:
    if obstacle := why_no_ros():
        raise UserError(f"{purpose} needs ROS 2: {obstacle.rstrip('.')}. {otherwise}".rstrip())


def launch_arguments(words: Sequence[str]) -> dict[str, str]:
    if wrong := [word for word in words if word.find(":=") < 1]:
        raise UserError(f"The launch argument '{wrong[0]}' is not of the form name:=value.")
    return dict(word.split(":=", 1) for word in words)


def launch_command(file: Path, arguments: Mapping[str, str]) -> list[str]:
    """The command that runs `file`. Unlike `run`, it leaves signals and clean-up to the caller."""
    return _ros2_command(file, arguments) or [
        *(sys.executable, "-m", "neurochair.launching", str(file.absolute())),
        *(f"{name}:={value}" for name, value in arguments.items()),
    ]


def run(file: Path, arguments: Mapping[str, str]) -> int:
    """Run `file` in the foreground, from the main thread, and leave no process behind.

    Returns 2 if a process exited 2, 1 if one failed otherwise, 128 + N after signal N, and else 0.
    """
    if overruled := overruled_network():
        logger.warning(overruled)
    command = _ros2_command(file, arguments)
    if not command:
        return run_ourselves(file, arguments)
    with TemporaryDirectory(prefix="neurochair-") as scratch:
        environment = _environment(scratch) | Ros2Log.ENVIRONMENT
        # `ros2 launch` passes over a misspelt argument. Check what we can; it knows more syntax than we do.
        with suppress(UnsupportedError):
            plan(file, arguments, environment, Path(scratch))
        with Supervisor() as supervisor, Ros2Log(supervisor) as log:
            supervisor.run([Process("ros2 launch", command, environment, stdout=log.pipe, stderr=log.pipe)])
    return supervisor.status


def run_ourselves(file: Path, arguments: Mapping[str, str]) -> int:
    """As `run`, but never through `ros2 launch`."""
    with Supervisor() as supervisor, TemporaryDirectory(prefix="neurochair-") as scratch:
        supervisor.run(plan(file, arguments, _environment(scratch), Path(scratch)))
    return supervisor.status


def _environment(scratch: str) -> dict[str, str]:
    """The range is for other packages' nodes. Ours apply it themselves, however they are started."""
    return {**os.environ, RANGE: discovery_range(), LEDGER: str(Path(scratch, "said"))}


def _ros2_command(file: Path, arguments: Mapping[str, str]) -> list[str] | None:
    ros2 = shutil.which("ros2")
    if not (ros2 and find_spec("ros2launch")):
        return None
    # `ros2 launch` refuses `name:=`. That can be left out if it is the default; otherwise we run the file.
    if empty := [name for name, value in arguments.items() if not value]:
        try:
            declared = defaults(file)
        except UserError:
            return None
        if any(declared.get(name) != "" for name in empty):
            return None
    words = [f"{name}:={value}" for name, value in arguments.items() if value]
    # Told that it has no terminal, it passes SIGINT on to its nodes.
    return [ros2, "launch", "--noninteractive", str(file.absolute()), *words]
