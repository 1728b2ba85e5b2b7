"""A pure pursuit controller. Its look-ahead point is the furthest that a straight line reaches safely."""

import cmath

import numpy as np

from neurochair.core.geometry import STOP, Velocity
from neurochair.navigation.footprint import Points, clearance, swept
from neurochair.safety.limits import SafetySettings
from neurochair.schemes.shared.surroundings import AMPLE, Surroundings
from neurochair.schemes.shared.ways import passing_room, turning_room

_NEAREST, _FURTHEST = 4, 30  # waypoints
_SHAVE = 0.02  # m of the route's own clearance that a short cut may give up
_GAIN = 1.8  # per second
_PIVOT = 1.0  # radians off course, from which the chair turns on the spot
_BRAKING = 0.6  # seconds from the end at which it starts to slow down
_HORIZON = np.linspace(0.15, 0.9, 6)[:, None]  # seconds
_TURN_COST = 0.5  # metres that a radian off course is worth
_CRAMP_COST = 25.0  # metres that a metre too little room is worth, to a chair that must turn
# As shares of the top speed and turn rate.
_EVASIONS = np.array(
    [(v, w) for v in (0.7, 0.3, 0, -0.3) for w in (-0.6, -0.3, -0.1, 0, 0.1, 0.3, 0.6) if v or w]
)


def pursue(around: Surroundings, route: Points, chair: SafetySettings) -> Velocity:
    route = route[np.abs(route - around.chair).argmin() :]
    ahead = route[:_FURTHEST]
    needed = np.minimum.accumulate(around.clearance(ahead[1:])) - _SHAVE
    straight = around.clearance_towards(ahead)[1:] >= needed.clip(passing_room(chair), turning_room(chair))
    furthest = min(int(np.flatnonzero(straight).max(initial=_NEAREST - 1)) + 1, len(ahead) - 1)
    aim = complex(around.local(ahead[max(furthest, min(_NEAREST, len(ahead) - 1))]))

    error = cmath.phase(aim)
    speed = min(chair.max_speed, abs(route[-1] - around.chair) / _BRAKING)
    wanted = Velocity(
        float(speed * max(0.0, 1 - (error / _PIVOT) ** 2)),
        max(-chair.max_turn_rate, min(chair.max_turn_rate, _GAIN * error)),
    )
    near = around.local(around.obstacles)
    near = near[np.abs(near) < turning_room(chair) + chair.max_speed * _HORIZON.max()]
    # A lidar at the front has not seen the floor beside the chair, until the chair has rolled past it.
    beside = around.unseen[(around.unseen.real < chair.front) & (clearance(around.unseen, chair) > 0)]
    avoided = np.append(near, beside)
    return wanted if _is_free(avoided, wanted, chair) else _evade(near, avoided, aim, chair)


def _evade(near: Points, avoided: Points, aim: complex, chair: SafetySettings) -> Velocity:
    """Velocity sampling, as in DWA: the collision-free one that best reaches `aim`, or makes room to turn."""

    must_turn = abs(cmath.phase(aim)) > _PIVOT / 2

    def cost(velocity: Velocity) -> float:
        later = swept(np.append(near, aim), velocity, _HORIZON[-1:]).ravel()
        cramped = max(0.0, turning_room(chair) - np.abs(later[:-1]).min(initial=AMPLE))
        off_course = abs(later[-1]) + _TURN_COST * abs(np.angle(later[-1]))
        return float(off_course + _CRAMP_COST * cramped * must_turn)

    motions = map(Velocity._make, (_EVASIONS * (chair.max_speed, chair.max_turn_rate)).tolist())
    return next((motion for motion in sorted(motions, key=cost) if _is_free(avoided, motion, chair)), STOP)


def _is_free(near: Points, velocity: Velocity, chair: SafetySettings) -> bool:
    """By the guard's own rule, with a little to spare, so that the guard seldom has to step in."""
    allowed = np.minimum(clearance(near, chair), chair.margin + _SHAVE / 2) - 1e-4
    return bool((clearance(swept(near, velocity, _HORIZON), chair) >= allowed).all())
