"""Real ROS 2 graphs for tests: each in a domain of its own, on loopback, with a node that listens in."""

import itertools
import os
import signal
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import contextmanager, suppress

import psutil
import rclpy
from neurochair_msgs.msg import SafetyStatus
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from neurochair.launching.domains import claimed_by
from neurochair_nodes.runtime import EVERY, LATCHED

# Ports of domains above 101 collide with Linux's ephemeral ones.
_DOMAINS = (1 + (os.getpid() + count) % 100 for count in itertools.count())


def free_domain():
    """Tests run side by side, and a demo and a chair would not share one."""
    return next(domain for domain in _DOMAINS if domain not in claimed_by("chair") + claimed_by("demo"))


class Graph:
    """Runs `neurochair ARGUMENTS` while entered. `heard[topic]` holds (steady time, message) pairs."""

    def __init__(self, folder, *arguments, environment=None):
        self.domain = free_domain()
        self.folder = folder
        self.heard = defaultdict(list)
        self.environment = environment or {}
        self._arguments = [str(argument) for argument in arguments]
        self._stdout, self._stderr = (folder / f"graph-{self.domain}.{end}" for end in ("out", "err"))
        self._closing = threading.Event()

    def __enter__(self):
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
        self.environment = (
            os.environ
            | self.environment
            | {"ROS_DOMAIN_ID": str(self.domain), "ROS_LOG_DIR": str(self.folder)}
        )
        self._context = rclpy.Context()
        rclpy.init(
            context=self._context, domain_id=self.domain, signal_handler_options=SignalHandlerOptions.NO
        )
        self.node = rclpy.create_node("listener", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self.listen("safety/status", SafetyStatus, LATCHED)
        self._thread = threading.Thread(target=self._spin)
        self._thread.start()
        with self._stdout.open("w") as stdout, self._stderr.open("w") as stderr:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "neurochair", *self._arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
            )
        return self

    def __exit__(self, *_):
        for child in self.children():
            with suppress(psutil.NoSuchProcess):
                child.send_signal(signal.SIGCONT)
        self.process.terminate()
        self.process.wait(30)
        self._closing.set()
        self._thread.join()
        self.node.destroy_node()
        self._context.shutdown()

    def beside(self, *arguments):
        """Another command in the same domain."""
        other = Graph(self.folder, *arguments)
        other.domain = self.domain
        return other

    def _spin(self):
        while not self._closing.is_set():
            self._executor.spin_once(0.05)

    @property
    def stdout(self):
        return self._stdout.read_text()

    @property
    def output(self):
        return self.stdout + self._stderr.read_text()

    def listen(self, topic, kind, qos=EVERY):
        return self.node.create_subscription(
            kind, topic, lambda message: self.heard[topic].append((time.monotonic(), message)), qos
        )

    def stop_listening(self, subscription):
        self._executor.create_task(self.node.destroy_subscription, subscription)

    def messages(self, topic):
        return [message for _, message in self.heard[topic]]

    def newest(self, topic):
        return self.heard[topic][-1][1] if self.heard[topic] else None

    def wait_for(self, condition, what, seconds=90):
        deadline = time.monotonic() + seconds
        while True:
            ended = self.process.poll() is not None
            if result := condition():
                return result
            assert not ended, f"the graph ended before {what}:\n{self.output}"
            assert time.monotonic() < deadline, f"gave up waiting until {what}:\n{self.output}"
            time.sleep(0.005)

    def wait_for_state(self, state):
        def status():
            newest = self.newest("safety/status")
            return newest if newest and newest.state == state else None

        return self.wait_for(status, f"safety was {state}")

    def finish(self, seconds=240):
        """Wait for the command to end by itself, and give its exit status."""
        self.wait_for(lambda: self.process.poll() is not None, "it ended", seconds)
        return self.process.returncode

    def call(self, service):
        client = self.node.create_client(Trigger, service)
        self.wait_for(client.service_is_ready, f"{service} appeared")
        answer = client.call_async(Trigger.Request())
        self.wait_for(answer.done, f"{service} answered")
        self.node.destroy_client(client)
        return answer.result()

    def children(self):
        if self.process.poll() is not None:
            return []
        return psutil.Process(self.process.pid).children(recursive=True)

    def process_of(self, node):
        (found,) = self._processes_of(node)
        return found

    @contextmanager
    def holding(self, node):
        """Pauses a node as soon as its process appears, long before it has started ROS."""
        (process,) = self.wait_for(lambda: self._processes_of(node), f"{node} was started")
        process.suspend()
        yield
        process.resume()

    def _processes_of(self, node):
        return [c for c in self.children() if c.is_running() and f"__node:={node}" in _command(c)]


def _command(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []
