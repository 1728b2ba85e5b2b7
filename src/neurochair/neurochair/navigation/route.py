"""A global route, and the sub-goal on it that the local navigator is given: a carrot, as in pure pursuit."""

import numpy as np

from neurochair.core.geometry import Pose
from neurochair.navigation.footprint import Points, from_local, swing_radius, to_local
from neurochair.navigation.settings import ChairSettings
from neurochair.navigation.surroundings import Surroundings

# Metres along the route.
_SPACING = 0.1
_FURTHEST = 4.5  # to a new sub-goal
_RENEWAL = 1.8  # from the old one, at which it is chosen: before the chair would slow down
_LEAST_STEP = 0.7  # from the old to the new
_HIDDEN = 0.8  # beyond what is in sight. The local planner ventures a little further.

_CRAMPED = 6.0  # m of progress that a metre of missing room at a sub-goal costs


class Route:
    """`places` are x + iy in the map. `pose` is always in the map too, and `around` in odom."""

    def __init__(self, corners: Points, chair: ChairSettings) -> None:
        along = np.append(0, np.abs(np.diff(corners)).cumsum())
        even = np.linspace(0, along[-1], int(along[-1] / _SPACING) + 2)
        self.places: Points = np.interp(even, along, corners)
        self._chair, self._passed, self._aim = chair, 0, 0

    @property
    def aims_at_end(self) -> bool:
        return self._aim == len(self.places) - 1

    def sub_goal(self, around: Surroundings, pose: Pose, *, afresh: bool = False) -> complex:
        """In odom. It moves on in strides, since each move costs a search."""
        stretch = self.places[self._passed : self._aim + 1]
        self._passed += int(np.abs(stretch - complex(*pose.point)).argmin())
        if afresh or _SPACING * (self._aim - self._passed) < _RENEWAL:
            self._aim = self._next_aim(around, pose, self._passed if afresh else self._aim)
        return complex(from_local(around.pose, to_local(pose, self.places[self._aim])))

    def _next_aim(self, around: Surroundings, pose: Pose, old: int) -> int:
        """As far on as can be seen, by preference where there is room to turn, and never on an obstacle."""
        chair, last = self._chair, len(self.places) - 1
        indices = np.arange(self._passed, min(self._passed + round(_FURTHEST / _SPACING), last) + 1)
        places = from_local(around.pose, to_local(pose, self.places[indices]))
        seen = around.in_sight(places) | (np.abs(places - around.chair) < swing_radius(chair))
        hidden = _SPACING * (indices - np.maximum.accumulate(np.where(seen, indices, self._passed)))
        if indices[-1] == last and hidden[-1] <= _HIDDEN:
            return last
        room = around.clearance(places)
        fit = (hidden <= _HIDDEN) & (room > chair.width / 2) & (_SPACING * (indices - old) >= _LEAST_STEP)
        fit &= _SPACING * (last - indices) >= _LEAST_STEP
        worth = _SPACING * indices - hidden / 2 - _CRAMPED * np.maximum(swing_radius(chair) - room, 0)
        if fit.any():
            return int(indices[np.where(fit, worth, -np.inf).argmax()])
        # With nothing fit in sight, the local planner may still remember a way.
        return old if _SPACING * (old - self._passed) >= _LEAST_STEP else int(indices[-1])
