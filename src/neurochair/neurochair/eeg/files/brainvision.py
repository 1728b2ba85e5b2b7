"""BrainVision: a header, samples and markers in three files, which users rename and save again."""

import re
from pathlib import Path, PureWindowsPath

import mne

from neurochair.core.files import read_text
from neurochair.eeg import limits
from neurochair.eeg.files.mne_formats import guarded, load, renamed, unreadable
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.hints import FileHints, Origin

_WIDTHS = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}


def header_of(path: Path) -> Path:
    return path if path.suffix.lower() == ".vhdr" else path.with_suffix(".vhdr")


def read(path: Path, _hints: FileHints, origin: Origin) -> RawFile:
    path = header_of(path)
    header = _text(path, limits.LARGEST_HEADER)
    if not (count := _value(header, "NumberOfChannels")[:18]).isdecimal():
        raise unreadable(origin, "its header gives no NumberOfChannels")
    limits.check_channels(int(count), origin.name)
    data_file, marker_file = _value(header, "DataFile"), _value(header, "MarkerFile")
    samples = _companion(path, data_file, (".eeg", ".dat"))
    if not samples:
        raise origin.refusal(f"needs its samples, {data_file!r}. Copy that file into the same folder.")
    limits.check_file(samples, limits.LARGEST_FILE)
    marks = _companion(path, marker_file, (".vmrk",))
    if marker_file and not marks:
        origin.warn(f"lacks its markers, {marker_file!r}. Copy that file into the same folder.")
    _check_length(header, samples.stat().st_size, int(count), origin)

    with guarded(origin), renamed(samples, "recording.eeg") as link:
        markers = _text(marks, 50 * limits.MOST_MARKERS) if marks else "[Marker Infos]\n"
        for suffix, text in {".vhdr": header, ".vmrk": markers}.items():
            link.with_suffix(suffix).write_text(_for_mne(text), encoding="utf-8")
        return load(mne.io.read_raw_brainvision(link.with_suffix(".vhdr")), "BrainVision", origin)


def _text(path: Path, largest: int) -> str:
    if path.is_file():
        limits.check_file(path, largest)
    return "\n".join(read_text(path, "BrainVision header").strip().splitlines()) + "\n"


def _value(text: str, key: str) -> str:
    match = re.search(rf"^{key} *=(.*)", text, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def _companion(header: Path, stated: str, suffixes: tuple[str, ...]) -> Path | None:
    """The file that the header names; or, if all were renamed, the one that is named like the header."""
    named = header.parent / PureWindowsPath(stated.replace("$b", header.stem).replace("\0", "")).name
    alike = (header.with_suffix(suffix) for suffix in (named.suffix if stated else "", *suffixes) if suffix)
    own = next((path for path in alike if path.is_file() and path != header), None)
    # A renamed copy may lie beside the run that its header still names.
    if own and (not named.is_file() or named.with_suffix(".vhdr").is_file()):
        return own
    return named if named.is_file() else None


def _check_length(header: str, size: int, count: int, origin: Origin) -> None:
    if not (row := count * _WIDTHS.get(_value(header, "BinaryFormat"), 0)):
        return
    limits.check_shape(count, size // row, origin.name)
    points = _value(header, "DataPoints")[:18]
    if size % row or (points.isdecimal() and int(points) * row != size):
        if _value(header, "DataOrientation") == "VECTORIZED":
            raise unreadable(origin, "it is cut short, and stores one channel after another")
        origin.warn(f"is not as long as its header says; using the {size // row:,} samples it holds.")


def _for_mne(text: str) -> str:
    entries = {"Codepage": "UTF-8", "DataFile": "recording.eeg", "MarkerFile": "recording.vmrk"}
    for key, value in entries.items():
        text = re.sub(rf"(?im)^{key} *=.*\n", "", text)
        text = re.sub(r"(?im)^\[Common Infos\].*\n", f"[Common Infos]\n{key}={value}\n", text, count=1)
    return text
