"""An occupancy map's solid cells as polygons in the map's frame. Unknown cells and the outside are solid."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.navigation.occupancy_map import OccupancyMap

MOST_EDGES = 500_000  # of the outline; a real scan has about 15 for each square metre of floor

_BORDER = 0.3  # m of wall round the outermost free cells


def solid_outline(grid: OccupancyMap, name: object) -> shapely.MultiPolygon:
    """Exact to the cell, and cropped to a border round the free floor. `name` is the map's, for a refusal."""
    free = grid.free
    rows, columns = np.flatnonzero(free.any(axis=1)), np.flatnonzero(free.any(axis=0))
    if not rows.size:
        raise UserError(f"{name} has no free cell. Check its negate, free_thresh and mode.")
    border = math.ceil(_BORDER / grid.resolution)
    solid = np.pad(~free[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], border, constant_values=True)

    edges = np.concatenate([_horizontal_edges(solid, name), _horizontal_edges(solid.T, name)[..., ::-1]])
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(edges)))
    column, row = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T

    x, y, yaw = grid.origin
    rotation = np.array([(math.cos(yaw), math.sin(yaw)), (-math.sin(yaw), math.cos(yaw))])
    corner = columns[0] - border, rows[0] - border
    outline = shapely.MultiPolygon(list(faces[solid[row, column]]))
    return shapely.transform(outline, lambda cells: (cells + corner) * grid.resolution @ rotation + (x, y))


def _horizontal_edges(solid: NDArray[np.bool_], name: object) -> NDArray[np.intp]:
    """The longest straight borders between rows, (edges, 2 ends, column and row)."""
    side = np.diff(np.pad(solid, 1).astype(np.int8), axis=0)  # 1 where the solid lies above, -1 below
    changes = side[:, 1:] != side[:, :-1]
    if np.count_nonzero(changes) > MOST_EDGES:
        raise UserError(
            f"{name} is too speckled: its outline has over {MOST_EDGES:,} corners. "
            "Check its thresholds, or clean or crop its image."
        )
    starts, ends = (np.argwhere(changes & (part != 0)) for part in (side[:, 1:], side[:, :-1]))
    return np.stack([starts, ends], axis=1)[..., ::-1]
