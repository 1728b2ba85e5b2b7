"""`hop`: imagine the left hand for a quarter turn to the left, and the right hand for a hop forward."""

import math
from collections.abc import Mapping
from pathlib import Path

from neurochair import Scheme, Settings, setting
from neurochair.core.geometry import Velocity
from neurochair.decoders.base import Kind
from neurochair.schemes.base import Action, Observation, Screen

CHOOSING = Screen("choosing", "Left hand to turn, right hand to go.")
MOVING = Screen("moving", "Relax.")

_MOVE_TIME = 4.0  # seconds; longer than a decoder's window, so that one effort makes one move


class HopSettings(Settings):
    distance: float = setting(1.0, "The length of a hop", "m", 0.2, 1.5)


class Hop(Scheme):
    arena = str(Path(__file__).with_name("room.sdf"))
    Options = HopSettings
    settings: HopSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": ("left", "right")}

    def reset(self) -> None:
        self._move, self._until = Velocity(0, 0), -math.inf

    def step(self, seen: Observation) -> Action:
        if seen.time < self._until:
            return Action(MOVING, self._move)
        moves = {
            "left": Velocity(0, math.pi / 2 / _MOVE_TIME),
            "right": Velocity(self.settings.distance / _MOVE_TIME, 0),
        }
        command = seen.predictions["mi"].command
        if command not in moves:
            return Action(CHOOSING)
        self._move, self._until = moves[command], seen.time + _MOVE_TIME
        return Action(MOVING, self._move, (command,))
