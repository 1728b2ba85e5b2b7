"""Joystick emulation: from a velocity to the codes of the two digital-to-analogue converters."""

import math
from typing import NamedTuple, Self

from pydantic import model_validator

from neurochair.core.geometry import Velocity
from neurochair.core.settings import Settings, setting


class Codes(NamedTuple):
    speed: int
    turn: int


class Calibration(Settings):
    """Between the dead band and full travel, the chair's speed is taken to rise in a straight line."""

    speed_neutral: int = setting(128, "Where the forward-and-back line is at rest", "codes", 64, 192)
    turn_neutral: int = setting(128, "Where the left-and-right line is at rest", "codes", 64, 192)
    dead_band: int = setting(12, "How far from neutral the wheels begin to turn", "codes", 0, 64)
    travel: int = setting(100, "How far from neutral the joystick is fully pushed", "codes", 8, 127)
    forward_speed: float = setting(1.0, "The chair's speed when fully forward", "m/s", 0.1, 5)
    reverse_speed: float = setting(0.5, "Its speed when fully back", "m/s", 0.05, 5)
    turn_rate: float = setting(1.5, "Its rate of turn when fully to one side", "rad/s", 0.1, 6)
    invert_speed: bool = setting(False, "Whether forward is the lower voltage")
    invert_turn: bool = setting(False, "Whether left is the lower voltage")

    @model_validator(mode="after")
    def _fit_the_converters(self) -> Self:
        if self.dead_band >= self.travel:
            raise ValueError("dead_band should be less than travel")
        if any(not self.travel <= code <= 255 - self.travel for code in self.neutral):
            raise ValueError("travel should stay within the codes 0 to 255 on both sides of each neutral")
        return self

    @property
    def neutral(self) -> Codes:
        return Codes(self.speed_neutral, self.turn_neutral)

    @property
    def is_guess(self) -> bool:
        """Whether every value is still the bundled one, which was measured on no chair."""
        return all(getattr(self, name) == field.default for name, field in Calibration.model_fields.items())

    def codes(self, velocity: Velocity) -> Codes:
        speed = velocity.linear / self._top_speed(velocity.linear)
        turn = velocity.angular / self.turn_rate
        # One factor for both keeps the chair on the arc that was asked for.
        excess = max(1.0, abs(speed), abs(turn))
        return Codes(
            self.speed_neutral + self._offset(speed / excess, self.invert_speed),
            self.turn_neutral + self._offset(turn / excess, self.invert_turn),
        )

    def velocity(self, codes: Codes) -> Velocity:
        speed = self._push(codes.speed - self.speed_neutral, self.invert_speed)
        turn = self._push(codes.turn - self.turn_neutral, self.invert_turn)
        return Velocity(speed * self._top_speed(speed), turn * self.turn_rate)

    def _top_speed(self, direction: float) -> float:
        return self.forward_speed if direction >= 0 else self.reverse_speed

    def _offset(self, push: float, inverted: bool) -> int:
        """Rounded down, so that the chair is never faster than it was told to be."""
        steps = math.floor(abs(push) * (self.travel - self.dead_band) + 1e-9)
        size = self.dead_band + steps if steps else 0
        return size if (push > 0) != inverted else -size

    def _push(self, offset: int, inverted: bool) -> float:
        size = max(0, abs(offset) - self.dead_band) / (self.travel - self.dead_band)
        return size if (offset > 0) != inverted or not size else -size
