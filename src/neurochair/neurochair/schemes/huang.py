"""Huang et al. (2012): cued commands switch the chair between standing, running and rotating."""

import math
from collections.abc import Mapping
from enum import Enum, auto
from typing import ClassVar

from neurochair.core.geometry import STOP, Velocity
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Kind
from neurochair.schemes.base import Action, Observation, Scheme, Screen

GO, FEET = "go", "feet"
COMMANDS = (GO, "left", "right")

#: By the class that starts and stops the chair.
PROMPTS = {
    GO: "At the cue, imagine a hand: briefly to turn that way, or hold the right one to go or stop.",
    FEET: "Imagine a hand to turn that way, or your feet to go or stop.",
}


class Motion(Enum):
    """The paper's three states, with rotating told apart by its direction."""

    STOPPED = auto()
    RUNNING = auto()
    ROTATING_LEFT = auto()
    ROTATING_RIGHT = auto()

    def after(self, command: str) -> "Motion":
        """Table I of the paper. Only `go` ends a rotation."""
        if command == GO:
            return Motion.STOPPED if self is Motion.RUNNING else Motion.RUNNING
        if self in {Motion.STOPPED, Motion.RUNNING}:
            return {"left": Motion.ROTATING_LEFT, "right": Motion.ROTATING_RIGHT}.get(command, self)
        return self


class HuangSettings(Settings):
    speed: float = setting(0.4, "Speed while running", "m/s", 0.05, 1)
    full_turn: float = setting(27.0, "Time that a full turn on the spot takes", "s", 8, 120)
    deaf_time: float = setting(
        3.5, "A `go` this soon after the last stems from the same effort, and is ignored", "s", 0, 5
    )

    def velocity(self, motion: Motion) -> Velocity:
        return {
            Motion.STOPPED: STOP,
            Motion.RUNNING: Velocity(self.speed, 0.0),
            Motion.ROTATING_LEFT: Velocity(0.0, math.tau / self.full_turn),
            Motion.ROTATING_RIGHT: Velocity(0.0, -math.tau / self.full_turn),
        }[motion]


class Huang(Scheme):
    arena = "field"
    decoders: ClassVar[Mapping[Kind, str]] = {"mi": "huang"}
    stand_ins: ClassVar[Mapping[str, str]] = {GO: FEET}
    Options = HuangSettings
    settings: HuangSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": COMMANDS}

    def reset(self) -> None:
        self._motion = Motion.STOPPED
        self._last_go = -math.inf

    def step(self, seen: Observation) -> Action:
        prediction, before = seen.predictions["mi"], self._motion
        go_class = GO if GO in prediction.probabilities else FEET
        command = GO if prediction.command == go_class else prediction.command
        # A decoder without cues repeats itself while an intent is held. However long `go` is held,
        # it must not undo the stop that it caused, and it must be able to stop a running chair.
        if command != GO or seen.time - self._last_go >= self.settings.deaf_time:
            self._motion = before.after(command)
        if command == GO and not (before is self._motion is Motion.RUNNING):
            self._last_go = seen.time
        return Action(
            Screen(self._motion.name.lower(), PROMPTS[go_class], cueing=True),
            self.settings.velocity(self._motion),
            (command,) if self._motion is not before else (),
        )
