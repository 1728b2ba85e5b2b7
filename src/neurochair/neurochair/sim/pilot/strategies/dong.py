"""Turn on the spot by imagery until the way ahead is right, then look at forward for as long as it is."""

import math
from collections.abc import Sequence

import shapely

from neurochair.core.geometry import Pose
from neurochair.core.settings import Settings
from neurochair.eeg.intent import RESTING, Intent
from neurochair.schemes.dong import BACK, FORWARD, HALT, OFF, START, DongSettings
from neurochair.sim.pilot.strategies.base import Strategy, View
from neurochair.sim.pilot.strategies.route import Follower
from neurochair.sim.world import World

# Seconds.
_LAG = 1.8  # for which the chair rolls on after the driver looks away
_STUCK = 7.0  # without any movement, after which the driver backs off
_RETREAT = 4.0

# Metres.
_LOOK_AHEAD = 2.0
_CLEARANCE = 0.47  # from the chair's centre line to whatever it passes
_NOSE = 0.45
_FREE_WAY = 1.2  # that a heading needs to be worth taking

# Heading errors. A flicker takes a turn or two to be recognised, so the driver looks at it early.
_ALIGNED = math.radians(12)
_ASTRAY = math.radians(22)
_DETOURS = sorted((math.radians(degrees) for degrees in range(-90, 91, 10)), key=abs)


class DongStrategy(Strategy):
    """Does one thing at a time, as the paper's drivers did: looks at a flicker, or imagines a hand."""

    settings: DongSettings

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._follower = Follower()
        self._going = False
        self._moved_at = 0.0

    def intend(self, view: View) -> Intent:
        state = view.screen.state
        coasting = view.pose.advance(view.velocity, _LAG) if state == FORWARD else view.pose
        if state in (OFF, BACK) or any(view.velocity):
            self._moved_at = view.time
        if len(view.ahead) == 1 and any(view.ahead[0].holds(view.world, p) for p in (view.pose, coasting)):
            return self._look(HALT)
        if state == OFF:
            return self._look(START)
        if self.settings.back and (view.time - self._moved_at) % (_STUCK + _RETREAT) > _STUCK:
            return self._look(BACK)

        error = self._follower.heading_error(view, _LOOK_AHEAD, _LAG if state == FORWARD else 0.0)
        turns = (error + detour for detour in _DETOURS)
        turn = next((turn for turn in turns if _is_free(view.world, coasting, turn, _FREE_WAY)), error)
        if state == FORWARD:
            self._going = abs(turn) < _ASTRAY and _is_free(view.world, coasting, 0, _NOSE)
        else:
            self._going = abs(turn) < (_ASTRAY if self._going else _ALIGNED)
        return self._look(FORWARD) if self._going else Intent("left" if turn > 0 else "right")

    def repertoire(self) -> Sequence[Intent]:
        return RESTING, Intent("left"), Intent("right"), *map(self._look, self.settings.flickers)

    def _look(self, command: str) -> Intent:
        return Intent(gaze=self.settings.flickers[command])


def _is_free(world: World, pose: Pose, turn: float, metres: float) -> bool:
    """Whether the chair, once turned, could bring its nose to `metres` from where its centre is."""
    turned = pose.compose(Pose(yaw=turn))
    way = shapely.LineString([turned.compose(Pose(ahead)).point for ahead in (_NOSE / 2, metres)])
    return not shapely.dwithin(world.occupied, way, _CLEARANCE)
