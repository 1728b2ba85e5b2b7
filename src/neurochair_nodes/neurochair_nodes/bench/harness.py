"""Runs a graph for a benchmark: in a ROS domain of its own, fed by an LSL outlet, and watched by one node."""

import json
import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import psutil
import rclpy
from neurochair_msgs.msg import SafetyStatus
from rclpy.executors import SingleThreadedExecutor
from std_srvs.srv import Trigger

from neurochair.core.errors import UserError
from neurochair.decoders.base import Kind
from neurochair.eeg.live.lsl import Outlet
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk, Recording
from neurochair.evaluation.bench.subject import model_of
from neurochair.launching.domains import demo_domain
from neurochair_nodes.runtime import LATCHED, ChairNode
from neurochair_nodes.transport import init_ros

CHUNK = 0.02  # seconds of EEG that the amplifier delivers at a time
CHUNKS_A_TICK = 5

_START_TIMEOUT = 120.0


class Harness:
    def __init__(self, eeg: Recording, folder: Path, stack: ExitStack) -> None:
        self._eeg, self._folder, self._stack = eeg, folder, stack
        self._stream = f"neurochair-bench-{uuid.uuid4().hex}"
        stack.enter_context(demo_domain())
        self.namespace = f"bench_{os.getpid()}"
        context = rclpy.Context()
        init_ros(context=context)
        stack.callback(context.shutdown)
        self.node = ChairNode("bench", context=context, namespace=self.namespace)
        stack.callback(self.node.destroy_node)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(self.node)
        self._status = SafetyStatus(reason="The safety node was not heard.")
        self.node.create_subscription(SafetyStatus, "safety/status", self._on_status, LATCHED)
        self._arm = self.node.create_client(Trigger, "safety/arm")
        self._outlet = Outlet(self._stream, eeg.channels, eeg.rate)
        self._began = time.monotonic()
        self._sent = 0

    def start(self, *python_arguments: str) -> psutil.Process:
        log = self._stack.enter_context((self._folder / "log").open("a"))
        process = subprocess.Popen([sys.executable, *python_arguments], stdout=log, stderr=log)
        self._stack.callback(process.wait)
        self._stack.callback(process.terminate)
        return psutil.Process(process.pid)

    def launch(self, file: str, kinds: Iterable[Kind], *arguments: str) -> psutil.Process:
        models = {kind: self._folder / kind for kind in kinds}
        for kind, path in models.items():
            model_of(kind).save(path)
        return self.start(
            *("-m", "neurochair", "launch", file, *arguments, f"namespace:={self.namespace}"),
            *(f"stream:={self._stream}", f"models:={json.dumps([str(path) for path in models.values()])}"),
        )

    def await_arming(self) -> None:
        self._sent = round((time.monotonic() - self._began) / CHUNK)
        deadline = time.monotonic() + _START_TIMEOUT
        while self._status.state != SafetyStatus.ARMED:
            if time.monotonic() > deadline:
                raise UserError(f"The graph did not start: {self._status.reason} Try 'neurochair doctor'.")
            self.play(1.0)

    def play(self, seconds: float, before_chunk: Callable[[int], None] = lambda _: None) -> None:
        """Deliver EEG in real time, in a loop, and arm the chair again whenever it has stopped."""
        size = round(CHUNK * self._eeg.rate)
        for number in range(self._sent, self._sent + round(seconds / CHUNK)):
            samples = self._eeg.samples.take(number * size + np.arange(size), axis=1, mode="wrap")
            chunk = Chunk(samples, self._eeg.channels, self._eeg.rate, number * CHUNK, number * size)
            flashes = [Marker(chunk.start, f"flash/{number // 6 % 8}")] * (number % 6 == 0)
            while (wait := self._began + (number + 1) * CHUNK - time.monotonic()) > 0:
                self._executor.spin_once(wait)
            before_chunk(number)
            self._outlet.push(chunk, flashes)
            self._sent += 1

    def _on_status(self, status: SafetyStatus) -> None:
        if status.state != SafetyStatus.ARMED and self._arm.service_is_ready():
            self._arm.call_async(Trigger.Request())
        self._status = status


@contextmanager
def stand_for(eeg: Recording) -> Iterator[Harness]:
    with tempfile.TemporaryDirectory(prefix="neurochair-") as folder, ExitStack() as stack:
        yield Harness(eeg, Path(folder), stack)
