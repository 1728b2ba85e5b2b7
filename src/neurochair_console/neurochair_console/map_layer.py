"""An occupancy grid as a picture that the page lays into the map's frame."""

import base64
import io
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from neurochair.navigation.occupancy_map import OCCUPIED, UNKNOWN, OccupancyMap

_LONGEST_SIDE = 1024  # pixels. Drawing more would cost the stimuli a frame.
_CLEAR, _FLOOR, _WALL, _KEEP_OUT = range(4)  # where cells share a pixel, the last wins
_PALETTE = bytes.fromhex("00000000 2c3747ff c5cfdcff ff8a8099")  # RGBA
_STRIPE = 0.15  # metres


def walls_layer(grid: OccupancyMap) -> dict[str, Any]:
    walls = np.where(grid.cells == UNKNOWN, np.uint8(_CLEAR), np.uint8(_WALL))
    return _layer(grid, np.where(grid.free, np.uint8(_FLOOR), walls))


def keep_out_layer(mask: OccupancyMap) -> dict[str, Any]:
    """Striped, so that it does not rest on colour."""
    return _layer(mask, np.where(mask.cells == OCCUPIED, np.uint8(_KEEP_OUT), np.uint8(_CLEAR)))


def _layer(grid: OccupancyMap, inks: NDArray[np.uint8]) -> dict[str, Any]:
    """The picture's first row is the grid's: the one at its origin. `corners` bound what is drawn."""
    step = math.ceil(max(inks.shape) / _LONGEST_SIDE)
    for axis in (0, 1):
        inks = np.maximum.reduceat(inks, np.arange(0, inks.shape[axis], step), axis=axis)
    rows, columns = np.nonzero(inks) if inks.any() else np.array([(0, size - 1) for size in inks.shape])
    box = [
        complex(column, row)
        for column in (columns.min(), columns.max() + 1)
        for row in (rows.min(), rows.max() + 1)
    ]
    corners = grid.to_map_frame(step * np.array(box))
    stripes = np.indices(inks.shape).sum(axis=0) // math.ceil(_STRIPE / grid.resolution / step) % 2 == 0
    picture, file = (
        Image.fromarray(np.where(stripes & (inks == _KEEP_OUT), np.uint8(_CLEAR), inks)),
        io.BytesIO(),
    )
    picture.putpalette(_PALETTE, "RGBA")
    picture.save(file, "PNG")
    return {
        "png": base64.b64encode(file.getvalue()).decode(),
        "resolution": grid.resolution * step,
        "origin": grid.origin._asdict(),
        "bounds": [float(edge(part)) for edge in (np.min, np.max) for part in (corners.real, corners.imag)],
    }
