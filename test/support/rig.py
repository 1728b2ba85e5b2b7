"""A whole chair on the bench: an amplifier, a lidar, the launch file, a serial link and the emulated chip.

The driver imagines the left hand without a break, and the decoder commands five times a second. So the
chair moves whenever it may, and would at once show any motion that resumed by itself.
"""

import math
import os
import signal
import subprocess
import threading
import time
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
from geometry_msgs.msg import TwistStamped
from neurochair_msgs.msg import ChairStatus
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan

from neurochair.base.emulator import Emulator
from neurochair.eeg.intent import Intent
from neurochair.eeg.live.lsl import Outlet
from neurochair.eeg.signal import Chunk
from neurochair.eeg.synthetic import SyntheticBrain
from neurochair_nodes import convert
from neurochair_nodes.runtime import NEWEST
from support.decoders import GIFTED, model_of
from support.graph import Graph
from support.relay import Relay

CONFIG = "schemes: {tanaka: {settling_time: 0, deaf_time: 0, cell_length: 5, cell_width: 0.1}}"


class Pins:
    """The emulated chip, and each moment at which it began or ceased to drive."""

    def __init__(self, folder):
        self.changes = [(0.0, False)]
        self.emulator = Emulator(folder / "chip", self._note)

    def _note(self, pins):
        if pins.driving != self.driving:
            self.changes.append((time.monotonic(), pins.driving))

    @property
    def driving(self):
        return self.changes[-1][1]

    def assert_neutral_within(self, seconds, since):
        """And ever since."""
        assert not self.driving
        assert self.emulator.pins.speed == self.emulator.pins.turn == 0x80
        assert 0 < self.changes[-1][0] - since < seconds, [(at - since, on) for at, on in self.changes[-4:]]


def prepare(folder):
    """Write the model and the settings. Gives the launch arguments for them."""
    model_of("long-mi").save(folder / "model")
    model_of("clench").save(folder / "clench")
    (folder / "config.yaml").write_text(CONFIG)
    return [f"models:={folder / 'model'},{folder / 'clench'}", f"config:={folder / 'config.yaml'}"]


class Rig:
    def __init__(self, folder):
        self.folder, self.graph, self._launched = folder, None, None
        self.amplifier = self.lidar = self.clock = "on"
        self._stream = f"rig-{uuid.uuid4()}"
        self._stack, self._graph_stack = ExitStack(), ExitStack()
        self._strays = {}
        self.pins = Pins(folder)
        self._stack.callback(self.pins.emulator.close)
        self.link = Relay(folder / "rfcomm0", folder / "chip")
        self._stack.callback(self.link.close)
        self._arguments = [*prepare(folder), f"port:={self.link.path}", f"stream:={self._stream}"]
        source = Path(__file__).with_name("stepped_clock.c")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", folder / "clock.so", source, "-ldl"], check=True)
        (folder / "step").write_bytes(b"\0")
        self._closing = threading.Event()
        thread = threading.Thread(target=self._amplify)
        thread.start()
        self._stack.callback(thread.join)
        self._stack.callback(self._closing.set)
        self._stack.callback(self._graph_stack.close)

    def close(self):
        self._stack.close()

    def drive(self, launch_file="chair"):
        """Launch unless that is running, arm, and wait until the pins have driven for a moment."""
        if self._launched != launch_file or self.graph.process.poll() is not None:
            self._launch(launch_file)

        def steadily_driving():
            status = self.graph.newest("safety/status")
            if status and status.state != "armed":
                self.graph.call("safety/arm")
                time.sleep(0.05)
            return self.pins.driving and time.monotonic() - self.pins.changes[-1][0] > 0.3

        self.graph.wait_for(steadily_driving, "the chair drove")

    def _launch(self, launch_file):
        self._graph_stack.close()
        preload = {"LD_PRELOAD": str(self.folder / "clock.so"), "STEPPED_CLOCK": str(self.folder / "step")}
        graph = Graph(self.folder, "launch", launch_file, *self._arguments, environment=preload)
        self.graph, self._launched = self._graph_stack.enter_context(graph), launch_file
        self._graph_stack.callback(self._end_strays)
        graph.listen("chair/status", ChairStatus)
        graph.listen("cmd_vel_requested", TwistStamped)
        scans, clock = (
            graph.node.create_publisher(LaserScan, "scan", NEWEST),
            graph.node.create_publisher(Clock, "/clock", NEWEST),
        )
        graph.node.create_timer(0.05, lambda: self._sense(scans, clock))

    def _sense(self, scans, clock):
        if self.clock == "on":
            clock.publish(Clock(clock=convert.to_stamp(time.time())))
        if self.lidar != "lost":
            ranges = [self.lidar] * 360 if isinstance(self.lidar, float) else [5.0] * 358 + [math.nan, 0.0]
            fan = {"angle_increment": math.tau / 360, "range_min": 0.0, "range_max": 12.0}
            stamp = time.time() + {"ahead": 5, "behind": -5}.get(self.lidar, 0)
            scans.publish(LaserScan(header=convert.header(stamp), ranges=ranges, **fan))

    def _amplify(self):
        brain = SyntheticBrain(7, GIFTED)
        outlet, began, sent = Outlet(self._stream, brain.channels, brain.rate), time.monotonic(), 0
        while not self._closing.wait(0.04):
            count = int((time.monotonic() - began) * brain.rate) - sent
            samples = brain.emit(Intent("left"), count)
            if self.amplifier == "railed":
                samples[brain.channels.index("C3")] = np.float32(187_500)
            if self.amplifier == "clenched":
                samples[0] += np.random.default_rng(sent).normal(0, 200, count)
            if self.amplifier != "lost":
                outlet.push(Chunk(samples, brain.channels, brain.rate, sent / brain.rate, sent))
            sent += count

    @contextmanager
    def signalled(self, node, number):
        """Signal a node. Afterwards thaw it, or start it again unless it took the launch with it."""
        process = self._strays.get(node) or self.graph.process_of(node)
        command, environment = process.cmdline(), process.environ()
        yield lambda: process.send_signal(number)
        if number == signal.SIGSTOP:
            process.send_signal(signal.SIGCONT)
        elif node == "base":
            self.graph.finish()
        else:
            process.wait(10)
            self._strays[node] = psutil.Popen(
                command, env=environment, cwd=self.folder, stderr=subprocess.DEVNULL
            )

    def _end_strays(self):
        while self._strays:
            _, process = self._strays.popitem()
            process.kill()
            process.wait()

    def step_clock(self, seconds):
        with (self.folder / "step").open("r+b") as file:
            os.pwrite(file.fileno(), seconds.to_bytes(1, signed=True), 0)
