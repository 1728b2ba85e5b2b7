"""Su et al. (2011): imagery turns the chair on the spot, and facing a device opens its P300 panel."""

import math
from collections.abc import Mapping
from typing import ClassVar

from neurochair.core.geometry import Pose, Velocity, wrap
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Kind
from neurochair.schemes.base import Action, Observation, Scheme, Screen
from neurochair.schemes.held_command import HeldCommand
from neurochair.schemes.steering import SIDES, Heading

QUIT = "quit"
BUTTONS = ("1", "2", "3", "stop", QUIT)

# While a panel is open, the screen's state is its device's name.
NAVIGATING = Screen("navigating", "Imagine your left or your right hand to turn.")
CLOSING = Screen("closing", "Get ready to turn.")


class SuSettings(Settings):
    step: float = setting(7.5, "How far each command turns", "degrees", 1, 45)
    interval: float = setting(1.0, "Time from one turn to the next", "s", 0.5, 10)
    turn_rate: float = setting(0.5, "Speed of turning on the spot", "rad/s", 0.05, 1.5)
    tv_bearing: float = setting(90.0, "Where the TV is, leftwards from the start", "degrees", -180, 180)
    stereo_bearing: float = setting(180.0, "Where the stereo is, likewise", "degrees", -180, 180)
    sector: float = setting(10.0, "Width of the sector in which a device's panel opens", "degrees", 1, 90)
    flash_interval: float = setting(0.2, "Time from one flash to the next", "s", 0.1, 0.5)
    pause: float = setting(2.1, "Time without flashes before each selection, and after it", "s", 1, 10)
    most_selections: int = setting(6, "A panel closes by itself after this many selections", "", 1, 100)


class Su(Scheme):
    arena = "apartment"
    decoders: ClassVar[Mapping[Kind, str]] = {"mi": "su-mi", "p300": "su-p300"}
    Options = SuSettings
    settings: SuSettings

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return {"mi": tuple(SIDES), "p300": BUTTONS}

    def reset(self) -> None:
        self._heading = Heading(self.settings.turn_rate, 2 * math.radians(self.settings.step))
        self._held = HeldCommand(self.settings.interval)
        self._turning = False
        self._visited = ""  # its panel stays shut until the chair has faced away
        self._panel = ""
        self._selections = 0
        self._paused_until = -math.inf

    def step(self, seen: Observation) -> Action:
        if self._panel:
            return self._operate(seen)
        if seen.time < self._paused_until:
            return Action(CLOSING)
        return self._navigate(seen)

    def _navigate(self, seen: Observation) -> Action:
        faced = self._device_faced(seen.pose)
        if not (faced and self._turning):
            self._visited = faced
        arriving = faced != self._visited
        side = "" if arriving else self._held.update(seen.predictions["mi"])
        commands = (side,) if side in SIDES else ()
        if commands:
            self._heading.turn(seen.pose, SIDES[side] * math.radians(self.settings.step))

        rate = self._heading.turn_rate(seen.pose) if commands or self._turning else 0.0
        self._turning = bool(rate)
        if arriving and not self._turning:
            self._panel, self._selections = faced, 0
            self._paused_until = seen.time + self.settings.pause
            return self._operate(seen)
        return Action(NAVIGATING, Velocity(0.0, rate), commands)

    def _operate(self, seen: Observation) -> Action:
        device = self._panel
        waiting = Screen(device, f"Choose a button of the {device} panel.")
        if seen.time < self._paused_until:
            return Action(waiting)
        button = seen.predictions["p300"].command
        if button not in BUTTONS:
            prompt = "Count the flashes of your button."
            return Action(Screen(device, prompt, BUTTONS, self.settings.flash_interval))

        commands = (f"{device}/{button}",)
        self._selections += 1
        if button != QUIT and self._selections < self.settings.most_selections:
            self._paused_until = seen.time + 2 * self.settings.pause
            return Action(waiting, commands=commands)
        # The hand that led here must not turn the chair again by itself.
        self._panel, self._held = "", HeldCommand(self.settings.interval)
        self._paused_until = seen.time + self.settings.pause
        return Action(CLOSING, commands=commands)

    def _device_faced(self, pose: Pose) -> str:
        bearings = {"tv": self.settings.tv_bearing, "stereo": self.settings.stereo_bearing}
        offsets = {name: abs(wrap(math.radians(bearing) - pose.yaw)) for name, bearing in bearings.items()}
        nearest = min(offsets, key=offsets.__getitem__)
        return nearest if offsets[nearest] <= math.radians(self.settings.sector / 2) else ""
