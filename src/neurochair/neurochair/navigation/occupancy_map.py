"""ROS occupancy maps: a YAML file and its image, read by the rules of Nav2's map_server."""

import cmath
import io
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError
from pydantic import Field, field_validator, model_validator

from neurochair.core.errors import UserError
from neurochair.core.files import read_bytes, read_yaml, typed_path
from neurochair.core.geometry import Point, Pose
from neurochair.core.settings import Settings
from neurochair.navigation.places import coordinates

#: Cell values, as in nav_msgs/OccupancyGrid. Those in between are a probability in per cent.
FREE, OCCUPIED, UNKNOWN = 0, 100, -1
MOST_CELLS = 25_000_000  # 250 m by 250 m, at 5 cm a cell

_FORMATS = ("PPM", "PNG", "BMP", "JPEG")  # Pillow's PPM covers PGM
_LARGEST_IMAGE = 128 * 1024 * 1024  # bytes
_WHITE = 65535  # Every image is brought to 16 bits.


@dataclass(frozen=True, eq=False)
class OccupancyMap:
    cells: NDArray[np.int8]  # (rows, columns). Row 0 is the image's bottom row.
    resolution: float  # m a cell
    origin: Pose  # The outer corner of cell (0, 0), in the map's frame.
    #: Up to this value a cell counts as free floor.
    free_up_to: int = FREE

    @property
    def free(self) -> NDArray[np.bool_]:
        """(rows, columns). A cell that is unknown, or may be occupied, is not free."""
        return (self.cells >= FREE) & (self.cells <= self.free_up_to)

    def to_map_frame(self, cells: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """From column + i row to x + iy. Whole numbers are the corners of cells."""
        return cells * cmath.rect(self.resolution, self.origin.yaw) + complex(*self.origin.point)

    def centres(self, which: NDArray[np.bool_] | None = None) -> NDArray[np.complex128]:
        """As x + iy: of the cells that `which` picks, or else of all, (rows, columns)."""
        rows, columns = np.indices(self.cells.shape, sparse=True) if which is None else np.nonzero(which)
        return self.to_map_frame(columns + 0.5 + 1j * (rows + 0.5))

    def cells_at(
        self, points: NDArray[np.complex128]
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.bool_]]:
        """Each point's row and column, and whether it is on the map. If not, both are 0."""
        at = (points - complex(*self.origin.point)) / cmath.rect(self.resolution, self.origin.yaw)
        height, width = self.cells.shape
        inside = (at.real >= 0) & (at.real < width) & (at.imag >= 0) & (at.imag < height)
        at = np.where(inside, at, 0)
        return at.imag.astype(np.intp), at.real.astype(np.intp), inside

    def cell_at(self, point: Point) -> tuple[int, int] | None:
        row, column, inside = self.cells_at(np.array(complex(*point)))
        return (int(row), int(column)) if inside else None

    def values_at(self, points: NDArray[np.complex128]) -> NDArray[np.int8]:
        """Beyond the map they are `UNKNOWN`."""
        rows, columns, inside = self.cells_at(points)
        return np.where(inside, self.cells[rows, columns], np.int8(UNKNOWN))


class _Metadata(Settings):
    image: str = Field(min_length=1)
    resolution: float = Field(ge=0.001, le=1)
    origin: Pose
    occupied_thresh: float = Field(ge=0, le=1)
    free_thresh: float = Field(ge=0, le=1)
    negate: bool
    mode: Literal["trinary", "scale", "raw"] = "trinary"

    @field_validator("origin", mode="before")
    @classmethod
    def _read_origin(cls, value: Any) -> Pose:
        return Pose(*coordinates(value, counts=(3,)))

    @field_validator("mode", mode="before")
    @classmethod
    def _ignore_case(cls, value: Any) -> Any:
        return value.lower() if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_thresholds(self) -> Self:
        if self.free_thresh > self.occupied_thresh:
            raise ValueError("free_thresh is above occupied_thresh. The usual values are 0.196 and 0.65")
        return self


def read_map(path: Path) -> OccupancyMap:
    content = read_yaml(path, "map")
    if "image" not in content:
        raise UserError(
            f"{path} is not an occupancy map: it has no 'image'. Name the YAML file that map_saver wrote."
        )
    # map_server ignores keys that it does not know, and other tools add theirs.
    known = {key: value for key, value in content.items() if key in _Metadata.model_fields}
    metadata = _Metadata.parse(known, str(path))
    shades, opaque = _read_image(_image_path(path, metadata.image))
    cells = _cell_values(metadata)[shades]
    if metadata.mode != "raw":
        cells[~opaque] = UNKNOWN
    free_up_to = int(OCCUPIED * metadata.free_thresh) if metadata.mode == "raw" else FREE
    return OccupancyMap(cells[::-1], metadata.resolution, metadata.origin, free_up_to)


def _image_path(map_file: Path, image: str) -> Path:
    """ROS 1's map_saver writes an absolute path, which is wrong once the two files are copied elsewhere."""
    if not image.isprintable():
        raise UserError(f"{map_file}: '{image}' is not a file's name. Correct 'image'.")
    stated, beside = map_file.parent / typed_path(image), map_file.parent / PureWindowsPath(image).name
    with suppress(OSError):  # reading it will tell the cause
        if not stated.exists() and beside.is_file():
            return beside
    return stated


def _read_image(path: Path) -> tuple[NDArray[np.uint16], NDArray[np.bool_]]:
    """Each pixel's brightness from 0 to `_WHITE`, and whether it is opaque. Both are (rows, columns)."""
    raw = read_bytes(path, "map's image", _LARGEST_IMAGE)
    too_large = UserError(
        f"{path} has over {MOST_CELLS:,} cells, the limit for a map. Crop it, or use larger cells."
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(raw), formats=_FORMATS)  # reads only the header
        if image.width * image.height > MOST_CELLS:
            raise too_large
        if image.mode.startswith("I"):  # 16-bit grey
            shades = np.asarray(image).astype(np.uint16)
            return shades, shades != image.info.get("transparency", -1)
        pixels = np.asarray(image.convert("LA"))
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise UserError(
            f"{path} is not a PGM, PNG, BMP or JPEG image. Save the map as one of them."
        ) from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise UserError(f"{path} is damaged or cut short ({error}). Save the map again.") from None
    return pixels[..., 0].astype(np.uint16) * np.uint16(_WHITE // 255), pixels[..., 1] == 255


def _cell_values(metadata: _Metadata) -> NDArray[np.int8]:
    """A lookup table from brightness to cell value, (`_WHITE` + 1,)."""
    shade = np.arange(_WHITE + 1) / _WHITE
    if metadata.mode == "raw":
        percent = np.rint(shade * 255)
        return np.where(percent <= OCCUPIED, percent, UNKNOWN).astype(np.int8)
    occupancy = shade if metadata.negate else 1 - shade
    thresholds = metadata.free_thresh, metadata.occupied_thresh
    values = np.rint(np.interp(occupancy, thresholds, (FREE, OCCUPIED)))
    if metadata.mode == "trinary":
        values[occupancy > metadata.free_thresh] = UNKNOWN
        values[occupancy >= metadata.occupied_thresh] = OCCUPIED
    return values.astype(np.int8)
