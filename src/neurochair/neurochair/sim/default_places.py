"""A start and a goal for a map that comes without any, from the distance transform of its free cells."""

import numpy as np
from scipy import ndimage

from neurochair.core.errors import UserError
from neurochair.core.geometry import Point, Pose
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair.sim.chair import Chair

# Metres.
_SPARE = 0.1  # beside the chair on its way, and round it as it turns at either end
_TRIP = 10.0  # in a straight line, where the building is large enough

_POCKET = 2.0  # m² of floor to turn on. A region with less is no place to start.


def choose_places(grid: OccupancyMap, chair: Chair, start: Pose | None, name: object) -> tuple[Pose, Point]:
    """Unless given, the start is the open floor nearest to the map's origin, where mapping began."""
    clearance = (ndimage.distance_transform_edt(np.pad(grid.free, 1))[1:-1, 1:-1] - 0.5) * grid.resolution
    regions, _ = ndimage.label(clearance >= chair.footprint.bounds[3] + _SPARE)
    rows, columns = np.nonzero(clearance >= chair.radius + _SPARE)
    if not rows.size:
        raise UserError(
            f"{name} has no floor on which the chair can turn. Check its resolution, negate and free_thresh."
        )
    spots = grid.to_map_frame(columns + 0.5 + 1j * (rows + 0.5))
    region = regions[rows, columns]
    if start is None:
        areas = np.bincount(region)[region] * grid.resolution**2
        roomy = spots[areas >= min(_POCKET, areas.max())]
        nearest = roomy[np.abs(roomy).argmin()]
        start = Pose() if abs(nearest) < grid.resolution else Pose(*_point(nearest))
    distances = np.abs(spots - complex(*start.point))
    reachable = region == region[distances.argmin()]
    return start, _point(spots[reachable][np.abs(distances[reachable] - _TRIP).argmin()])


def _point(spot: complex) -> Point:
    return round(float(spot.real), 2), round(float(spot.imag), 2)
