"""Text files: those of OpenBCI, muse-lsl and BrainFlow, and any table with a row for each sample."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from neurochair.core.files import read_text
from neurochair.eeg import limits
from neurochair.eeg.clock.recorded import timeline
from neurochair.eeg.columns import Column, Role
from neurochair.eeg.files import boards
from neurochair.eeg.files.mne_formats import unreadable
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.files.table import Table, read_table
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.signal import Array

_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)|srate|fs)\b[^\d\n]{0,12}(\d{1,9}(?:[.,]\d+)?)", re.IGNORECASE
)
_COUNT = re.compile(r"Number of channels\D{1,4}(\d{1,3})")
_UNIX = 1e9
_HEAD = 2**16  # bytes


def is_text(head: bytes) -> bool:
    return bool(head) and not re.search(rb"[\x01-\x08\x0e-\x19]", head)


def read(path: Path, hints: FileHints, origin: Origin) -> RawFile:
    limits.check_amount(path.stat().st_size, limits.LARGEST_TEXT, "bytes of text", origin.name)
    with path.open("rb") as file:
        # Zeros are left by a recorder that crashed. If they begin the file, the rest is not worth its memory.
        text = read_text(path, "recording", limits.LARGEST_TEXT) if any(file.read(_HEAD)) else ""
    try:
        table = read_table(text.replace("\0", ""), origin)
    except (ValueError, csv.Error) as error:
        raise unreadable(origin, str(error)) from None
    stated = _RATE.search("\n".join(table.above))
    name, columns, rate = _layout(table, hints, origin)
    found = RawFile(name, columns, table.values, float(stated[1].replace(",", ".")) if stated else rate)

    roles = [column.role(values) for column, values in zip(columns, table.values, strict=True)]
    for number, (role, values) in enumerate(zip(roles, table.values, strict=True)):
        words, numeric = table.words.get(number, []), np.isfinite(values).mean() > 0.5
        if role is Role.TRIGGER:
            found.notes += _notes(words)
        elif role is Role.EEG and not numeric and not columns[number].is_site:
            columns[number] = replace(columns[number], kind="other")
        elif role is Role.EEG and words:
            origin.warn(
                f"has text in place of {len(words)} values of {columns[number].label}: {words[0][1][:20]!r}."
            )
        elif role is Role.COUNTER and found.counter is None:
            found.counter = values
    times = [values for role, values in zip(roles, table.values, strict=True) if role is Role.TIME]
    found.stamps = max(times, key=_fineness, default=None)
    return found


def _fineness(stamps: Array) -> int:
    """A spreadsheet may have rounded one column of time, and spared another."""
    return len(np.unique(stamps[np.isfinite(stamps)]))


def _notes(words: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """A word that fills row after row is one marker."""
    return [
        (row, word)
        for (row, word), last in zip(words, [None, *words], strict=False)
        if last != (row - 1, word)
    ]


def _layout(table: Table, hints: FileHints, origin: Origin) -> tuple[str, list[Column], float]:
    """The dialect, its columns, and its rate if it has but one."""
    above, width = "\n".join(table.above), len(table.values)
    openbci = "OpenBCI" in above or "OBCI" in above
    if table.titles and not (openbci and "Index" not in table.titles[0]):
        columns = [Column.titled(title) for title in table.titles]
        for number, unit in enumerate(table.units[:width]):
            columns[number] = replace(columns[number], unit=unit.strip(" ()[]"))
        muse = {"timestamps", "TP9", "AF7"} <= set(table.titles)
        return "OpenBCI" if openbci else "muse-lsl" if muse else "text", columns, 0.0
    if openbci:
        count = _COUNT.search(above)
        # The time of day is in seconds by now, and no sensor's value rises as steadily.
        times = sum(Column("").role(v) is Role.TIME or np.nanmin(v) > _UNIX for v in table.values[-2:])
        return "OpenBCI", boards.old_openbci_columns(width, int(count[1]) if count else 0, times), 0.0
    for marked, stamps in zip((False, True), table.values[::-1], strict=False):
        if np.median(np.nan_to_num(stamps)) > _UNIX and width > 3 and len(hints.channels) != width:
            line = timeline(stamps, 0.0, None, lambda _: False)
            if board := boards.find_board(width, hints.rate or (line.rate if line else 0), marked=marked):
                return f"BrainFlow, {board.name}", boards.board_columns(board, width), board.rate
            origin.warn(
                "has no titles, and fits no BrainFlow board known here: other sensors may pass for EEG."
            )
            rest = [Column("Timestamp"), Column("Marker")][: 1 + marked]
            return "text", [Column("")] * (width - len(rest)) + rest, 0.0
    return "text", [Column("")] * width, 0.0
