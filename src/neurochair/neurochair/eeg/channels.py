"""Electrode names of the 10-10 system: one spelling for each, and where it sits."""

import re
from collections.abc import Sequence

from neurochair.core.errors import UserError

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
# Rows from the back of the head to the front, in steps of 10 % of the way round it.
_ROWS = {"I": -5, "O": -4, "PO": -3, "P": -2, "CP": -1, "TP": -1, "C": 0, "T": 0}
_ROWS |= {"FC": 1, "FT": 1, "F": 2, "AF": 3, "Fp": 4}
_ROW_SPELLINGS = {row.upper(): row for row in _ROWS}
_SITE = re.compile(rf"({'|'.join(_ROWS)})(z|10|[1-9])", re.IGNORECASE)
_DECORATION = re.compile(
    r"^(EEG|RAW)[ _:.-]*|[ _:-]+(REF|LE|AVG?|AR|CAR|[AM][12]|A1A2|EEG)$|\.+$", re.IGNORECASE
)
_RENAMING = "list the names as 'channels: [...]' in FILE.yaml beside a file, or as channels:=... for a stream"


def standard_name(label: str) -> str:
    """`C3` for `C3..`, `c3` or `EEG C3-REF`, and `T7` for `T3`. Other labels stay as they are."""
    site = _SITE.fullmatch(_DECORATION.sub("", label.strip()))
    if not site:
        return label.strip()
    name = _ROW_SPELLINGS[site[1].upper()] + site[2].lower()
    return _OLD_NAMES.get(name, name)


def reserved_for(kind: str, name: str) -> str:
    """The label of a second `name` in one stream, which decoders of that kind read instead of the first."""
    return f"{name}@{kind}"


def position(name: str) -> tuple[int, int] | None:
    """(rightwards, forwards) from Cz on the 10-10 grid, so that C3 is (-2, 0). None for other names."""
    site = _SITE.fullmatch(name)
    if not site:
        return None
    number = 0 if site[2].lower() == "z" else int(site[2])
    column = -(number + 1) // 2 if number % 2 else number // 2
    return column, _ROWS[_ROW_SPELLINGS[site[1].upper()]]


def listing(names: Sequence[str], most: int = 8) -> str:
    """For a message, which a cap of 256 electrodes must not flood."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def find_channels(wanted: Sequence[str], present: Sequence[str], source: str) -> list[int]:
    """The row of each wanted channel among those that `source` has."""
    names = [standard_name(label) for label in present]
    if missing := [name for name in wanted if name not in names]:
        raise UserError(
            f"{source} lacks the channels {', '.join(missing)}; it has {', '.join(names) or 'none'}. "
            "Use EEG with these electrodes, or train a model on the ones you have. "
            f"If they are only misnamed, {_RENAMING}."
        )
    if doubled := [name for name in wanted if names.count(name) > 1]:
        raise UserError(
            f"{source} has more than one channel named {', '.join(doubled)}. To tell them apart, {_RENAMING}."
        )
    return [names.index(name) for name in wanted]
