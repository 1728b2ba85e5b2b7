"""Imagine the hand on the side of what is to be faced. At a panel, attend the button wanted, or else quit."""

from collections.abc import Sequence

from neurochair.eeg.intent import RESTING, Intent
from neurochair.schemes.fusion import HALTED
from neurochair.schemes.su import BUTTONS, CLOSING, NAVIGATING, QUIT
from neurochair.sim.pilot.strategies.base import Strategy, View

LEFT, RIGHT = Intent("left"), Intent("right")

# When imagery has long moved nothing, a driver relaxes and tries again.
_EFFORT, _BREATHER = 9.0, 4.0


class SuStrategy(Strategy):
    _answered = 0.0

    def intend(self, view: View) -> Intent:
        step, state = view.ahead[0], view.screen.state
        if view.velocity.angular or state != NAVIGATING.state:
            self._answered = view.time
        if state == HALTED.state or (view.time - self._answered) % (_EFFORT + _BREATHER) > _EFFORT:
            return RESTING
        if state not in {NAVIGATING.state, CLOSING.state}:
            wanted = (button for button in BUTTONS if f"{state}/{button}" in step.command)
            return Intent(attention=next(wanted, QUIT))
        if not (step.face or step.reach):
            return RESTING
        return LEFT if view.pose.bearing_to(step.centre(view.world)) > 0 else RIGHT

    def repertoire(self) -> Sequence[Intent]:
        return [Intent(hand, attention=button) for hand in ("left", "right") for button in BUTTONS]
