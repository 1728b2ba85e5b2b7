"""A point map from the scans and odometry, since a real chair's bag has no map."""

from typing import Any

import numpy as np

from neurochair.bags.bag import Bag
from neurochair.bags.topics import best_scans
from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.scan import Scan
from neurochair.navigation.footprint import from_local
from neurochair.safety.limits import SafetySettings

_MOST_SCANS, _MOST_BEAMS = 200, 360
_FURTHEST = 8.0  # metres


class Surroundings:
    def __init__(self, bag: Bag) -> None:
        self.pose = Pose()
        #: The returns of each scan that was kept, as x + iy.
        self.points: list[np.typing.NDArray[np.complexfloating[Any, Any]]] = []
        self._every, self._seen = bag.counts.get(best_scans(bag.counts), 0) // _MOST_SCANS + 1, 0
        try:
            noted = bag.notes.scheme.config.get("safety", {}) if bag.notes.scheme else {}
            self._mount = SafetySettings.parse(noted, "safety").mount
        except UserError:
            self._mount = SafetySettings().mount

    def see(self, scan: Scan) -> None:
        self._seen += 1
        if self._seen % self._every or not abs(scan.angle_min) + abs(scan.angle_increment) < 100:
            return
        scan = scan if scan.unseen is not None else self._mount.place(scan)
        self.points.append(from_local(self.pose, scan.returns(_FURTHEST, _MOST_BEAMS)))
