"""The guided check of a chair whose wheels are off the ground."""

import math
import os
import select
import sys
import time

from neurochair.base.driver import PERIOD, BaseDriver
from neurochair.base.joystick import Calibration
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Velocity

_PUSH = 0.3  # of full travel
_PUSH_SECONDS = 1.5
_CONNECT_SECONDS = 10.0
_WHERE = "in the chair section of the file that you give to --config and config:="
#: Too slow for any code but neutral, so the converters are connected and the wheels should not turn.
_CENTRED = Velocity(math.ulp(1.0))


class ChairCheck:
    """The wheels turn only for a moment, and never while a question waits for its answer."""

    def __init__(self, driver: BaseDriver, calibration: Calibration) -> None:
        self._driver, self._calibration = driver, calibration

    def run(self) -> str:
        """Gives what to change, or nothing if all is well."""
        if not self._ask("Is the seat empty, with the drive wheels off the ground?"):
            return "Empty the seat and put the chair on blocks. Then check again."
        self._connect()
        print(f"The chip answers in {self._driver.status.round_trip * 1000:.0f} ms.")
        if not self._ask("Switch the chair on. Are the wheels still, with no joystick fault showing?"):
            return "Switch it off. Set the circuit's neutral to the voltage of the joystick at rest."
        self._push("Neutral", _CENTRED)
        if not self._ask("Did the wheels stay still?"):
            return (
                f"Change speed_neutral if both wheels crept the same way, or else turn_neutral, {_WHERE}. "
                "Try 4 codes at a time."
            )
        for name, velocity, expected in self._moves():
            self._push(name, velocity)
            if not self._ask(f"Did {expected}, and then stop?"):
                return self._diagnose(name, "invert_speed" if velocity.linear else "invert_turn")
        return ""

    def _moves(self) -> list[tuple[str, Velocity, str]]:
        c = self._calibration
        return [
            ("Forward", Velocity(_PUSH * c.forward_speed), "both wheels turn forwards"),
            ("Back", Velocity(-_PUSH * c.reverse_speed), "both wheels turn backwards"),
            ("Left", Velocity(0, _PUSH * c.turn_rate), "the right wheel turn forwards, and the left back"),
            ("Right", Velocity(0, -_PUSH * c.turn_rate), "the left wheel turn forwards, and the right back"),
        ]

    def _diagnose(self, name: str, inversion: str) -> str:
        if not self._ask("Are the wheels still now?"):
            return "Switch the chair off. Check the analogue switch, and its wire from P3.4."
        if not self._ask("Did they turn at all?"):
            return (
                f"Raise dead_band from {self._calibration.dead_band} {_WHERE}. Or flash the chip, and check "
                "the converters, the heartbeat on P3.7, and that the chip has 4.75 V or more."
            )
        if self._ask("Did both turn exactly the other way?") and name in ("Forward", "Left"):
            return f"Set {inversion}: {str(not getattr(self._calibration, inversion)).lower()} {_WHERE}."
        if name == "Forward":
            return "If the wheels turned against each other, swap the two wires to the joystick's socket."
        return "Another direction was right, so check the order of the eight wires to each converter."

    def _push(self, name: str, velocity: Velocity) -> None:
        self._connect()
        print(f"{name}, for {_PUSH_SECONDS:g} s ...", flush=True)
        end = time.monotonic() + _PUSH_SECONDS
        while time.monotonic() < end:
            if reason := self._hold(velocity):
                raise UserError(f"{reason} The check has ended.")
        self._hold(STOP)

    def _connect(self) -> None:
        deadline = time.monotonic() + _CONNECT_SECONDS
        while reason := self._hold(STOP):
            if time.monotonic() > deadline:
                raise UserError(reason)

    def _hold(self, velocity: Velocity) -> str:
        self._driver.command(velocity)
        reason = self._driver.update().reason
        time.sleep(PERIOD)
        return reason

    def _ask(self, question: str) -> bool:
        while True:
            print(f"{question} [y/n] ", end="", flush=True)
            answer = self._read_line().strip().lower()
            if answer in (b"y", b"yes", b"n", b"no"):
                return answer.startswith(b"y")

    def _read_line(self) -> bytes:
        """Keeps the link alive meanwhile."""
        line = b""
        while not line.endswith(b"\n"):
            if not select.select([sys.stdin], [], [], 0)[0]:
                self._hold(STOP)
            elif byte := os.read(sys.stdin.fileno(), 1):
                line += byte
            else:
                print()
                raise UserError("The input ended before the check did. The chair is at neutral.")
        return line
