import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from neurochair.core.errors import UserError
from neurochair.navigation.occupancy_map import read_map
from support.maps import write_map

SHADES = np.array([[254, 205, 0, 128]], np.uint8)
TRINARY = [0, -1, 100, -1]
GREY = Image.fromarray(SHADES)


@pytest.mark.parametrize(
    ("name", "pixels"),
    [
        ("binary.pgm", b"P5\n# CREATOR: map_saver.cpp 0.050 m/pix\n4 1\n255\n" + SHADES.tobytes()),
        ("plain.pgm", b"P2\r\n4 1\r\n255\r\n254 205\r\n0 128\r\n"),
        ("few levels.pgm", b"P2 4 1 15 15 12 0 8"),
        ("deep.pgm", b"P5 4 1 65535\n" + (SHADES.astype(int) * 257).astype(">u2").tobytes()),
        ("deep.png", Image.fromarray(SHADES.astype(np.uint16) * 257)),
        *((f"{mode}.png", GREY.convert(mode)) for mode in ("L", "LA", "P", "RGB", "RGBA")),
        ("old.bmp", GREY.convert("RGB")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_kind_of_image_gives_the_same_cells(tmp_path, name, pixels):
    assert read_map(write_map(tmp_path, pixels, name)).cells.tolist() == [TRINARY]


@pytest.mark.parametrize(
    ("keys", "cells", "free"),
    [
        ({"negate": 1}, [100, 100, 0, -1], [2]),
        ({"negate": True}, [100, 100, 0, -1], [2]),
        ({"negate": False, "made_by": "another tool"}, TRINARY, [0]),
        ({"free_thresh": 0.25}, [0, 0, 100, -1], [0, 1]),
        ({"occupied_thresh": 0.4}, [0, -1, 100, 100], [0]),
        ({"mode": "Scale", "free_thresh": 0.1, "occupied_thresh": 0.9}, [0, 12, 100, 50], [0]),
    ],
)
def test_negate_thresholds_and_mode_follow_map_server(tmp_path, keys, cells, free):
    grid = read_map(write_map(tmp_path, SHADES, **keys))
    assert grid.cells.tolist() == [cells]
    assert np.flatnonzero(grid.free).tolist() == free


def test_raw_pixels_are_per_cent_whatever_negate_says(tmp_path):
    grid = read_map(write_map(tmp_path, [[0, 19, 20, 100, 101, 255]], mode="raw", negate=1))
    assert grid.cells.tolist() == [[0, 19, 20, 100, -1, -1]]
    assert np.flatnonzero(grid.free).tolist() == [0, 1]


@pytest.mark.parametrize("mode", ["trinary", "scale"])
def test_a_pixel_that_is_not_opaque_is_unknown(tmp_path, mode):
    pixels = [[(254, 255), (254, 254), (0, 0)]]
    assert read_map(write_map(tmp_path, pixels, "lab.png", mode=mode)).cells.tolist() == [[0, -1, -1]]


def test_the_origin_is_the_images_bottom_left_corner_and_the_map_turns_about_it(tmp_path):
    grid = read_map(write_map(tmp_path, [[0, 0], [0, 254]], origin=[3, -1, math.pi / 2], resolution=0.5))
    ((row, column),) = np.argwhere(grid.free)
    assert grid.to_map_frame(np.array(column + 0.5 + 1j * (row + 0.5))) == pytest.approx(2.75 - 0.25j)


def test_an_image_is_found_by_its_absolute_path_or_else_beside_the_map(tmp_path):
    (tmp_path / "images").mkdir()
    file = write_map(tmp_path, SHADES, str(tmp_path / "images" / "lab.pgm"))
    assert read_map(file).cells.tolist() == [TRINARY]
    (tmp_path / "images" / "lab.pgm").rename(tmp_path / "lab.pgm")
    assert read_map(file).cells.tolist() == [TRINARY]
    (tmp_path / "lab.pgm").unlink()
    with pytest.raises(UserError, match=r"images/lab.pgm: no such file"):
        read_map(file)


@pytest.mark.parametrize(
    ("pixels", "keys", "cause"),
    [
        (SHADES, {"resolution": None}, "resolution is missing"),
        (SHADES, {"resolution": 0}, "resolution is 0"),
        (SHADES, {"origin": [0, 0]}, r"origin is \[0, 0\], but it should be \[x, y, yaw\]"),
        (SHADES, {"origin": [0, math.nan, 0]}, "finite"),
        (SHADES, {"negate": "maybe"}, "negate is 'maybe'"),
        (SHADES, {"mode": "binary"}, "'trinary', 'scale' or 'raw'"),
        (SHADES, {"free_thresh": 0.7}, "free_thresh is above occupied_thresh"),
        (SHADES, {"occupied_thresh": 65}, "occupied_thresh is 65"),
        (b"", {}, "not a PGM, PNG, BMP or JPEG"),
        (b"P5 4 4 255\n12345", {}, "cut short"),
        (b"P5 5001 5000 255\n", {}, "over 25,000,000 cells"),
        (b"P5 10000 10000 255\n", {}, "over 25,000,000 cells"),
        (b"P5 900000 900000 255\n", {}, "over 25,000,000 cells"),
    ],
)
def test_a_bad_map_is_refused_with_its_cause(tmp_path, pixels, keys, cause):
    with pytest.raises(UserError, match=cause):
        read_map(write_map(tmp_path, pixels, **keys))


@given(st.sampled_from(["PNG", "PPM", "BMP"]), st.integers(0, 80), st.binary(max_size=4), st.booleans())
def test_a_damaged_image_is_read_or_refused(tmp_path, form, at, damage, cut):
    GREY.save(stream := io.BytesIO(), form)
    whole = stream.getvalue()
    file = write_map(tmp_path, whole[:at] + damage + whole[at + len(damage) :] * (not cut))
    try:
        cells = read_map(file).cells
    except UserError as error:
        assert "lab.pgm" in str(error)  # noqa: PT017
    else:
        assert set(cells.flat) <= {-1, 0, 100}
