"""Writes a building as the files that Nav2's map_server, and `read_building`, take."""

from pathlib import Path

import numpy as np
import yaml
from PIL import Image

from neurochair.core.files import write_whole
from neurochair.navigation.building import Building, default_keep_out_file
from neurochair.navigation.occupancy_map import UNKNOWN, OccupancyMap
from neurochair.navigation.places import VERSION, default_places_file

_WHITE, _GREY, _BLACK = 254, 205, 0  # as Nav2's map_saver draws free, unknown and occupied cells


def write_building(building: Building, map_file: Path) -> None:
    """`MAP.yaml` and `MAP.places.yaml`, and `MAP.keepout.yaml` if there is a mask. Images go beside them."""
    grid, mask = building.grid, building.keep_out
    shades = np.select([grid.free, grid.cells == UNKNOWN], [_WHITE, _GREY], _BLACK)
    _write_map(grid, shades, "trinary", map_file)
    if mask:
        _write_map(mask, mask.cells, "raw", default_keep_out_file(map_file))
    places = {name: goal.numbers for name, goal in building.places.items()}
    start = {"start": [*map(float, building.start)]} if building.start else {}
    _write_yaml({"version": VERSION, **start, "places": places}, default_places_file(map_file))


def _write_map(grid: OccupancyMap, shades: np.ndarray, mode: str, path: Path) -> None:
    image = path.with_suffix(".pgm")
    with write_whole(image) as partial:
        Image.fromarray(shades[::-1].astype(np.uint8)).save(partial)
    geometry = {"resolution": float(grid.resolution), "origin": [*map(float, grid.origin)]}
    thresholds = {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
    _write_yaml({"image": image.name, "mode": mode, **geometry, **thresholds}, path)


def _write_yaml(content: dict[str, object], path: Path) -> None:
    text = yaml.safe_dump(content, sort_keys=False, allow_unicode=True, default_flow_style=None)
    with write_whole(path) as partial:
        partial.write_text(text, encoding="utf-8")
