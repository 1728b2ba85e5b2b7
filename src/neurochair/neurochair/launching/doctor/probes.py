"""Runs each probe as a subprocess with a timeout, because DDS, LSL and Gazebo can hang or crash."""

import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO


@dataclass(frozen=True)
class Answer:
    output: str = ""
    failure: str = ""


def ask(commands: Mapping[str, Sequence[str]], patience: float) -> dict[str, Answer]:
    """Run all commands at once. None outlasts `patience` seconds, or this call."""
    deadline, answers, running = time.monotonic() + patience, {}, {}
    with ExitStack() as stack:
        for name, command in commands.items():
            # Files, since a pipe stays open for as long as any grandchild lives.
            out, err = (stack.enter_context(TemporaryFile()) for _ in range(2))
            try:
                process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
            except OSError as error:
                answers[name] = Answer(failure=str(error.strerror))
                continue
            stack.enter_context(process)
            stack.callback(process.kill)
            running[name] = process, out, err
        for name, (process, out, err) in running.items():
            try:
                status = process.wait(max(deadline - time.monotonic(), 0))
            except subprocess.TimeoutExpired:
                answers[name] = Answer(failure=f"no answer within {patience:g} s")
                continue
            last_words = _text(err).rpartition("\n")[2] or f"exit status {status}"
            answers[name] = Answer(failure=last_words) if status else Answer(_text(out))
    return answers


def _text(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode(errors="replace").strip()
