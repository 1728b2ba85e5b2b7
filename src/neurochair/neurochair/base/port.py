"""A non-blocking serial port that reconnects when it is lost."""

import errno
import os
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

import serial

from neurochair.base.protocol import BAUD, FRAME_SIZE

_RETRY = 0.25  # seconds between attempts to open
_ADVICE = {
    errno.ENOENT: "does not exist. Check its name, and that the chair is paired and bound",
    errno.EACCES: "may not be opened by this user. Join the group that owns it, usually dialout",
    errno.EAGAIN: "is in use by another program. Close that first",
}


class Port:
    """Opening and closing can take rfcomm many seconds, so a thread does both."""

    def __init__(self, path: str) -> None:
        self.path = path
        #: Why the port is not open, in words; empty while it is.
        self.problem = f"The port {path} is being opened."
        self._serial: serial.Serial | None = None
        self._spent: SimpleQueue[serial.Serial] = SimpleQueue()
        self._closing = False
        self._keeper = threading.Thread(target=self._keep_open, daemon=True)
        self._keeper.start()

    def read(self) -> bytes:
        if port := self._serial:
            try:
                return port.read(4096)
            except OSError:
                self.reopen("was lost")
        return b""

    def write(self, frame: bytes) -> None:
        """Send a frame now or never. Half of one does no harm, since its CRC fails."""
        if port := self._serial:
            try:
                if port.out_waiting <= FRAME_SIZE:
                    os.write(port.fileno(), frame)  # pyserial's own write would wait for room
            except BlockingIOError:
                pass
            except OSError:
                self.reopen("was lost")

    def reopen(self, why: str) -> None:
        if port := self._serial:
            self.problem, self._serial = f"The port {self.path} {why}.", None
            self._spent.put(port)

    def close(self) -> None:
        self._closing = True
        self.reopen("is closed")
        self._keeper.join(2 * _RETRY)

    def _keep_open(self) -> None:
        while not self._closing:
            try:
                port = serial.Serial(self.path, BAUD, timeout=0, exclusive=True)
            except Exception as error:  # noqa: BLE001 - pyserial lets termios.error and ValueError through
                advice = _ADVICE.get(getattr(error, "errno", 0), f"cannot be used as a serial port: {error}")
                self.problem = f"The port {self.path} {advice}."
                time.sleep(_RETRY)
                continue
            self._serial, self.problem = port, ""
            self._wait_until_spent()
            with suppress(OSError):
                port.close()
            if not self._closing:
                time.sleep(_RETRY)

    def _wait_until_spent(self) -> None:
        while not self._closing:
            with suppress(Empty):
                self._spent.get(timeout=_RETRY)
                return
