"""Long et al. (2012): a hand turns the rolling chair by steps, the feet slow it, a button speeds it up."""

import math
from collections.abc import Mapping
from typing import ClassVar, Self

from pydantic import model_validator

from neurochair.core.geometry import Velocity
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import TICK, Kind
from neurochair.schemes.base import Action, Observation, Scheme, Screen
from neurochair.schemes.held_command import HeldCommand
from neurochair.schemes.steering import SIDES, Heading

#: Clockwise around the screen. The first speeds up; the others only make its flash a rare event.
BUTTONS = ("faster", *(f"decoy_{number}" for number in range(1, 8)))

_PROMPT = "Imagine a hand to turn, or your feet to slow down. Attend to the top button to speed up."
STANDING, SLOW, FAST = (Screen(state, _PROMPT, BUTTONS) for state in ("standing", "slow", "fast"))

_FEET = "feet"
_TURN_INTERVAL = 0.2  # seconds
_STEPS_AHEAD = 2  # how far commands may outrun the chair


class LongSettings(Settings):
    """The defaults are those of the paper's real chair."""

    low_speed: float = setting(0.1, "Speed after foot imagery", "m/s", 0.02, 1)
    high_speed: float = setting(0.3, "Speed after attending to the button", "m/s", 0.02, 1.5)
    turn_step: float = setting(10.0, "How far one command turns", "degrees", 1, 45)
    turn_rate: float = setting(0.63, "Fastest turn", "rad/s", 0.05, 1.5)

    @model_validator(mode="after")
    def _slowing_must_not_speed_up(self) -> Self:
        if self.low_speed > self.high_speed:
            raise ValueError(f"low_speed should be at most high_speed, which is {self.high_speed:g}")
        return self


class Long(Scheme):
    """As in the paper, no command stops the chair. Only safety does."""

    arena = "competition"
    decoders: ClassVar[Mapping[Kind, str]] = {"mi": "long-mi", "p300": "long-speed"}
    Options = LongSettings
    settings: LongSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": (*SIDES, _FEET), "p300": BUTTONS}

    def reset(self) -> None:
        self._gear = STANDING
        self._imagery = HeldCommand(_TURN_INTERVAL)
        self._step = math.radians(self.settings.turn_step)
        self._heading = Heading(self.settings.turn_rate, _STEPS_AHEAD * self._step)
        self._turning_until = -math.inf

    def step(self, seen: Observation) -> Action:
        imagery = self._imagery.update(seen.predictions["mi"])
        commands: tuple[str, ...] = ()
        if imagery in SIDES:
            self._heading.turn(seen.pose, SIDES[imagery] * self._step)
            self._turning_until = seen.time + _TURN_INTERVAL - TICK / 2
            self._gear = SLOW if self._gear == STANDING else self._gear
            commands = (imagery,)
        elif seen.time > self._turning_until and (gear := self._gear_asked_for(seen, imagery)) != self._gear:
            self._gear = gear
            commands = ("accelerate" if gear == FAST else "decelerate",)

        if self._gear == STANDING:
            return Action(STANDING)
        speed = self.settings.high_speed if self._gear == FAST else self.settings.low_speed
        return Action(self._gear, Velocity(speed, self._heading.turn_rate(seen.pose)), commands)

    def _gear_asked_for(self, seen: Observation, imagery: str) -> Screen:
        p300 = seen.predictions["p300"]
        # The paper's hybrid detector weighs the feet itself. A plain P300 model knows nothing of them.
        if (p300.command if _FEET in p300.probabilities else imagery) == _FEET:
            return SLOW
        return FAST if p300.command == BUTTONS[0] else self._gear
