"""The map, keep-out mask and places of a simulated world, as a lab would have made them for it."""

import math
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from neurochair.core.errors import UserError
from neurochair.core.files import typed_path
from neurochair.core.geometry import Pose
from neurochair.navigation.building import Building, read_keep_out
from neurochair.navigation.occupancy_map import FREE, MOST_CELLS, OCCUPIED, UNKNOWN, OccupancyMap, read_map
from neurochair.sim.world import World

# Metres.
_RESOLUTION = 0.05  # as slam_toolbox's
_BORDER = 1.0  # round the world, which may have no outer wall
_OVERHANG = 0.1  # beyond what the lidar sees, from which an obstacle is masked


@lru_cache(maxsize=4)
def building_of(world: World, map_file: str = "", keep_out_file: str = "") -> Building:
    """An SDF world's map is what its lidar can see. Table tops and the like are then its keep-out zones.

    Files that are given take their place. They are in the world's frame, and need not agree with it.
    """
    source, drawn = typed_path(map_file) if map_file else world.path, bool(map_file) or world.is_map
    grid = read_map(source) if drawn else _surveyed(world)
    mask = read_keep_out(source, typed_path(keep_out_file) if keep_out_file else None)
    keep_out = mask or (None if drawn else _overhangs(world, grid))
    building = Building(grid, keep_out, dict(world.with_named_places().goals), world.start)
    building.check_places(source)
    return building


def _surveyed(world: World) -> OccupancyMap:
    """Cells that hold a surface are occupied, the floor round the start is free, the rest unknown."""
    west, south = (
        _RESOLUTION * (math.floor((low - _BORDER) / _RESOLUTION) - 0.5) for low in world.bounds[:2]
    )
    columns, rows = (
        math.ceil((high + _BORDER - low) / _RESOLUTION)
        for low, high in zip((west, south), world.bounds[2:], strict=True)
    )
    if rows * columns > MOST_CELLS:
        raise UserError(f"{world.path} is too large for a map of {MOST_CELLS:,} cells. Give a map of a part.")
    grid = OccupancyMap(np.full((rows, columns), UNKNOWN, np.int8), _RESOLUTION, Pose(west, south))
    lines = shapely.linestrings(np.stack([world.lidar_edges.real, world.lidar_edges.imag], axis=-1))
    _paint(grid, shapely.get_coordinates(shapely.segmentize(lines, _RESOLUTION / 4)))
    areas, _ = ndimage.label(grid.cells != OCCUPIED)
    grid.cells[(areas == areas[grid.cell_at(world.start.point)]) & (areas > 0)] = FREE
    return grid


def _overhangs(world: World, grid: OccupancyMap) -> OccupancyMap | None:
    """Each obstacle that reaches over floor which the lidar shows as free."""
    open_floor = ndimage.distance_transform_edt(grid.free) * grid.resolution > _OVERHANG
    centres, floor = grid.centres(open_floor), grid.centres(grid.free)
    centres, floor = (p[shapely.intersects_xy(world.occupied, p.real, p.imag)] for p in (centres, floor))
    mask = OccupancyMap(np.zeros_like(grid.cells), grid.resolution, grid.origin)
    for outline in (body.outline for body in world.obstacles):
        if shapely.intersects_xy(outline, centres.real, centres.imag).any():
            under = floor[shapely.intersects_xy(outline, floor.real, floor.imag)]
            _paint(mask, np.column_stack([under.real, under.imag]))
    return mask if mask.cells.any() else None


def _paint(grid: OccupancyMap, points: NDArray[np.float64]) -> None:
    rows, columns, inside = grid.cells_at(points @ np.array([1, 1j]))
    grid.cells[rows[inside], columns[inside]] = OCCUPIED
