"""Read what `ros2 launch` prints: it exits 0 whatever became of its nodes, and only its log tells."""

import os
import re
import sys
from collections import defaultdict
from contextlib import suppress
from threading import Thread
from typing import ClassVar, Self, TextIO

from neurochair.launching.supervisor import Supervisor

DIED = re.compile(r"\[ERROR\] \[(?P<name>[^]]+)\]: process has died \[pid \d+, exit code (?P<code>-?\d+),")
SHUTTING_DOWN = re.compile(r"\[INFO\] \[launch\]: process\[(?P<name>.*)\] was required")
ROUTINE = re.compile(r"\[INFO\] \[[^]]+\]: |\[WARNING\] \[launch\]: user interrupted")
ADDRESS = re.compile(r"\[console-\d+\] (The console is at .*\n)")
SPEAKER = re.compile(r"(\[\S+-\d+\] )?")


class Ros2Log:
    """Passes what is written to `pipe` on to stderr, and tells the supervisor of each death."""

    ENVIRONMENT: ClassVar = {
        "OVERRIDE_LAUNCH_SCREEN_FORMAT": "[{levelname}] [{name}]: {msg}",
        "PYTHONUNBUFFERED": "1",
    }

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._source, self.pipe = os.pipe()
        self._reader = Thread(target=self._read, daemon=True)
        self._while_stopping: defaultdict[str, str] = defaultdict(str)

    def __enter__(self) -> Self:
        self._reader.start()
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self.pipe)
        self._reader.join(timeout=2)
        for words in self._while_stopping.values():
            # A node that is told to stop while it still imports cannot help printing a traceback.
            if "KeyboardInterrupt" not in words:
                _show(words, sys.stderr)

    def _read(self) -> None:
        with os.fdopen(self._source, errors="replace") as lines:
            for line in lines:
                self._take(line)

    def _take(self, line: str) -> None:
        if death := DIED.match(line):
            self._supervisor.note_exit(death["name"], int(death["code"]))
        elif required := SHUTTING_DOWN.match(line):
            self._supervisor.note_required_end(required["name"])
        elif ROUTINE.match(line):
            return
        elif address := ADDRESS.match(line):
            _show(address[1], sys.stdout)  # where a script finds it with either launcher
        elif self._supervisor.stopping and (speaker := SPEAKER.match(line)):
            self._while_stopping[speaker[0]] += line
        else:
            _show(line, sys.stderr)


def _show(text: str, stream: TextIO) -> None:
    with suppress(OSError):  # With nobody listening we must still read on, or the nodes would block.
        print(text, end="", file=stream, flush=True)
