"""An occupancy map's solid cells as polygons in the map's frame. Unknown cells and the outside are solid."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.navigation.occupancy_map import OccupancyMap

MOST_CORNERS = 500_000  # of the outline; a speckled scan has about 15 for each square metre of floor

_BORDER = 0.3  # m of wall round the outermost free cells


def solid_outline(grid: OccupancyMap, name: object) -> shapely.MultiPolygon:
    """Exact to the cell, and cropped to a border round the free floor. `name` is the map's, for a refusal."""
    solid, corner = _cropped(grid, name)
    edges = np.concatenate([_row_borders(solid, name), _row_borders(solid.T, name)[..., ::-1]])
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(edges)))
    column, row = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T

    def in_map_frame(cells: NDArray[np.float64]) -> NDArray[np.float64]:
        points = grid.to_map_frame((cells @ [1, 1j] + corner).astype(complex))
        return np.column_stack([points.real, points.imag])

    return shapely.transform(shapely.MultiPolygon(list(faces[solid[row, column]])), in_map_frame)


def solid_strips(grid: OccupancyMap, name: object) -> NDArray[np.complex128]:
    """The same area as rectangles, one for each run in a row. (strips, 4) of x + iy, anticlockwise."""
    solid, corner = _cropped(grid, name)
    steps = np.diff(solid.astype(np.int8), axis=1, prepend=0, append=0)
    left, right = (np.argwhere(steps == step) @ [1j, 1] + corner for step in (1, -1))
    return grid.to_map_frame(np.column_stack([left, right, right + 1j, left + 1j]))


def _cropped(grid: OccupancyMap, name: object) -> tuple[NDArray[np.bool_], complex]:
    """Which cells are solid, (rows, columns), and where the first lies in the grid, as column + i row."""
    free = grid.free
    rows, columns = np.flatnonzero(free.any(axis=1)), np.flatnonzero(free.any(axis=0))
    if not rows.size:
        raise UserError(f"{name} has no free cell. Check its negate, free_thresh and mode.")
    border = math.ceil(_BORDER / grid.resolution)
    solid = np.pad(~free[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], border, constant_values=True)
    return solid, complex(columns[0] - border, rows[0] - border)


def _row_borders(solid: NDArray[np.bool_], name: object) -> NDArray[np.intp]:
    """The outline's straight edges that run between two rows, (edges, 2 ends, column and row)."""
    side = np.diff(np.pad(solid, 1).astype(np.int8), axis=0)  # 1 where the solid lies above, -1 below
    corners = side[:, 1:] != side[:, :-1]
    if np.count_nonzero(corners) > MOST_CORNERS:
        raise UserError(
            f"{name} is too speckled: its outline has over {MOST_CORNERS:,} corners. "
            "Check its thresholds, or clean or crop its image."
        )
    starts, ends = (np.argwhere(corners & (part != 0)) for part in (side[:, 1:], side[:, :-1]))
    return np.stack([starts, ends], axis=1)[..., ::-1]
