"""Dong et al. (2022): six flickers to look at, and imagery for turns while the driver looks at none.

The paper names the commands but not what they do. Its imagery decoder says left or right even to a
driver who rests, so here imagery never makes the chair travel, and never moves one that is switched off.
"""

import math
from collections.abc import Mapping
from typing import Self

from pydantic import model_validator

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import TICK, Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.schemes.base import Action, Observation, Scheme, Screen
from neurochair.schemes.held_command import HeldCommand
from neurochair.schemes.steering import SIDES, Heading

START, HALT, FORWARD, BACK, LIGHTS, HORN = "start", "stop", "forward", "back", "lights", "horn"
#: The screen's states are these two, and `FORWARD` or `BACK` while the chair travels.
OFF, READY = "off", "ready"

_LOOKING_AWAY = 4.0  # seconds that part two gazes at the lights; one wrong decision within a gaze does not


class DongSettings(Settings):
    start: float = setting(25.0, "The flicker that switches the chair on", "Hz", 1, 60)
    stop: float = setting(26.0, "The flicker that switches it off", "Hz", 1, 60)
    forward: float = setting(27.0, "The flicker that drives forward while it is looked at", "Hz", 1, 60)
    back: float = setting(28.0, "The flicker that reverses while it is looked at; 0 for none", "Hz", 0, 60)
    lights: float = setting(29.0, "The flicker that toggles the lights; 0 for none", "Hz", 0, 60)
    horn: float = setting(30.0, "The flicker that sounds the horn; 0 for none", "Hz", 0, 60)
    interval: float = setting(1.5, "From one command to the next; stop never waits", "s", 0.1, 10)
    speed: float = setting(0.3, "Forward speed", "m/s", 0.05, 1)
    reverse_speed: float = setting(0.15, "Backward speed", "m/s", 0.05, 0.5)
    turn_step: float = setting(10.0, "How far one command turns the chair", "degrees", 1, 45)
    turn_rate: float = setting(0.4, "Speed of turning on the spot", "rad/s", 0.05, 1.5)
    idle_time: float = setting(20.0, "The chair switches off after this long with no flicker", "s", 3, 300)

    @property
    def flickers(self) -> dict[str, str]:
        """The class, such as `25Hz`, of each command that has a flicker."""
        commands = (START, HALT, FORWARD, BACK, LIGHTS, HORN)
        return {name: f"{frequency:g}Hz" for name in commands if (frequency := getattr(self, name))}

    @model_validator(mode="after")
    def _refuse_a_shared_flicker(self) -> Self:
        owners: dict[str, str] = {}
        for name, flicker in self.flickers.items():
            if (owner := owners.setdefault(flicker, name)) != name:
                raise ValueError(f"{owner} and {name} both flicker at {flicker}. Give each its own frequency")
        return self


class Dong(Scheme):
    arena = "obstacles"
    decoders = {"mi": "dong-mi", "ssvep": "dong-ssvep"}  # noqa: RUF012
    Options = DongSettings
    settings: DongSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": tuple(SIDES), "ssvep": (REST, *self.settings.flickers.values())}

    def reset(self) -> None:
        self._meanings = {flicker: name for name, flicker in self.settings.flickers.items()}
        # Both answer at every tick, because all eight commands share one pace.
        self._gaze, self._imagery = HeldCommand(0), HeldCommand(0)
        self._state = OFF
        self._heading = self._new_heading()
        self._commanded_at = self._gazed_at = self._lights_seen_at = -math.inf

    def step(self, seen: Observation) -> Action:
        gaze = self._meanings.get(self._gaze.update(seen.predictions["ssvep"]), "")
        side = self._gated_side(seen.predictions)
        if gaze:
            self._gazed_at = seen.time
        if seen.time - self._gazed_at > self.settings.idle_time:
            self._state = OFF
        elif self._state in (FORWARD, BACK) and gaze != self._state:
            self._state = READY

        command = gaze or side
        commands = (command,) if self._is_allowed(command, seen.time) else ()
        if commands:
            self._commanded_at = seen.time
            self._obey(command, seen.pose)
        # A gaze that still waits for its turn has not toggled the lights yet.
        if gaze == LIGHTS and (commands or self._lights_are_held(seen.time)):
            self._lights_seen_at = seen.time
        return Action(self._screen(), self._velocity(seen.pose), commands)

    def _gated_side(self, predictions: Mapping[Kind, Prediction]) -> str:
        """The imagined hand, while rest is likelier than any flicker. Nothing is saved up meanwhile."""
        shares = predictions["ssvep"].probabilities
        if any(share >= shares.get(REST, 0) for name, share in shares.items() if name != REST):
            self._imagery = HeldCommand(0)
            return ""
        side = self._imagery.update(predictions["mi"])
        return side if side in SIDES else ""

    def _is_allowed(self, command: str, time: float) -> bool:
        if command == HALT and self._state != OFF:
            return True
        # Half a tick of slack, since ticks fall on whole samples.
        if not command or time - self._commanded_at < self.settings.interval - TICK / 2:
            return False
        if command == LIGHTS:
            return not self._lights_are_held(time)
        return self._state != OFF or command in (START, HALT, HORN)

    def _lights_are_held(self, time: float) -> bool:
        return time - self._lights_seen_at < _LOOKING_AWAY

    def _obey(self, command: str, pose: Pose) -> None:
        if command in SIDES:
            self._heading.turn(pose, SIDES[command] * math.radians(self.settings.turn_step))
        elif command in (START, HALT, FORWARD, BACK) and command != self._state:
            # What is left of a turn is dropped, so that the chair goes the way that it faces.
            self._heading = self._new_heading()
            self._state = {START: READY, HALT: OFF}.get(command, command)

    def _new_heading(self) -> Heading:
        return Heading(self.settings.turn_rate, most_ahead=1.5 * math.radians(self.settings.turn_step))

    def _velocity(self, pose: Pose) -> Velocity:
        if self._state == OFF:
            return STOP
        speeds = {READY: 0.0, FORWARD: self.settings.speed, BACK: -self.settings.reverse_speed}
        return Velocity(speeds[self._state], self._heading.turn_rate(pose))

    def _screen(self) -> Screen:
        flickers = self.settings.flickers
        if self._state == OFF:
            prompt = f"Look at {flickers[START]} to start."
        else:
            legend = ", ".join(f"{name} {flicker}" for name, flicker in flickers.items() if name != START)
            prompt = f"Look at a flicker ({legend}), or look away and imagine a hand to turn."
        return Screen(self._state, prompt, flickering=tuple(flickers.values()))
