"""Small occupancy maps, written as map_saver would."""

import numpy as np
import yaml
from PIL import Image

FREE, UNKNOWN, OCCUPIED = 254, 205, 0
USUAL = {"resolution": 0.05, "origin": [0, 0, 0], "negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}


def write_map(folder, pixels, image="lab.pgm", places=None, **keys):
    """`pixels` is an array, top row first, a Pillow image or a file's bytes. A key of None is left out."""
    if isinstance(pixels, bytes):
        (folder / image).write_bytes(pixels)
    else:
        picture = pixels if isinstance(pixels, Image.Image) else Image.fromarray(np.asarray(pixels, np.uint8))
        picture.save(folder / image)
    content = {"image": image, **USUAL, **keys}
    (file := folder / "lab.yaml").write_text(yaml.dump({k: v for k, v in content.items() if v is not None}))
    if places:
        (folder / "lab.places.yaml").write_text(places, encoding="utf-8")
    return file


def two_rooms(door=1.2):
    """8 m by 4 m, and free up to the image's edge. The wall at x = 4 m has a door from y = 2.5 m up."""
    cells = np.full((80, 160), FREE)
    cells[:, 80:82] = OCCUPIED
    cells[50 : 50 + round(door / 0.05), 80:82] = FREE
    cells[:10, 150:] = UNKNOWN
    return cells[::-1]


def small_flat(folder):
    """Two rooms with a cupboard, so that no two spots look alike, and two places near the start."""
    pixels = two_rooms().copy()
    pixels[:20, :12] = OCCUPIED
    places = "# Ours\nstart: [1.2, 1.2, 0.1]\nplaces:\n  Desk: [2.6, 1.2]\n  Window: [2.2, 2.8, 1.5]\n"
    return write_map(folder, pixels, places=places)
