"""A run's map, keep-out mask and places on `notes`, so that it replays without the user's files."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import yaml
from PIL import Image

from neurochair.bags.notes import Note
from neurochair.navigation.building import Building, default_keep_out_file
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap
from neurochair.navigation.places import default_places_file

if TYPE_CHECKING:  # It brings rosbags, which fusion's node does without.
    from neurochair.bags.bag import Bag


class MapNote(Note):
    """From fusion, on the `map` and on the `keepout` mask. Its file is a PNG in map_server's raw mode."""

    resolution: float
    origin: tuple[float, float, float]
    free_up_to: int


class PlacesNote(Note):
    """From fusion: those that it began with. Any that were added are on `ticks`."""

    places: dict[str, list[float]]
    start: list[float] | None = None


def describe_building(building: Building) -> Iterator[tuple[str, Note, bytes]]:
    """Each note's subject, content and file."""
    for subject, grid in (("map", building.grid), ("keepout", building.keep_out)):
        if grid:
            note = MapNote(resolution=grid.resolution, origin=grid.origin, free_up_to=grid.free_up_to)
            yield subject, note, _png(grid)
    places = {
        name: [*point] if heading is None else [*point, heading]
        for name, (point, heading) in building.places.items()
    }
    yield "places", PlacesNote(places=places, start=[*building.start] if building.start else None), b""


def unpack_building(bag: "Bag") -> Path | None:
    """The map's YAML file, with its mask and places beside it, for as long as the bag is open."""
    file = bag.scratch / "map.yaml"
    if not (_unpack_map(bag, "map", file) and (note := bag.notes.get("places", PlacesNote))):
        return None
    _unpack_map(bag, "keepout", default_keep_out_file(file))
    places = note.model_dump(include={"start", "places"})
    default_places_file(file).write_text(yaml.safe_dump(places, sort_keys=False))
    return file


def _png(grid: OccupancyMap) -> bytes:
    image = io.BytesIO()
    Image.fromarray(grid.cells[::-1].astype(np.uint8)).save(image, "PNG")  # Unknown, -1, becomes 255.
    return image.getvalue()


def _unpack_map(bag: "Bag", subject: str, file: Path) -> bool:
    if not (note := bag.notes.get(subject, MapNote)):
        return False
    image = file.with_suffix(".png")
    image.write_bytes(bag.notes.file(subject))
    metadata = {
        "image": image.name,
        "mode": "raw",
        "resolution": note.resolution,
        "origin": list(note.origin),
        "negate": 0,
        "free_thresh": min((note.free_up_to + 0.5) / OCCUPIED, 1.0),  # It is rounded down again.
        "occupied_thresh": 1.0,
    }
    file.write_text(yaml.safe_dump(metadata))
    return True
