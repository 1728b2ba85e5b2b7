"""Keep-out zones, such as stairs, as virtual walls. A lidar shows free floor there."""

from functools import lru_cache

import numpy as np
import shapely

from neurochair.core.geometry import Pose
from neurochair.navigation.footprint import NO_POINTS, Points, clearance, corners, from_local, to_local
from neurochair.navigation.local_map import REACH
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap
from neurochair.navigation.settings import ScanSettings

# Metres.
#: How far outside its zone a wall stands, for localisation's error. The chair's margin comes on top.
SETBACK = 0.2
_SETBACKS = (0.05, 0.1, 0.15, SETBACK)  # the lesser ones serve a chair that starts beside a zone
_SPACING = 0.04  # between a wall's points


class KeepOut:
    """One trip's virtual walls. They move out to the full `SETBACK` as the chair gets clear, and never in."""

    def __init__(self, mask: OccupancyMap | None, chair: ScanSettings) -> None:
        self._zones, self._walls = _outlines(mask)
        self._chair, self._level = chair, 0

    def forbids(self, pose: Pose) -> bool:
        """Whether the footprint is in a zone, or so near that no direction is known to be safe."""
        outline = from_local(pose, corners(self._chair))
        footprint = shapely.Polygon(np.column_stack([outline.real, outline.imag]))
        return bool(shapely.dwithin(self._zones, footprint, _SETBACKS[0]))

    def walls(self, pose: Pose) -> Points:
        """Those nearby, in the chair's frame. `pose` is in the map."""
        while self._level + 1 < len(self._walls):
            if (clearance(_near(self._walls[self._level + 1], pose), self._chair) < _SPACING).any():
                break
            self._level += 1
        return _near(self._walls[self._level], pose)


def _near(wall: Points, pose: Pose) -> Points:
    return to_local(pose, wall[np.abs(wall - complex(*pose.point)) < REACH])


@lru_cache(maxsize=4)
def _outlines(mask: OccupancyMap | None) -> tuple[shapely.Geometry, list[Points]]:
    """The zones in the map's frame, and the points round them at each setback."""
    if mask is None:
        return shapely.Polygon(), [NO_POINTS]
    steps = np.diff((mask.cells == OCCUPIED).astype(np.int8), axis=1, prepend=0, append=0)
    (rows, first), (_, last) = np.nonzero(steps == 1), np.nonzero(steps == -1)
    in_cells = shapely.union_all(shapely.box(first, rows, last, rows + 1))
    zones = shapely.transform(in_cells, lambda xy: mask.to_map_frame(xy @ [1, 1j])[:, None].view(float))
    shapely.prepare(zones)
    walls = (zones.buffer(setback, quad_segs=4).segmentize(_SPACING) for setback in _SETBACKS)
    return zones, [shapely.get_coordinates(wall) @ np.array([1, 1j]) for wall in walls]
