"""The map on which a run drove, with its keep-out zones and its places."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from neurochair.bags.bag import Bag
from neurochair.bags.building_notes import unpack_building
from neurochair.core.errors import UserError
from neurochair.evaluation.report.drawing import ALARM, COLOURS, label
from neurochair.evaluation.world_plot import INK
from neurochair.navigation.building import Building, read_building
from neurochair.navigation.occupancy_map import OCCUPIED, UNKNOWN, OccupancyMap

_UNKNOWN_INK, _KEEP_OUT_INK = "#e1e6e9", to_rgba(ALARM, 0.35)
_MARGIN = 0.5  # metres
_LONGER_SIDE = 7.0  # inches


def building_in(bag: Bag) -> Building | None:
    """With the places that the run began with. None for a scheme without a map."""
    try:
        return read_building(file) if (file := unpack_building(bag)) else None
    except UserError:
        bag.warn(f"{bag.path}: its map cannot be read, and is left out.")
        return None


def draw_building(building: Building) -> tuple[Figure, Axes]:
    """The view takes in the map's free floor, since a mapper leaves wide unknown borders."""
    grid = building.grid
    rows, columns = np.nonzero(grid.free) if grid.free.any() else np.array([(0, n) for n in grid.cells.shape])
    floor = grid.to_map_frame(columns + 1j * rows)
    across, up = ((part.min() - _MARGIN, part.max() + _MARGIN) for part in (floor.real, floor.imag))
    sides = np.ptp([across, up], axis=1)
    figure = Figure(figsize=tuple(np.maximum(_LONGER_SIDE * sides / sides.max(), 3) + 0.8))
    axes = figure.add_subplot(xlabel="x (m), on the map", ylabel="y (m)", facecolor=_UNKNOWN_INK)
    _paint(axes, grid, grid.free, "white")
    _paint(axes, grid, ~grid.free & (grid.cells != UNKNOWN), INK)
    if building.keep_out:
        _paint(axes, building.keep_out, building.keep_out.cells == OCCUPIED, _KEEP_OUT_INK)
        key = Patch(color=_KEEP_OUT_INK, label="keep-out zone")
        axes.legend(handles=[key], loc="lower center", bbox_to_anchor=(0.5, 1))
    plate = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for name, goal in building.places.items():
        axes.plot(*goal.point, "D", color=COLOURS[1], markeredgecolor="white", markersize=7, zorder=5)
        axes.annotate(
            label(name), goal.point, (0, 8), textcoords="offset points", ha="center", bbox=plate, zorder=5
        )
    axes.set(xlim=across, ylim=up)
    return figure, axes


def _paint(axes: Axes, grid: OccupancyMap, cells: NDArray[np.bool_], ink: str | tuple[float, ...]) -> None:
    x, y, yaw = grid.origin
    placed = Affine2D().scale(grid.resolution).rotate(yaw).translate(x, y) + axes.transData
    extent, inks = (0, cells.shape[1], 0, cells.shape[0]), ListedColormap([ink])
    axes.imshow(np.ma.masked_equal(cells, False), inks, origin="lower", extent=extent, transform=placed)
