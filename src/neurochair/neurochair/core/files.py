"""Reading what users saved, and writing files whole or not at all."""

import codecs
import os
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from neurochair.core import yaml_text
from neurochair.core.errors import UserError

LARGEST_TEXT = 16 * 1024 * 1024  # bytes

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ZEROS: dict[tuple[bool, ...], str] = {
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_DOS_END = "\x1a"


def typed_path(text: str) -> Path:
    """A shell leaves the ~ of `name:=~/file` alone."""
    return Path.home() / text[2:] if text.startswith("~/") else Path(text)


def require_file(path: Path, what: str) -> None:
    if path.is_dir():
        raise UserError(f"{path} is a folder, not a {what}. Name a file.")
    if not path.exists():
        raise UserError(f"{path}: no such file. Check the path of the {what}.")


def require_writable(path: Path) -> None:
    """Refuse an output path before the work that would fill it."""
    if path.is_dir():
        raise UserError(f"Cannot write {path}: it is a folder. Name a file.")
    if not path.parent.is_dir():
        raise UserError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    if not os.access(path.parent, os.W_OK):
        raise UserError(f"Cannot write {path}: no permission for the folder. Choose another.")


@contextmanager
def write_whole(path: Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` once it is written."""
    require_writable(path)
    partial = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield partial
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        raise UserError(f"Cannot write {path}: {error.strerror or error}.") from None
    finally:
        partial.unlink(missing_ok=True)


def read_bytes(path: Path, what: str, largest: int = LARGEST_TEXT) -> bytes:
    """A whole file, of which no more than `largest` bytes are ever read."""
    try:
        require_file(path, what)
        with path.open("rb") as file:
            # Python sets aside as much memory as is asked for. A pipe has no size.
            raw = file.read(min(path.stat().st_size or largest, largest) + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}.") from None
    if len(raw) > largest:
        raise UserError(f"{path} is over {largest // 1024:,} KiB, the limit for a {what}. Check the path.")
    return raw


def csv_text(text: str) -> str:
    """Guards against CSV injection: a spreadsheet would run a cell such as `=1+1` as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def marked_encoding(raw: bytes) -> str | None:
    """The form of Unicode that a byte-order mark gives away, or else the zeros among the first letters."""
    if marked := next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None):
        return marked
    return _ZEROS.get(tuple(byte == 0 for byte in raw[:4]))


def decode_text(raw: bytes) -> str:
    """Text as editors save it: UTF-8, UTF-16 or UTF-32, or else Windows' Western code page or Latin-1."""
    for encoding in (marked_encoding(raw) or "utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return raw.decode(encoding).lstrip("\N{BYTE ORDER MARK}").rstrip(_DOS_END)
    return raw.decode("latin-1")


def read_text(path: Path, what: str, largest: int = LARGEST_TEXT) -> str:
    return decode_text(read_bytes(path, what, largest))


def read_yaml(path: Path, what: str, text_keys: bool = False) -> dict[str, Any]:
    """A YAML file of `key: value` lines. With `text_keys`, keys such as `yes` and `1` stay text."""
    content = yaml_text.parse_as_typed(read_text(path, what, yaml_text.LARGEST), path, text_keys)
    if not isinstance(content, dict | None):
        raise UserError(f"{path} is not a {what}: expected lines of 'key: value'.")
    return content or {}


def check_version(content: dict[str, Any], path: Path, newest: int) -> None:
    """Take the `version` key out of a file's content. A file without one is of version 1."""
    version = content.pop("version", 1)
    if str(version).removesuffix(".0") not in {str(known) for known in range(1, newest + 1)}:
        fix = "Upgrade it" if isinstance(version, int | float) and version > newest else "Correct that line"
        raise UserError(
            f"{path} has version {reprlib.repr(version)}, and this neurochair reads up to {newest}. {fix}."
        )
