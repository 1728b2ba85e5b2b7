"""The compiled firmware in ucsim, stepped by machine cycles. It knows nothing of real time."""

import os
import re
import select
import shutil
import signal
import subprocess
import tempfile
from contextlib import AbstractContextManager, ExitStack, suppress
from pathlib import Path
from typing import NamedTuple, Self

from neurochair.base import firmware
from neurochair.base.protocol import BAUD
from neurochair.core.errors import UserError

CYCLES_PER_SECOND = 11_059_200 // 12
CYCLES_PER_BYTE = 10 * CYCLES_PER_SECOND // BAUD

_STOP_OPEN, _NOT_DRIVE, _NOT_LIGHTS, _NOT_HORN, _HEARTBEAT = (1 << bit for bit in (2, 4, 5, 6, 7))  # of P3
_LONGEST_BEAT = CYCLES_PER_SECOND * 3 // 100  # a running heartbeat has an edge every 10 ms
_PATIENCE = 30.0  # seconds for ucsim to answer
# Two ports to a number, behind a leading digit that marks it. ucsim is slow to read long commands.
_READINGS = ("expr 100000+P0*256+P1", "expr 200000+P2*256+P3", "expr 300000+edges%65536")
_VALUES = re.compile(rb"\n1(\d{5})\n2(\d{5})\n3(\d{5})\n")
# Readings 20 ms apart would alias a 50 Hz heartbeat. So a breakpoint that never stops counts its edges.
_COUNT_EDGES = (
    "var edges",
    "var low",
    'break bits w 0xb7 1 if "((edges=edges+(low!=1-P3/128))+(low=1-P3/128))*0"',
)
_CLOCKS = re.compile(rb"Simulated (\d+) ticks")


class Pins(NamedTuple):
    """The chip's four ports, and what the circuit in docs/chair.md makes of them."""

    p0: int = 0xFF
    speed: int = 0xFF
    turn: int = 0xFF
    p3: int = 0xFF

    @property
    def driving(self) -> bool:
        return not self.p3 & _NOT_DRIVE

    @property
    def lights(self) -> bool:
        return not self.p3 & _NOT_LIGHTS

    @property
    def horn(self) -> bool:
        return not self.p3 & _NOT_HORN

    @property
    def steady(self) -> Self:
        """With the heartbeat's pin at rest, so that two readings differ only if their meaning does."""
        return self._replace(p3=self.p3 | _HEARTBEAT)


class Chip(AbstractContextManager["Chip"]):
    """It starts at power-up, with the stop button closed. `image` defaults to a fresh build."""

    def __init__(self, image: Path | None = None) -> None:
        self.pins = Pins()
        #: Machine cycles since power-up.
        self.cycles = 0
        self._receiving_until, self._listening = 0, False
        self._edges = self._beating_until = 0
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="neurochair-")))
            shutil.copy(image or firmware.build(folder), folder / "image.ihx")
            with ExitStack() as kept:
                self._rx, self._tx = (_open_fifo(folder / name, kept) for name in ("rx", "tx"))
                self._ucsim = kept.enter_context(_start_ucsim(folder))
                kept.callback(self._ucsim.kill)
                self._say('file "image.ihx"', *_COUNT_EDGES, "download")
                self.press_stop_button(False)
                self._kept = kept.pop_all()

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._kept.close()

    @property
    def backlog(self) -> int:
        """How many bytes are still on their way down the serial line."""
        return max(0, self._receiving_until - self.cycles) // CYCLES_PER_BYTE

    @property
    def heartbeat(self) -> bool:
        """Whether P3.7 is toggling. The board connects the converters only then, and while `pins.driving`."""
        return self.cycles < self._beating_until

    def send(self, received: bytes) -> None:
        """Put bytes on the chip's serial input. They arrive at 9600 baud as it runs."""
        if count := os.write(self._rx, received):
            # ucsim may leave a bit's time between bytes.
            duration = (count + 1) * CYCLES_PER_BYTE * 11 // 10
            self._receiving_until = max(self._receiving_until, self.cycles) + duration

    def run(self, steps: int) -> bytes:
        """Run, and give what the chip sent. A step is one cycle while it sleeps, and else one instruction."""
        # Looking for input at every step triples ucsim's work, so it does so only when there is some.
        before, self._listening = self._listening, self.cycles < self._receiving_until
        switch = [f"expr uart0_check_often={self._listening:d}"] if self._listening != before else []
        self.ask(*switch, f"step {steps}")
        with suppress(BlockingIOError):
            return os.read(self._tx, 65536)
        return b""

    def reset(self) -> None:
        self.ask("reset")

    def press_stop_button(self, pressed: bool) -> None:
        self.ask(f"expr pin3={0xFF if pressed else 0xFF ^ _STOP_OPEN}")

    def ask(self, *commands: str) -> str:
        """Give commands to ucsim's console and read the pins. Returns all that it printed."""
        # With nothing to do, ucsim naps for 0.1 s. So it is left in the middle of an empty download, which
        # it polls for without pause, and is suspended there.
        self._say(":00000001FF", *commands, *_READINGS, "download")
        self._ucsim.send_signal(signal.SIGCONT)
        assert self._ucsim.stdout
        printed = b""
        while not (values := _VALUES.search(printed)):
            ready, _, _ = select.select([self._ucsim.stdout], [], [], _PATIENCE)
            if not ready or not (more := self._ucsim.stdout.read(65536)):
                raise UserError(f"ucsim has ended or hangs. Its last words: {printed[-200:]!r}")
            printed += more
        self._ucsim.send_signal(signal.SIGSTOP)
        self.pins = Pins(*divmod(int(values[1]), 256), *divmod(int(values[2]), 256))
        self.cycles += sum(map(int, _CLOCKS.findall(printed))) // 12
        if (edges := int(values[3])) != self._edges:
            self._edges, self._beating_until = edges, self.cycles + _LONGEST_BEAT
        return printed[: values.start()].decode(errors="replace")

    def _say(self, *lines: str) -> None:
        assert self._ucsim.stdin
        with suppress(BrokenPipeError):  # reported when no answer comes
            self._ucsim.stdin.write("".join(f"{line}\n" for line in lines).encode())


def _open_fifo(path: Path, stack: ExitStack) -> int:
    os.mkfifo(path)
    descriptor = os.open(path, os.O_RDWR | os.O_NONBLOCK)
    stack.callback(os.close, descriptor)
    return descriptor


def _start_ucsim(folder: Path) -> subprocess.Popen[bytes]:
    """It dies with the thread that starts it, and Ctrl-C does not reach it."""
    guardian = [firmware.require_program("setpriv"), "--pdeathsig", "KILL"]
    ucsim = [firmware.require_program("s51"), "-b", "-t", "C51", "-X", "11.0592M", "-S", "in=rx,out=tx"]
    return subprocess.Popen(
        [*guardian, *ucsim],
        cwd=folder,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    )
