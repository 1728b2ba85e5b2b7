"""Path tracking after Kanayama (1990): the path's curvature, plus feedback on lateral and heading error.

Pure pursuit cuts corners by more than a door leaves to spare.
"""

import math

import numpy as np

from neurochair.core.geometry import STOP, Pose, Velocity, wrap
from neurochair.navigation.footprint import Floats, Points
from neurochair.navigation.local_map import within_limits
from neurochair.navigation.path import LEVER, Path, chord
from neurochair.navigation.settings import ChairSettings

_WINDOW = 8  # poses, among which the chair's place on the path is sought
_PREVIEW = 2  # steps, whose mean curvature is steered
_SETTLING = 0.35  # m in which an error across the path dies away
_BRAKING = 0.35  # seconds from a change of gear at which the chair starts to slow down
_CREEP = 0.1  # m/s with no slack at all
_BOLDNESS = 5.0  # m/s more for each metre of slack
_PRECISION = 0.008  # m to which a change of gear is met with no slack; with slack, a fifth of that more
_TICK = 0.1  # s
_SHARES = np.linspace(0, 1, 13)[1:]
_NUDGES = (0.0, 0.3, -0.3, 1.0, -1.0)  # rad/m, to steer clear of what the path has been shaved by


def advance(path: Path, pose: Pose, slack: float) -> Path:
    """What is left of the path. Only the last pose is, once the chair has arrived."""
    while len(path) > 1:
        run = _run(path)
        path = path[int(path[: min(run, _WINDOW)].offsets(pose).argmin()) :]
        if _left_of_run(path, pose) > _PRECISION + max(slack, 0) / 5:
            break
        path = path[_run(path) :]
    return path


def follow(
    path: Path,
    pose: Pose,
    slack: float,
    limits: tuple[Points, Floats],
    chair: ChairSettings,
    last: Velocity = STOP,
) -> Velocity:
    """`slack` is the least just ahead, and `last` the velocity of the tick before.

    The result is one that safety has no need to change: its limit on acceleration would bend the arc.
    """
    if len(path) < 2:
        return STOP
    wanted = _ramped(_track(path, pose, slack, chair), last, chair)
    nudged = (Velocity(wanted.linear, wanted.angular + nudge * wanted.linear) for nudge in _NUDGES)
    for velocity in (*nudged, Velocity(wanted.linear)) if wanted.linear else (wanted,):
        if share := _free_share(velocity, pose, limits, chair):
            return Velocity(share * velocity.linear, share * velocity.angular)
    return STOP


def _ramped(wanted: Velocity, last: Velocity, chair: ChairSettings) -> Velocity:
    """Slowed along its own arc, to what can be reached in a tick."""
    share = 1.0
    for new, old, rate in zip(
        wanted, last, (chair.max_acceleration, chair.max_turn_acceleration), strict=True
    ):
        reachable = (abs(old) if new * old > 0 else 0.0) + rate * _TICK
        share = min(share, reachable / abs(new)) if new else share
    return Velocity(share * wanted.linear, share * wanted.angular)


def _track(path: Path, pose: Pose, slack: float, chair: ChairSettings) -> Velocity:
    gear = int(path.gears[0])
    speed = min(_CREEP + _BOLDNESS * max(slack, 0), max(_left_of_run(path, pose) / _BRAKING, _CREEP / 3))
    if abs(gear) == 2:
        return Velocity(0.0, math.copysign(min(speed / LEVER, chair.max_turn_rate), gear))
    steps = slice(min(_run(path), _PREVIEW))
    error, here = pose.seen_from(path.pose(0)), path.turns[0] / path.lengths[0]
    across, heading = error.y - here * error.x**2 / 2, error.yaw - here * error.x
    # The turn for each metre rolled, whichever way.
    bend = path.turns[steps].sum() / np.abs(path.lengths[steps]).sum()
    bend -= 2 * heading / _SETTLING + gear * across / _SETTLING**2
    top = chair.max_speed if gear > 0 else chair.max_reverse_speed
    speed = min(speed, top, chair.max_turn_rate / max(abs(bend), 1e-6))
    return Velocity(float(gear * speed), float(bend * speed))


def _run(path: Path) -> int:
    """How many steps there are until the gear changes."""
    return int(np.append(path.gears != path.gears[0], True).argmax())


def _left_of_run(path: Path, pose: Pose) -> float:
    """Metres until the gear changes."""
    gear, run = int(path.gears[0]), slice(_run(path))
    if abs(gear) == 2:
        return float(LEVER * gear / 2 * (path.turns[run].sum() - wrap(pose.yaw - path.yaws[0])))
    return float(gear * (path.lengths[run].sum() - pose.seen_from(path.pose(0)).x))


def _free_share(velocity: Velocity, pose: Pose, limits: tuple[Points, Floats], chair: ChairSettings) -> float:
    """Of the arc that the guard looks along."""
    if not len(limits[0]):
        return 1.0
    times = _SHARES * (chair.look_ahead + _TICK)
    turns = velocity.angular * times
    places = complex(*pose.point) + chord(velocity.linear * times, turns) * np.exp(1j * pose.yaw)
    free = within_limits(Path(places, pose.yaw + turns), limits, chair)
    return float(np.append(0, _SHARES)[np.append(free, False).argmin()])
