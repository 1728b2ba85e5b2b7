"""The safety settings, and the limits on speed and acceleration."""

import math

from neurochair.core.geometry import Velocity
from neurochair.core.settings import setting
from neurochair.navigation.settings import ChairSettings


class SafetySettings(ChairSettings):
    timeout: float = setting(0.25, "Silence from any other input than a scanner is a fault", "s", 0.12, 1)
    max_age: float = setting(0.4, "Such an input whose stamp is older is a fault", "s", 0.1, 1)
    scan_timeout: float = setting(
        0.8, "A scanner that is silent, blind or late for this long is a fault", "s", 0.12, 2
    )
    scan_topics: tuple[str, ...] = setting(("scan",), "The LaserScan topics to fuse. Each must keep arriving")
    base_frame: str = setting("base_link", "The TF frame on the floor under the middle of the drive axle")


def limit(request: Velocity, previous: Velocity, seconds: float, limits: SafetySettings) -> Velocity:
    """The velocity nearest to `request` that is allowed `seconds` after `previous`."""
    top = limits.max_speed if request.linear >= 0 else limits.max_reverse_speed
    # One factor for both parts keeps the chair on the arc that was asked for.
    scale = min(_share(top, request.linear), _share(limits.max_turn_rate, request.angular))
    return Velocity(
        _ramp(request.linear * scale, previous.linear, limits.max_acceleration * seconds),
        _ramp(request.angular * scale, previous.angular, limits.max_turn_acceleration * seconds),
    )


def _share(allowed: float, asked: float) -> float:
    return allowed / abs(asked) if abs(asked) > allowed else 1.0


def _ramp(wanted: float, previous: float, step: float) -> float:
    start = abs(previous) if (wanted > 0) == (previous > 0) else 0.0
    return math.copysign(min(abs(wanted), start + step), wanted) if wanted else 0.0
