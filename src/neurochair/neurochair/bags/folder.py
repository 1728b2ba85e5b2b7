"""Finds and opens a bag's storage files. They are found by looking, never by a path that the bag names."""

import re
from contextlib import suppress
from pathlib import Path, PurePosixPath

from neurochair.bags import METADATA, STORAGE_SUFFIXES, is_bag
from neurochair.bags.mcap_reader import McapReader
from neurochair.bags.sqlite_reader import SqliteReader
from neurochair.bags.storage import LARGEST, Storage, zstd
from neurochair.core.errors import UserError, printable
from neurochair.core.files import read_yaml

_BEST_RATIO = 200  # No recording compresses better, so more is a decompression bomb.
_PIECE = 2**16


def each_bag(paths: list[Path]) -> list[Path]:
    """A folder of bags, as `demo --runs` records, stands for all of them."""
    bags = []
    for path in paths:
        inner = [child for child in path.glob("*") if child.is_dir() and is_bag(child)]
        bags += sorted(inner, key=_naturally) if inner and not is_bag(path) else [path]
    return bags


def storage_files(path: Path) -> list[Path]:
    if not path.exists():
        raise UserError(f"{path}: no such bag. Check the path.")
    if path.name == METADATA:
        path = path.parent
    candidates = path.iterdir() if path.is_dir() else [path]
    files = [file for file in candidates if file.name.endswith(STORAGE_SUFFIXES) and file.is_file()]
    if not files:
        if (inner := each_bag([path])) != [path]:
            raise UserError(f"{path} is a folder of bags. Name one, such as {inner[0]}.")
        raise UserError(
            f"{path} is not a bag. Give a folder that holds .mcap or .db3 files, or one such file."
        )
    # `ros2 bag play` leaves each file unpacked beside its packed self.
    return sorted(
        (file for file in files if file.with_name(f"{file.name}.zstd") not in files), key=_naturally
    )


def missing_files(path: Path, files: list[Path]) -> list[str]:
    """Those that the metadata lists, and that are gone. A bag is read as well without any metadata."""
    present = {file.name.removesuffix(".zstd") for file in files}
    with suppress(UserError, LookupError, TypeError):
        listed = read_yaml(path / METADATA, "bag's metadata")["rosbag2_bagfile_information"]
        names = [PurePosixPath(entry).name for entry in listed["relative_file_paths"]]
        return [printable(name) for name in names if name.removesuffix(".zstd") not in present]
    return []


def open_storage(file: Path, scratch: Path) -> Storage:
    if file.suffix == ".zstd":
        file = _unpack(file, scratch / file.stem)
    return McapReader(file) if file.suffix == ".mcap" else SqliteReader(file, scratch)


def _unpack(file: Path, target: Path) -> Path:
    """As far as it goes. The storage's reader tells if that is short."""
    most = LARGEST + _BEST_RATIO * file.stat().st_size
    with zstd.open(file) as packed, target.open("wb") as unpacked, suppress(EOFError, zstd.ZstdError):
        while unpacked.tell() < most and (piece := packed.read1(_PIECE)):
            unpacked.write(piece)
    return target


def _naturally(path: Path) -> list[str]:
    """So that `_10` comes after `_9`."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", path.name)]
