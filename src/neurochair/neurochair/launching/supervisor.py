"""Start processes, watch them, and make sure that none outlives us."""

import logging
import os
import re
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Self

from neurochair.core.errors import USER_MISTAKE, UserError

GRACE_S = 8.0  # Longer than the 5 s after which `ros2 launch` itself escalates to SIGTERM.
POLL_S = 0.02
BRIDGE = re.compile(r"^(gazebo_|parameter_)?bridge(-\d+)?$")  # as either launcher names it
# Leads the process group. Its input closes when we die, even by SIGKILL, and it then ends the group.
GUARD = "trap '' HUP INT TERM; read -r _; kill -s TERM 0; sleep 1; kill -s KILL 0"

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Process:
    """A process to start. If it is `required`, its end is the end of all."""

    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    required: bool = False
    stop_signal: int = signal.SIGINT
    stdout: int | None = None
    stderr: int | None = None


class Supervisor:
    """While entered, turns signals into an orderly stop. `status` is the exit status of the whole."""

    def __init__(self) -> None:
        self.status = 0
        self.stopping = False
        self._handlers = ExitStack()

    def __enter__(self) -> Self:
        # Ctrl-Z stops too: it would suspend only us, and leave the chair driving with nobody in charge.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP):
            if number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN:
                continue  # Started under nohup.
            previous = signal.signal(number, lambda received, _: self.stop(128 + received))
            self._handlers.callback(signal.signal, number, previous)
        return self

    def __exit__(self, *_: object) -> None:
        self._handlers.close()

    def stop(self, status: int = 0) -> None:
        """Ask for the end. The first reason given is the one that counts."""
        if not self.stopping:
            self.status = status or self.status
            self.stopping = True

    def note_exit(self, name: str, code: int) -> None:
        """A failure is reported and the rest go on, so that safety can still stop the chair."""
        if code == USER_MISTAKE:
            self.stop(USER_MISTAKE)
        elif code and not self.stopping:
            logger.warning("%s %s", name, describe_exit(code))
            self.status = 1

    def note_required_end(self, name: str) -> None:
        """Such a process ends when its work is done. But a bridge's never is, and it exits 0 at a signal."""
        if BRIDGE.search(name) and not self.stopping:
            logger.warning("The bridge to Gazebo has ended, and so the launch ends. Start it again.")
            self.stop(1)
        self.stop()

    def run(self, processes: Sequence[Process]) -> None:
        """Return once every process, and everything that it started, has ended."""
        # In a group of their own, the processes hear of Ctrl-C once, from us.
        quiet = subprocess.DEVNULL
        guard = subprocess.Popen(
            ["/bin/sh", "-c", GUARD], stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, process_group=0
        )
        running: dict[subprocess.Popen[bytes], Process] = {}
        with guard:
            try:
                for process in processes:
                    running[_start(process, guard.pid)] = process
                self._watch(running)
            finally:
                ask_to_end({child: process.stop_signal for child, process in running.items()}, GRACE_S)
                os.killpg(guard.pid, signal.SIGKILL)
                for child in running:
                    child.kill()  # It may have left the group.
                    child.wait()

    def _watch(self, running: dict[subprocess.Popen[bytes], Process]) -> None:
        while running and not self.stopping:
            time.sleep(POLL_S)
            ended = {child: running.pop(child) for child in [*running] if child.poll() is not None}
            for child, process in ended.items():
                self.note_exit(process.name, child.returncode)
            for process in ended.values():
                if process.required:
                    self.note_required_end(process.name)


def _start(process: Process, group: int) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            process.command,
            env=process.environment,
            stdin=subprocess.DEVNULL,
            stdout=process.stdout,
            stderr=process.stderr,
            process_group=group,
        )
    except OSError as error:
        raise UserError(f"cannot start '{process.command[0]}': {error.strerror}") from None


def describe_exit(code: int) -> str:
    return f"was killed by signal {-code}" if code < 0 else f"failed with status {code}"


def ask_to_end(signals: Mapping[subprocess.Popen[bytes], int], grace: float) -> None:
    """Send each process its signal, and wait at most `grace` seconds for all of them."""
    for child, number in signals.items():
        child.send_signal(number)
    deadline = time.monotonic() + grace
    for child in signals:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(deadline - time.monotonic(), 0))
