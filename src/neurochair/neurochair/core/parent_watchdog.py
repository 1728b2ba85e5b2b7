"""Ends a node when its launcher has gone: `ros2 launch` and `ros2 run` leave theirs running at SIGTERM.

It polls, since Linux's PR_SET_PDEATHSIG also fires when merely the thread that started the node ends.
A node imports this before all else, so it imports no third-party library.
"""

import os
import select
import signal
import sys
import threading
import time
from functools import cache
from pathlib import Path

from neurochair.core import blas

_PERIOD = 0.05
_GRACE = 8.0  # seconds for an orderly end, in which a recorder closes its bag
_SHELLS = {"sh", "ash", "bash", "busybox", "csh", "dash", "fish", "ksh", "mksh", "tcsh", "zsh"}
_STDOUT, _STDERR = 1, 2


def prepare_node(package: str) -> None:
    """For a ROS package's `__init__`, which runs before any message, and so NumPy, is imported."""
    blas.limit_threads()
    program = Path(sys.argv[0])
    if program.parent.name == package and program.suffix != ".py":
        # Until a node is up it has nothing to tidy, and Ctrl-C during its imports should print no traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        end_with_launcher()


@cache
def end_with_launcher() -> None:
    """Any parent but a shell counts as a launcher. A shell's jobs may outlive it, as `nohup` intends."""
    parent = os.getppid()
    # `ros2 launch` names its parameter files so, and reads its nodes' output. That tells of its end
    # even if it died while Python was starting, or put a shell in between.
    piped = any(Path(word).name.startswith("launch_params_") for word in sys.argv)
    child = _program(parent) not in _SHELLS

    def watch() -> None:
        while not ((child and os.getppid() != parent) or (piped and _has_no_reader(_STDOUT))):
            time.sleep(_PERIOD)
        for stream in filter(_has_no_reader, (_STDOUT, _STDERR)):  # or printing would spoil the tidying up
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_GRACE)
        os.kill(os.getpid(), signal.SIGKILL)

    if child or piped:
        threading.Thread(target=watch, name="parent watchdog", daemon=True).start()


def _program(process: int) -> str:
    try:
        return Path(f"/proc/{process}/exe").readlink().name.removesuffix(" (deleted)")
    except OSError:
        return ""


def _has_no_reader(stream: int) -> bool:
    poll = select.poll()
    poll.register(stream, 0)
    return any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0))
