"""The base driver on one computer and the rest on another. Each is a network namespace."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from neurochair.eeg.intent import Intent
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticBrain
from support.chair import needs_emulator
from support.decoders import GIFTED
from support.eeg import save
from support.rig import Pins, prepare

pytestmark = [
    needs_emulator,
    pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("ip"), reason="needs root and iproute2"),
]

LAPTOP, CHAIR = (f"neurochair-{os.getpid()}-{name}" for name in ("laptop", "chair"))
# The namespaces have no link but the one between them. Shared memory would go round it.
NETWORK = {
    "ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET",
    "NEUROCHAIR_NETWORK": "1",
    "FASTDDS_BUILTIN_TRANSPORTS": "UDPv4",
    "ROS_DOMAIN_ID": "0",
}
BASE = "launch: [node: {pkg: neurochair_nodes, exec: base, param: [{name: port, value: chip}]}]"


def ip(command):
    subprocess.run(["ip", *command.split()], check=True)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def stack():
    with ExitStack() as stack:
        for name in (LAPTOP, CHAIR):
            ip(f"netns add {name}")
            stack.callback(ip, f"netns delete {name}")
        ip(f"link add wire netns {LAPTOP} type veth peer name wire netns {CHAIR}")
        for number, name in enumerate((LAPTOP, CHAIR), 1):
            ip(f"-n {name} address add 192.0.2.{number}/30 dev wire")
            ip(f"-n {name} link set lo up")
            ip(f"-n {name} link set wire up")
        yield stack


def test_the_chair_drives_across_a_network_and_stops_when_it_parts(stack, tmp_path):
    def start(computer, *arguments, **options):
        command = ["ip", "netns", "exec", computer, sys.executable, "-m", "neurochair", *arguments]
        return subprocess.Popen(
            command, env=os.environ | NETWORK | {"ROS_LOG_DIR": str(tmp_path)}, cwd=tmp_path, **options
        )

    def safety(action):
        return start(LAPTOP, "safety", action, stdout=subprocess.PIPE, text=True).communicate(timeout=60)[0]

    brain = SyntheticBrain(7, GIFTED)
    save(Recording(brain.emit(Intent("left"), 45_000), brain.channels, brain.rate), tmp_path / "left.fif")
    (tmp_path / "base.launch.yaml").write_text(BASE)
    pins = Pins(tmp_path)
    stack.callback(pins.emulator.close)
    bci = ["bci", *prepare(tmp_path), "file:=left.fif", "base:=true", "guard:=false"]
    for launch in (start(LAPTOP, "launch", *bci), start(CHAIR, "launch", "base.launch.yaml")):
        stack.callback(launch.wait, 30)
        stack.callback(launch.terminate)

    wait_for(lambda: pins.driving or (safety("arm") and pins.driving))
    parted = time.monotonic()
    ip(f"-n {CHAIR} link set wire down")
    assert safety("status").startswith("fault")
    pins.assert_neutral_within(0.5, parted)

    ip(f"-n {CHAIR} link set wire up")
    assert safety("status").startswith("fault")
    pins.assert_neutral_within(0.5, parted)
    wait_for(lambda: pins.driving or (safety("arm") and pins.driving))
