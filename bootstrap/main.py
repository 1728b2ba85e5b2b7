"""Decide what a command needs, set that up, and hand over to the command."""

import os
import shutil
import signal
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

from bootstrap import ROOT, SetupError, gazebo, ros, say, system, workspace
from bootstrap.checks import GAZEBO, run_checks
from bootstrap.environment import Environment

ROS_COMMANDS = {"bench", "calibrate", "demo", "doctor", "launch", "safety"}
DEVELOPER_COMMANDS = {"test", "exec"}
EXTRAS = {"test": "test", "exec": "test", "bench": "bench"}
NO_ROS = "NEUROCHAIR_NO_ROS"


def main(arguments: list[str]) -> int:
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        return _run(arguments)
    except (SetupError, OSError) as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("interrupted")
        return 128 + signal.SIGINT


def needs_ros(arguments: list[str]) -> bool:
    command = arguments[0] if arguments else ""
    return command in DEVELOPER_COMMANDS or (command in ROS_COMMANDS and not {"-h", "--help"} & {*arguments})


def needs_gazebo(arguments: list[str]) -> bool:
    command, *rest = arguments or [""]
    if command == "demo":
        # argparse takes any prefix of an option that is not ambiguous, and `=` for a space.
        words = [part for word in rest for part in (word.split("=", 1) if word.startswith("--") else [word])]
        return any(a.startswith("--si") and b == "gazebo" for a, b in pairwise(words))
    if command == "launch":
        return bool(rest) and Path(rest[0]).name.removesuffix(".launch.yaml") == "gazebo"
    return command == "test" and GAZEBO in rest


def _run(arguments: list[str]) -> int:
    command, *rest = arguments or [""]
    if command == "exec" and not rest:
        raise SetupError("exec needs a command, as in: ./run exec pytest test/sim")
    if os.pathsep in str(ROOT):
        raise SetupError(f"search paths cannot hold '{os.pathsep}': move {ROOT} to a path without one")

    sourced = ros.find_sourced()
    ros_python = sourced.python if sourced else None
    # Two folders, so that a shell with ROS 2 sourced and one without do not undo each other's work.
    environment = Environment(ROOT / (".venv-sourced" if ros_python else ".venv"), ros_python)
    with environment.steps.locked():
        environment.prepare(EXTRAS.get(command, ""))
        if command == "test":
            system.require(system.TEST_PACKAGES)
        elif "port:=emulator" in rest or (command == "check-chair" and "emulator" in rest):
            system.require(system.EMULATOR_PACKAGES)
        if needs_ros(arguments) and (reason := _prepare_ros(arguments, sourced, environment)):
            if command == "test" and needs_gazebo(arguments):
                raise SetupError(f"the Gazebo tests need ROS 2: {reason}")
            environment.variables[NO_ROS] = reason
            if command in DEVELOPER_COMMANDS:
                say(f"going on without ROS 2: {reason}")

    if command == "test":
        return run_checks(environment, rest)
    if command == "exec":
        return _become(rest, environment)
    return _become([str(environment.python), "-P", "-m", "neurochair", *arguments], environment)


def _prepare_ros(arguments: list[str], sourced: ros.Sourced | None, environment: Environment) -> str | None:
    """Make ROS 2 ready, or return the reason why it cannot be had."""
    command = arguments[0]
    if reason := os.environ.get(NO_ROS) or ros.obstacle(sourced, environment):
        return reason
    try:
        ros.install(environment)
    except SetupError as error:
        if command in DEVELOPER_COMMANDS:
            raise  # A failed download must not turn into skipped tests.
        return str(error)
    workspace.prepare(environment)
    if needs_gazebo(arguments):
        gazebo.prepare(environment)
    elif command in {"doctor", "exec", "launch"}:  # A launch file of the user's may include ours.
        gazebo.offer(environment)
    return None


def _become(command: list[str], environment: Environment) -> int:
    """Replace this process with `command`, so that signals and the exit status are its own."""
    program = shutil.which(command[0], path=environment.variables["PATH"])
    if not program:
        raise SetupError(f"there is no command '{command[0]}' in {environment.bin} or on PATH")
    if sys.platform == "win32":
        # Windows has no exec. Ctrl-C reaches every process of the console, so this one only waits.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call([program, *command[1:]], env=environment.variables)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return os.execve(program, [program, *command[1:]], environment.variables)
