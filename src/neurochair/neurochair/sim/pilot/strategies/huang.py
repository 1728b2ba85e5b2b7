"""At each cue, think a few commands ahead, knowing that some will be missed, and give the first of them."""

import math
from collections.abc import Sequence

import shapely

from neurochair.calibration.stimuli import CUE_INTERVAL
from neurochair.core.geometry import Pose
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import REST
from neurochair.schemes.huang import COMMANDS, FEET, GO, PROMPTS, HuangSettings, Motion
from neurochair.sim.pilot.strategies.base import Strategy, View

_T1_END, _T2_END = 1.5, 4.0  # seconds after the cue
_TOO_LATE = 0.5  # seconds after the cue, to join in a trial
_CHOICES = (REST, *COMMANDS)
_DEPTH = 5  # commands
_SLIP = 0.07  # the chance that a driver reckons with, of each outcome other than the one meant
_CRASH = 300.0  # seconds that a driver would rather lose than collide
_DETOUR = 1.6  # how much longer than a straight run the way beyond the search is taken to be
_POINT_GOAL = 0.1  # metres, so that a straight line can meet a goal that is a point


class HuangStrategy(Strategy):
    settings: HuangSettings
    _cued_at: float | None = None
    _command = REST
    _state = ""

    def intend(self, view: View) -> Intent:
        if view.cued_at is None or not view.screen.cueing or not view.ahead[0].reach:
            return RESTING
        elapsed = view.time - view.cued_at
        if view.cued_at != self._cued_at:
            self._cued_at, self._state = view.cued_at, view.screen.state
            self._command = self._choose(view, _T2_END - elapsed) if elapsed < _TOO_LATE else REST
        if view.screen.prompt == PROMPTS[FEET]:
            # This decoder answers when it is sure: begin so that it does near the end of T2, and then let go.
            waiting = elapsed >= _T1_END and view.screen.state == self._state
            return Intent(FEET if self._command == GO else self._command) if waiting else RESTING
        if self._command == GO:
            return Intent("right") if elapsed < _T2_END else RESTING
        return Intent(self._command) if elapsed < _T1_END else RESTING

    def repertoire(self) -> Sequence[Intent]:
        return RESTING, Intent("left"), Intent("right"), Intent(FEET)

    def _choose(self, view: View, seconds_to_decision: float) -> str:
        motion = Motion[view.screen.state.upper()]
        pose = view.pose.advance(self.settings.velocity(motion), seconds_to_decision)
        costs = _Search(view, self.settings).costs(pose, motion, _DEPTH)
        return min(costs, key=costs.__getitem__)


class _Search:
    """Expectimax over whole cycles. A cost is the time still expected to pass, in seconds."""

    def __init__(self, view: View, settings: HuangSettings) -> None:
        world, step = view.world, view.ahead[0]
        self._settings = settings
        self._centre = step.centre(world)
        places = shapely.union_all([world.places[name].outline for name in step.reach])
        self._goal = places.buffer(step.within if places.area else max(step.within, _POINT_GOAL))
        self._radius = max(math.hypot(x, y) for x, y in shapely.get_coordinates(world.chair.footprint))
        self._walls = world.occupied.buffer(self._radius, 2)
        shapely.prepare([self._goal, self._walls])
        self._known: dict[tuple[object, ...], float] = {}

    def costs(self, pose: Pose, motion: Motion, depth: int) -> dict[str, float]:
        """Of meaning each command, where the chair will be when it is decided."""
        outcomes = {name: self._cost(pose, motion.after(name), depth) for name in _CHOICES}
        slips = _SLIP * sum(outcomes.values())
        return {name: (1 - _SLIP * len(outcomes)) * cost + slips for name, cost in outcomes.items()}

    def _cost(self, pose: Pose, motion: Motion, depth: int) -> float:
        key = (*(round(value, 2) for value in pose), motion, depth)
        if key not in self._known:
            self._known[key] = self._cycle(pose, motion, depth)
        return self._known[key]

    def _cycle(self, pose: Pose, motion: Motion, depth: int) -> float:
        end = pose.advance(self._settings.velocity(motion), CUE_INTERVAL)
        if motion is Motion.RUNNING:
            way = shapely.linestrings([pose.point, end.point])
            if self._goal.intersects(way):
                metres = self._goal.intersection(way).distance(shapely.Point(pose.point))
                return _CRASH if self._collides(pose, metres) else metres / self._settings.speed
            if self._collides(pose, way.length):
                return _CRASH
        if depth == 1:
            return CUE_INTERVAL + self._guess(end, motion)
        return CUE_INTERVAL + min(self.costs(end, motion, depth - 1).values())

    def _collides(self, pose: Pose, metres: float) -> bool:
        """The first of the way is not looked at, so that a chair beside a wall dares to leave it."""
        ends = [pose.compose(Pose(ahead)).point for ahead in (min(self._radius, metres), metres)]
        return bool(self._walls.intersects(shapely.linestrings(ends)))

    def _guess(self, pose: Pose, motion: Motion) -> float:
        running = self._goal.distance(shapely.Point(pose.point)) / self._settings.speed
        turning = abs(pose.bearing_to(self._centre)) / math.tau * self._settings.full_turn
        return float(_DETOUR * (running + turning) + CUE_INTERVAL * (motion is not Motion.RUNNING))
