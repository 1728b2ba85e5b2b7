"""When prompted, imagine the hand on the goal's side."""

from collections.abc import Sequence

from neurochair.eeg.intent import RESTING, Intent
from neurochair.schemes.tanaka import CHOOSING
from neurochair.sim.pilot.strategies.base import Strategy, View

LEFT, RIGHT = Intent("left"), Intent("right")

# Nobody sustains motor imagery for ever: when nothing happens, a driver relaxes and tries again.
_EFFORT, _BREATHER = 9.0, 4.0


class TanakaStrategy(Strategy):
    _prompted = 0.0

    def intend(self, view: View) -> Intent:
        if view.screen.state != CHOOSING.state:
            self._prompted = view.time
            return RESTING
        if (view.time - self._prompted) % (_EFFORT + _BREATHER) > _EFFORT:
            return RESTING
        return LEFT if view.pose.bearing_to(view.ahead[0].centre(view.world)) > 0 else RIGHT

    def repertoire(self) -> Sequence[Intent]:
        return RESTING, LEFT, RIGHT
