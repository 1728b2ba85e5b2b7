"""Nodes that none of our commands started must look after themselves."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest
from ament_index_python import get_package_prefix

from neurochair.launching.discovery import NETWORK, RANGE

pytestmark = pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("ip"), reason="needs root and iproute2")

COMPUTER = f"neurochair-{os.getpid()}-lab"
HAS_ROS2 = bool(shutil.which("ros2") and find_spec("ros2launch"))
BASE = str(Path(get_package_prefix("neurochair_nodes"), "lib/neurochair_nodes/base"))
PORT = ["--ros-args", "-p", "port:=absent"]
# As `ros2 launch` and `ros2 run` do, it reads its node's output, and at SIGTERM just leaves.
LAUNCHER = "import subprocess, sys; print(*subprocess.Popen(sys.argv[1:], stdout=-1).stdout)"
LAUNCH_FILE = "launch: [node: {pkg: neurochair_nodes, exec: base, param: [{name: port, value: absent}]}]"
LAUNCHERS = {"a script": [sys.executable, "-c", LAUNCHER, BASE, *PORT]} | (
    {
        "ros2 launch": ["ros2", "launch", "base.launch.yaml"],
        "ros2 run": ["ros2", "run", "neurochair_nodes", "base", *PORT],
    }
    if HAS_ROS2
    else {}
)
# A lab's own node, with ROS 2's defaults. It ends once it has heard the base, and the base has heard it.
LAB_NODE = """
import rclpy
from geometry_msgs.msg import TwistStamped
from neurochair_msgs.msg import ChairStatus
rclpy.init()
node, heard = rclpy.create_node("lab"), []
node.create_subscription(ChairStatus, "chair/status", heard.append, 1)
publisher = node.create_publisher(TwistStamped, "cmd_vel", 1)
print("up", flush=True)
while not (heard and publisher.get_subscription_count()):
    rclpy.spin_once(node, timeout_sec=0.1)
"""


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


class Terminal:
    """With ROS 2 sourced, and nothing else set."""

    def __init__(self, folder, stack):
        self._folder, self.stack = folder, stack
        unset = (NETWORK, "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_BUILTIN_TRANSPORTS")
        kept = {k: v for k, v in os.environ.items() if not k.endswith("_THREADS") and k not in unset}
        sourced = {"ROS_DISTRO": "jazzy", RANGE: "SUBNET", "ROS_DOMAIN_ID": "0"}
        self.environment = kept | sourced | {"ROS_LOG_DIR": str(folder), "PYTHONUNBUFFERED": "1"}
        self._screen = stack.enter_context((folder / "screen").open("a"))
        (folder / "base.launch.yaml").write_text(LAUNCH_FILE)
        stack.callback(lambda: [process.kill() for process in self.processes()])

    def start(self, *command, **options):
        options = {"stdout": self._screen, "stderr": self._screen} | options
        # Should a node ever fail to keep to loopback, it must still reach no network.
        process = subprocess.Popen(
            ["ip", "netns", "exec", COMPUTER, *command], env=self.environment, cwd=self._folder, **options
        )
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def processes(self):
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("ROS_LOG_DIR") == str(self._folder):
                    yield process

    def base(self):
        """The base node, once it is spinning."""
        wait_for(lambda: "absent does not" in (self._folder / "screen").read_text())
        (found,) = (process for process in self.processes() if BASE in process.cmdline()[:2])
        return found


@pytest.fixture
def terminal(tmp_path):
    """On a computer of its own, a network namespace, whose network leads nowhere."""
    with ExitStack() as stack:
        subprocess.run(["ip", "netns", "add", COMPUTER], check=True)
        stack.callback(subprocess.run, ["ip", "netns", "delete", COMPUTER], check=True)
        for command in (
            "link add wire type veth peer name end",
            "address add 192.0.2.1/24 dev wire",
            *(f"link set {link} up" for link in ("lo", "wire", "end")),
            "route add default dev wire",
        ):
            subprocess.run(["ip", "-n", COMPUTER, *command.split()], check=True)
        yield Terminal(tmp_path, stack)


def addresses(process):
    """Those of its computer's UDP sockets, as /proc writes them."""
    return {line.split()[1][:8] for line in Path(f"/proc/{process.pid}/net/udp").read_text().splitlines()[1:]}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL], ids=lambda number: number.name)
@pytest.mark.parametrize("launcher", LAUNCHERS)
def test_a_node_keeps_to_loopback_and_ends_with_its_launcher(terminal, launcher, number):
    launch = terminal.start(*LAUNCHERS[launcher])
    base = terminal.base()
    assert addresses(base) == {"0100007F"}
    launch.send_signal(number)
    wait_for(lambda: has_ended(base), seconds=5)


def test_a_node_ends_if_ros2_launch_died_before_it_could_look(terminal, tmp_path):
    (file := tmp_path / "launch_params_x").write_text("/**: {ros__parameters: {port: absent}}")
    reader, writer = os.pipe()
    os.close(reader)
    node = terminal.start(BASE, "--ros-args", "--params-file", file, stdout=writer)
    os.close(writer)
    assert node.wait(30) in {0, -signal.SIGTERM}


def test_a_node_outlives_its_shell_and_meets_the_labs_nodes_whichever_started_first(terminal):
    earlier = terminal.start(sys.executable, "-c", LAB_NODE, stdout=subprocess.PIPE)
    assert earlier.stdout.readline() == b"up\n"
    shell = terminal.start("sh", "-c", '"$@" & wait', "sh", BASE, *PORT)
    base = terminal.base()
    shell.kill()
    assert earlier.wait(30) == 0
    assert terminal.start(sys.executable, "-c", LAB_NODE).wait(30) == 0
    assert not has_ended(base)


@pytest.mark.parametrize(
    ("module", "stated", "threads"),
    [
        ("neurochair_nodes.decoder_node", {}, 1),
        ("neurochair_console.console_node", {}, 1),
        ("neurochair_nodes.base_node", {"OMP_NUM_THREADS": "2"}, min(2, len(os.sched_getaffinity(0)))),
    ],
)
def test_blas_has_one_thread_unless_the_user_says_otherwise(terminal, module, stated, threads):
    terminal.environment |= stated
    code = f"import {module}, threadpoolctl as t; print(max(p['num_threads'] for p in t.threadpool_info()))"
    assert int(terminal.start(sys.executable, "-c", code, stdout=subprocess.PIPE).stdout.read()) == threads
