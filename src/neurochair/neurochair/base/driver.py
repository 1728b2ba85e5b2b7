"""The base driver: velocities to serial frames. After a fault it holds neutral until commanded to stop."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import NamedTuple

from neurochair.base.joystick import Calibration, Codes
from neurochair.base.port import Port
from neurochair.base.protocol import ANSWER, ORDER, VERSION, Flag, Frame, Parser
from neurochair.core.geometry import STOP, Velocity

#: Seconds between calls of `BaseDriver.update`.
PERIOD = 0.025
COMMAND_TIMEOUT = 0.25

_FRAME_GAP = 0.04  # so every second update sends an order, which fills a quarter of the line
_LINK_TIMEOUT = 0.3
_REOPEN_AFTER = 8.0  # longer than Bluetooth takes to connect
_HOLD = 0.5  # trouble is reported for this long after its end, so that safety cannot miss it
_HORN = 0.5
_FASTEST = 100.0  # m/s or rad/s; no command beyond this is meant


class Status(NamedTuple):
    """`reason` says why the chair would not follow a command. The rest is what the chip last reported."""

    reason: str
    stop_button: bool = False
    round_trip: float = 0.0
    lights: bool = False
    horn: bool = False
    velocity: Velocity = STOP

    @property
    def ready(self) -> bool:
        return not self.reason


class BaseDriver(AbstractContextManager["BaseDriver"]):
    """No method waits for the port. Only the newest command is kept."""

    def __init__(
        self, port: Port, calibration: Calibration, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._port, self._calibration, self._clock = port, calibration, clock
        self._parser = Parser(ANSWER)
        self._velocity, self._complaint = STOP, ""
        self._permitted, self._interlock_trouble = True, ""
        self._lights = False
        self._commanded_at = self._horn_until = -math.inf

        self._order, self._sent_at = Frame(0, 0), -math.inf
        self._awaited: dict[int, float] = {}  # when each unanswered order was sent, by sequence number
        self._answer = Frame(0, 0)
        self._answered_at = self._accepted_at = -math.inf
        self._round_trip = 0.0

        self._reason = "Starting."
        self._troubled_at = self._opened_at = clock()
        self.status = Status(self._reason)

    def __exit__(self, *_: object) -> None:
        self.close()

    def command(self, velocity: Velocity, age: float = 0.0) -> None:
        """`age` is how long ago the command was made, by its stamp."""
        now = self._clock()
        # If this process was frozen, a command that arrived meanwhile must not hide the gap.
        self._note(self._command_trouble(now), now)
        self._velocity, self._complaint = velocity, ""
        self._commanded_at = now - max(age, 0.0)
        if not all(abs(part) <= _FASTEST for part in velocity):
            self._complaint = "A command on cmd_vel was not a number, or absurdly large."
        elif not abs(age) <= COMMAND_TIMEOUT:
            self._complaint = f"cmd_vel is {age:.2f} s old, or comes from a computer whose clock differs."
        if self._complaint or (velocity == STOP and Flag.DRIVE in self._order.flags):
            self.update()

    def permit(self, permitted: bool, trouble: str = "") -> None:
        """While not `permitted` the chair stands, whatever is commanded. Only `trouble` makes it unready."""
        self._permitted, self._interlock_trouble = permitted, trouble
        if not permitted and Flag.DRIVE in self._order.flags:
            self.update()

    def toggle_lights(self) -> None:
        self._lights = not self._lights

    def sound_horn(self) -> None:
        self._horn_until = self._clock() + _HORN

    def update(self) -> Status:
        now = self._clock()
        for answer in self._parser.feed(self._port.read()):
            self._hear(answer, now)
        self._note(self._link_trouble(now) or self._interlock_trouble or self._command_trouble(now), now)
        if self._velocity == STOP and now - self._troubled_at >= _HOLD:
            self._reason = ""

        standing = self._reason or not self._permitted or self._velocity == STOP
        codes = None if standing else self._calibration.codes(self._velocity)
        braking = codes is None and Flag.DRIVE in self._order.flags
        if braking or now - self._sent_at >= _FRAME_GAP:
            self._send(codes, now)
        if self._port.problem:
            self._opened_at = now
        elif now - max(self._answered_at, self._opened_at) > _REOPEN_AFTER:
            self._port.reopen("is silent, and is being opened again")
        self.status = self._report(now)
        return self.status

    def close(self) -> None:
        """Should this last order be lost, the chip's own timeout stops the chair."""
        self._horn_until = -math.inf
        self._send(None, self._clock())
        self._port.close()

    def _send(self, codes: Codes | None, now: float) -> None:
        flags = Flag.DRIVE if codes else Flag.NONE
        if self._lights:
            flags |= Flag.LIGHTS
        if now < self._horn_until:
            flags |= Flag.HORN
        sequence = (self._order.sequence + 1) % 256
        speed, turn = codes or self._calibration.neutral
        self._order = Frame(sequence, self._answer.tick, speed, turn, flags)
        self._sent_at = self._awaited[sequence] = now
        self._port.write(self._order.encode(ORDER))

    def _hear(self, answer: Frame, now: float) -> None:
        sent_at = self._awaited.pop(answer.sequence, -math.inf)
        if now - sent_at > _LINK_TIMEOUT:
            return
        self._answer, self._answered_at, self._round_trip = answer, now, now - sent_at
        if Flag.ACCEPTED in answer.flags:
            self._accepted_at = now
        self._note(self._link_trouble(now), now)

    def _link_trouble(self, now: float) -> str:
        if self._port.problem:
            return self._port.problem
        if now - self._answered_at > _LINK_TIMEOUT:
            return f"The chair does not answer in time on {self._port.path}."
        if self._answer.version != VERSION:
            return f"The chair's firmware speaks version {self._answer.version}, not {VERSION}. Flash it."
        if Flag.STOP_BUTTON in self._answer.flags:
            return "The chair's stop button is pressed, or its wire is broken."
        if Flag.STUCK_PIN in self._answer.flags:
            return "A pin of the chair's chip is stuck. Check the wires from P1 and P2 to the converters."
        if Flag.RESTARTED in self._answer.flags:
            return "The chair's chip has just been reset or switched on."
        if Flag.LOCKED in self._answer.flags or now - self._accepted_at > _LINK_TIMEOUT:
            return "The chair stopped itself, because its orders were late or lost."
        return ""

    def _command_trouble(self, now: float) -> str:
        silent = now - self._commanded_at > COMMAND_TIMEOUT
        return self._complaint or (f"No cmd_vel for {COMMAND_TIMEOUT:g} s." if silent else "")

    def _note(self, trouble: str, now: float) -> None:
        if trouble:
            self._reason, self._troubled_at = trouble, now

    def _report(self, now: float) -> Status:
        if now - self._answered_at > _LINK_TIMEOUT:
            return Status(self._reason)
        _, _, speed, turn, flags, _ = self._answer
        return Status(
            self._reason,
            Flag.STOP_BUTTON in flags,
            self._round_trip,
            Flag.LIGHTS in flags,
            Flag.HORN in flags,
            self._calibration.velocity(Codes(speed, turn)) if Flag.DRIVE in flags else STOP,
        )
