"""A rolling occupancy grid round the chair, which holds when each cell was last seen to be free."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from neurochair.navigation.beams import Mask
from neurochair.navigation.footprint import Points

CELL = 0.025  # m

_TRAIL = 4.0  # m. Floor further than this from the window is forgotten.

#: Takes a column of x and a row of y, and tells which of those places are free.
Region = Callable[[NDArray[np.float32], NDArray[np.float32]], Mask]


class FreeSpace:
    """Cells are read and written in a window of `reach` metres each way. Unknown space is occupied."""

    def __init__(self, reach: float, cell: float = CELL) -> None:
        self._cell = cell
        self._reach = math.ceil(reach / cell)
        self._half = self._reach + round(_TRAIL / cell)
        self._seen = np.full((2 * self._half + 1,) * 2, -math.inf)
        self._middle = (0, 0)

    def forget(self) -> None:
        self._seen.fill(-math.inf)

    def mark(self, centre: complex, region: Region, time: float, reach: float = math.inf) -> None:
        cells, east, north = self._window(centre, reach)
        cells[region(east[:, None].astype(np.float32), north.astype(np.float32))] = time

    def free(self, centre: complex, since: float) -> tuple[Mask, complex]:
        """Which cells of the window were seen to be free `since` then, and the middle of its first cell."""
        cells, east, north = self._window(centre, math.inf)
        return cells >= since, complex(east[0], north[0])

    def frontier(self, centre: complex, since: float, reach: float) -> Points:
        """The cells that were not seen to be free `since` then, and lie beside one that was."""
        cells, east, north = self._window(centre, reach)
        free = cells >= since
        beside = free[:-2, 1:-1] | free[2:, 1:-1] | free[1:-1, :-2] | free[1:-1, 2:]
        rows, columns = np.nonzero(beside & ~free[1:-1, 1:-1])
        return np.asarray(east[rows + 1] + 1j * north[columns + 1])

    def _window(self, centre: complex, reach: float) -> tuple[NDArray[np.floating], ...]:
        cell = round(centre.real / self._cell), round(centre.imag / self._cell)
        if math.dist(cell, self._middle) > (self._half - self._reach) // 4:
            self._roll(cell)
        half = math.ceil(min(reach / self._cell + 2, self._reach))
        row, column = (index - middle + self._half for index, middle in zip(cell, self._middle, strict=True))
        steps = np.arange(-half, half + 1)
        cells = self._seen[row - half : row + half + 1, column - half : column + half + 1]
        return cells, (cell[0] + steps) * self._cell, (cell[1] + steps) * self._cell

    def _roll(self, middle: tuple[int, int]) -> None:
        shift = np.subtract(self._middle, middle)
        self._seen, self._middle = np.roll(self._seen, shift, (0, 1)), middle
        for lines, by in zip((self._seen, self._seen.T), shift, strict=True):
            lines[slice(by) if by >= 0 else slice(by, None)] = -math.inf
