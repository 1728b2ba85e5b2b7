"""The chip, running in real time behind a pseudo-terminal that stands in for its Bluetooth port."""

import os
import stat
import tempfile
import threading
import time
import tty
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from queue import SimpleQueue

from neurochair.base.chip import CYCLES_PER_SECOND, Chip, Pins
from neurochair.core.errors import UserError

#: The name that stands for the emulator's port, wherever a port is asked for.
EMULATOR = "emulator"

_SLICE = 0.02  # seconds run at a time; each slice costs ucsim a millisecond or two more
_LONGEST_LAG = 0.5  # the most lost time that the chip makes up, on a computer that is too busy
_BUFFER = 64  # bytes on their way to the chip, beyond which the rest waits in the terminal


def default_path() -> Path:
    """Where the emulator node offers its port: one place for each user and ROS domain."""
    folder = Path(tempfile.gettempdir(), f"neurochair-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    about = folder.lstat()
    if about.st_uid != os.getuid() or not stat.S_ISDIR(about.st_mode) or about.st_mode & 0o022:
        raise UserError(f"{folder} is not this user's private folder. Remove it, or set TMPDIR.")
    return folder / f"emulator-{os.environ.get('ROS_DOMAIN_ID') or 0}"


class Emulator(AbstractContextManager["Emulator"]):
    """Runs in a thread until closed. That thread calls `on_pins` whenever the pins change,
    or the heartbeat starts or stops."""

    def __init__(
        self, path: Path, on_pins: Callable[[Pins], None] | None = None, image: Path | None = None
    ) -> None:
        self.path, self._on_pins = path, on_pins
        #: What ended the emulation, if anything has.
        self.failure: UserError | None = None
        self._requests: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._closing = threading.Event()
        with ExitStack() as stack:
            self._chip = stack.enter_context(Chip(image))
            self._line = _offer_terminal(path, stack)
            thread = threading.Thread(target=self._run, daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(self._closing.set)
            self._kept = stack.pop_all()

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._kept.close()

    @property
    def pins(self) -> Pins:
        return self._chip.pins

    @property
    def heartbeat(self) -> bool:
        return self._chip.heartbeat

    def reset(self) -> None:
        self._requests.put(self._chip.reset)

    def press_stop_button(self, pressed: bool = True) -> None:
        self._requests.put(lambda: self._chip.press_stop_button(pressed))

    def _run(self) -> None:
        started = time.monotonic()
        try:
            while True:
                ahead = started + self._chip.cycles / CYCLES_PER_SECOND - time.monotonic()
                started += max(0.0, -ahead - _LONGEST_LAG)
                if self._closing.wait(max(0.0, ahead)):
                    return
                self._run_slice()
        except UserError as error:
            self.failure = error

    def _run_slice(self) -> None:
        chip, before = self._chip, (self.pins.steady, self.heartbeat)
        if not self._requests.empty():
            self._requests.get()()
        if chip.backlog < _BUFFER:
            with suppress(BlockingIOError):
                chip.send(os.read(self._line, _BUFFER))
        if sent := chip.run(round(_SLICE * CYCLES_PER_SECOND)):
            with suppress(BlockingIOError):  # nobody listens
                os.write(self._line, sent)
        if self._on_pins and (self.pins.steady, self.heartbeat) != before:
            self._on_pins(self.pins)


def _offer_terminal(path: Path, stack: ExitStack) -> int:
    if path.exists():
        raise UserError(f"{path} exists already. End the emulator that has it, or use another ROS_DOMAIN_ID.")
    ours, theirs = os.openpty()
    stack.callback(os.close, ours)
    stack.callback(os.close, theirs)
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    try:
        path.unlink(missing_ok=True)
        # A link to /dev/pts would, if this process were killed, come to point at somebody's terminal.
        path.symlink_to(f"/proc/{os.getpid()}/fd/{theirs}")
    except OSError as error:
        raise UserError(f"Cannot offer the emulator's port at {path}: {error.strerror}.") from None
    stack.callback(path.unlink, missing_ok=True)
    return ours
