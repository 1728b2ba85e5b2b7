"""The collision guard: the footprint moves only over floor that was seen free, and clear of obstacles."""

import numpy as np

from neurochair.core.geometry import STOP, Velocity
from neurochair.core.scan import Scan
from neurochair.navigation.beams import scan_fault
from neurochair.navigation.footprint import (
    Floats,
    Points,
    clearance,
    direction,
    least_gaps,
    least_gaps_to_unseen,
    swept,
    swing_radius,
)
from neurochair.navigation.scan_fusion import ScanFusion
from neurochair.safety.limits import SafetySettings

#: Seconds without a usable scan, after which the chair waits for one. So a dead lidar stops it within 0.5 s.
PATIENCE = 0.4

_STEPS = 25  # poses along the swept arc: 2 cm apart at the usual speeds
_SHARES = np.linspace(0, 1, _STEPS + 1)[1:, None]
_CRAWL = 0.01  # m/s at the fastest corner, below which the chair might as well stand


class Guard:
    def __init__(self, settings: SafetySettings) -> None:
        self._settings = settings
        self._radius = swing_radius(settings)
        fastest = max(settings.max_speed, settings.max_reverse_speed)
        reach = self._radius + settings.margin + fastest * (settings.look_ahead + PATIENCE)
        self.scans = ScanFusion(settings, max(reach, self._radius + 2 * settings.start_clearance))

    def see(self, scan: Scan) -> str:
        """Take in a fresh scan. Returns what is wrong with it, or nothing."""
        fault = scan_fault(scan, self._settings)
        return fault or ("" if self.scans.see(scan) else "The lidar's scan has no return.")

    def advance(self, velocity: Velocity, seconds: float) -> None:
        """Keep what was seen in step with the chair."""
        self.scans.track.advance(velocity, seconds)

    def restrain(self, velocity: Velocity) -> tuple[Velocity, str]:
        """As much of `velocity` as could go on for `look_ahead` plus the scans' age, and why not all."""
        if velocity == STOP:
            return velocity, ""
        chair, horizon = self._settings, self._settings.look_ahead + self.scans.age
        reach = self._radius + chair.margin + abs(velocity.linear) * horizon
        near, edge = self.scans.obstacles(reach), self.scans.unseen(reach)
        steps, point = self._free_steps(near, least_gaps(near, chair), velocity, horizon)
        seen_steps, unseen = self._free_steps(edge, least_gaps_to_unseen(edge, chair), velocity, horizon)
        share = min(steps, seen_steps) / _STEPS
        if share == 1:
            return velocity, ""
        cause = self._blindness(unseen) if seen_steps < steps else f"an obstacle {direction(point)}."
        if share * self._corner_speed(velocity) < _CRAWL:
            return STOP, f"Stopped for {cause}"
        return Velocity(velocity.linear * share, velocity.angular * share), f"Slowing for {cause}"

    def _free_steps(
        self, points: Points, allowed: Floats, velocity: Velocity, horizon: float
    ) -> tuple[int, complex]:
        """How many steps of the arc keep the `allowed` gap from each point, and the point that ends them."""
        gaps = clearance(points, self._settings)
        reachable = gaps < allowed + self._corner_speed(velocity) * horizon
        if not reachable.any():
            return _STEPS, 0j
        points, allowed = points[reachable], allowed[reachable]
        breaches = clearance(swept(points, velocity, _SHARES * horizon), self._settings) < allowed
        if not breaches.any():
            return _STEPS, 0j
        steps = int(breaches.any(axis=1).argmax())
        return steps, complex(points[breaches[steps].argmax()])

    def _corner_speed(self, velocity: Velocity) -> float:
        return abs(velocity.linear) + self._radius * abs(velocity.angular)

    def _blindness(self, point: complex) -> str:
        if self.scans.has_no_return_towards(point):
            advice = "No beam comes back from there: see safety.open_space and safety.start_clearance."
        else:
            advice = "Add a scanner to safety.scan_topics, or vouch for it with safety.start_clearance."
        return f"floor {direction(point)} that the chair cannot see. {advice}"
