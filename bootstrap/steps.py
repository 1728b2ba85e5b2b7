"""Steps that run once, survive being killed, and never overlap."""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from bootstrap import SetupError, say

STARTED = "started"
LOG_LINES_SHOWN = 25


class Steps:
    """Remembers, in `folder`, the inputs with which each step last finished."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._held: tuple[int, ...] = ()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other set-ups out. The system drops the lock when its holders die, however they die."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "lock").open("a") as lock:
            if not _try_lock(lock.fileno()):
                say("waiting for another set-up to finish")
                while not _try_lock(lock.fileno()):
                    time.sleep(0.2)
            self._held = (lock.fileno(),) if os.name == "posix" else ()
            try:
                yield
            finally:
                self._held = ()

    def ensure(self, name: str, inputs: object, action: Callable[[], None]) -> None:
        """Do `action`, unless it has already finished with the same inputs."""
        if self.finished(name, inputs):
            return
        self._stamp(name).unlink(missing_ok=True)
        action()
        self._stamp(name).write_text(_fingerprint(inputs))

    def finished(self, name: str, inputs: object) -> bool:
        return self._read(name) == _fingerprint(inputs)

    @contextmanager
    def attempt(self, name: str) -> Iterator[bool]:
        """Yield whether the last attempt of this name was cut short, and so may have left half a job."""
        interrupted = self._read(name) == STARTED
        self._stamp(name).write_text(STARTED)
        yield interrupted
        self._stamp(name).unlink()

    def forget(self, name: str = "*") -> None:
        for stamp in self.folder.glob(self._stamp(name).name):
            stamp.unlink()

    def call(self, purpose: str, command: Sequence[str | Path], env: Mapping[str, str]) -> str:
        """Run a tool quietly and return its output, of which the end is shown if it fails."""
        log = self.folder / "last.log"
        with log.open("wb") as output:
            # The tool inherits the lock: if it outlives us, the next set-up waits for it.
            status = subprocess.call(
                command, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=output, pass_fds=self._held
            )
        text = log.read_text(errors="replace")
        if status:
            print(*text.splitlines()[-LOG_LINES_SHOWN:], sep="\n", file=sys.stderr)
            raise SetupError(f"could not {purpose} (the whole log is in {log})")
        return text

    def _stamp(self, name: str) -> Path:
        return self.folder / f"{name}.stamp"

    def _read(self, name: str) -> str | None:
        stamp = self._stamp(name)
        return stamp.read_text(errors="replace") if stamp.exists() else None


def _fingerprint(inputs: object) -> str:
    return hashlib.sha256(ascii(inputs).encode()).hexdigest()


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
