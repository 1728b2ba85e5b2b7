"""How the simulated pilot drives `hop`. It knows the goal, so the scheme must not import it."""

import math
from collections.abc import Sequence

from neurochair import Strategy
from neurochair.eeg.intent import RESTING, Intent
from neurochair.sim.pilot.strategies.base import View
from neurochair_example.hop import CHOOSING

TURN, GO = Intent(imagery="left"), Intent(imagery="right")


class HopStrategy(Strategy):
    def intend(self, view: View) -> Intent:
        if view.screen.state != CHOOSING.state:
            return RESTING
        bearing = view.pose.bearing_to(view.ahead[0].centre(view.world))
        return GO if abs(bearing) < math.radians(50) else TURN

    def repertoire(self) -> Sequence[Intent]:
        return RESTING, TURN, GO
