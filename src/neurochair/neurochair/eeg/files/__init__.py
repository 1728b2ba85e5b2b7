"""Reads EEG files. Each format's reader gives a `RawFile`, and `repair` makes a `Recording` of it."""

import logging
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from neurochair.core.errors import UserError
from neurochair.core.files import require_file
from neurochair.eeg import limits
from neurochair.eeg.files import brainvision, edf, gdf, mne_formats, text, xdf
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.files.repair import repair
from neurochair.eeg.files.signal_checks import doubt_signal
from neurochair.eeg.hints import FileHints, Origin, own_hints
from neurochair.eeg.signal import Recording

log = logging.getLogger(__name__)

Reader = Callable[[Path, FileHints, Origin], RawFile]

_BY_CONTENT: dict[bytes, Reader] = {
    b"0       ": edf.read,
    b"\xffBIOSEMI": edf.read,
    b"GDF ": gdf.read,
    b"XDF:": xdf.read,
}
_BY_SUFFIX: dict[str, Reader] = {
    **dict.fromkeys((".edf", ".bdf"), edf.read),
    **dict.fromkeys((".xdf", ".xdfz", ".xdf.gz"), xdf.read),
    **dict.fromkeys((".vhdr", ".vmrk"), brainvision.read),
    ".gdf": gdf.read,
    **dict.fromkeys((".fif", ".fif.gz", ".set", ".fdt"), mne_formats.read),
    **dict.fromkeys((".csv", ".tsv", ".txt"), text.read),
}


def read_file(path: Path) -> Recording:
    """The EEG in µV, with its markers. What was repaired or is doubtful is logged, and kept in `warnings`."""
    require_file(path, "recording")
    hints, origin = FileHints.beside(path), Origin(str(path), str(own_hints(path)))
    return interpret(lambda: _reader(path)(path, hints, origin), hints, origin)


def interpret(read: Callable[[], RawFile], hints: FileHints, origin: Origin) -> Recording:
    try:
        with np.errstate(all="ignore"):  # a damaged file's values overflow, and then count as missing
            recording = repair(read(), hints, origin)
            doubt_signal(recording, origin, rate_is_sure=bool(hints.rate))
    except OSError as error:
        raise UserError(f"Cannot read {error.filename or origin.name}: {error.strerror or error}.") from None
    except MemoryError:
        raise origin.refusal("does not fit in this computer's memory. Cut it into shorter runs.") from None
    for warning in origin.warnings:
        log.warning("%s", warning)
    return replace(recording, warnings=tuple(origin.warnings))


def _reader(path: Path) -> Reader:
    if not path.is_file():
        raise UserError(f"{path} is a pipe or a device. Save the recording as a file first.")
    limits.check_file(path, limits.LARGEST_FILE)
    with path.open("rb") as file:
        head = file.read(1024)
    by_content = (reader for magic, reader in _BY_CONTENT.items() if head.startswith(magic))
    by_suffix = (reader for suffix, reader in _BY_SUFFIX.items() if path.name.lower().endswith(suffix))
    # A table of numbers that are padded with spaces may begin as EDF does.
    if found := (b"\n" not in head[:256] or not head.startswith(b"0")) and next(by_content, None):
        return found
    if found := next(by_suffix, None):
        return found
    if brainvision.header_of(path).is_file():
        return brainvision.read
    return text.read if text.is_text(head) else mne_formats.read
