"""Which columns of a file or a stream are electrodes, what they are called, and what the others hold."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import suggest
from neurochair.eeg.channels import listing, position, standard_name
from neurochair.eeg.hints import Hints, Origin
from neurochair.eeg.units import is_other_quantity, microvolts_per

Values = NDArray[np.floating[Any]]


class Role(Enum):
    EEG = auto()
    TRIGGER = auto()
    TIME = auto()
    COUNTER = auto()
    OTHER = auto()


_WORDS = {
    Role.OTHER: "acc(el(erometer)?|eleration)?[xyz]?|gyro?(scope)?[xyz]?|mag(netometer)?[xyz]?"
    "|[xyz] dir|^[xyz]$|interpolate|sync|valid|^n?irs"
    "|[hvlri]?eog[hvlr]?|ecg|ekg|emg|ppg|eda|gsr|resp(iration)?|temp(erature)?|spo|pulse|photo(diode)?"
    "|battery|impedance|resistance|quality|validation|interpolated|analog|digital|other|not used|misc"
    "|^(cq|eq|pow|mot|pm|hsi|delta|theta|alpha|beta|gamma)|marker (index|type)|event (date|duration)|epoch",
    Role.TIME: "time(stamps?)?|unix|^(t|ts|secs?|seconds)$",
    Role.TRIGGER: "status|trig(gers?)?|trg|sti(m(ulus|ulations?)?)?|markers?|mrk|events?|labels?|annotations",
    Role.COUNTER: "count(er)?|index|idx|samples?|packet|package|seq(uence)?|^unnamed",
}
_PATTERNS = {role: re.compile(rf"\b({words})\b") for role, words in _WORDS.items()}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_WITH_UNIT = re.compile(r"(.*?) ?(?:[(\[]([^()\[\]]*)[)\]]|[ _/]([uµμmn]?V))")
_LEFT_OUT = "-"
_ENOUGH = 100  # samples, to tell a column by its values


@dataclass(frozen=True)
class Column:
    """As the file or stream describes it. `kind` is its type, such as `EEG` or `stim`."""

    label: str
    unit: str = ""
    kind: str = ""

    @classmethod
    def titled(cls, title: str) -> "Column":
        """From a title that may end in a unit, as `C3 (mV)` does."""
        match = _WITH_UNIT.fullmatch(title.strip())
        unit = match and (match[2] or match[3])
        if match and unit and (microvolts_per(unit) or is_other_quantity(unit)):
            return cls(match[1], unit)
        return cls(title.strip())

    @property
    def is_site(self) -> bool:
        return position(standard_name(self.label).partition("@")[0]) is not None

    def role(self, values: Values | None = None) -> Role:
        """By its label, type and unit; and failing those, by its values."""
        for text in ("" if self.is_site else self.label, self.kind):
            words = " ".join(_WORD.findall(text)).lower()
            if found := next((role for role, pattern in _PATTERNS.items() if pattern.search(words)), None):
                return found
        if is_other_quantity(self.unit):
            return Role.OTHER
        return Role.EEG if self.is_site or values is None else _role_of_values(values)


def _role_of_values(values: Values) -> Role:
    values = values[np.isfinite(values)]
    if len(values) < _ENOUGH or values.min() == values.max():
        return Role.EEG
    steps = np.diff(values)
    whole = bool((values == np.round(values)).all())
    if whole and (steps == 1).mean() > 0.9:
        return Role.COUNTER
    if whole and (values == 0).mean() > 0.3 and (steps == 0).mean() > 0.8 and values.min() == 0:
        return Role.TRIGGER
    coarse = np.diff(values[:: len(values) // 50])
    steady = np.abs(coarse - np.median(coarse)) < 0.2 * np.median(coarse)
    # An electrode may drift as steadily, but not without falling back at every other sample.
    return Role.TIME if steady.mean() > 0.9 and (steps >= 0).mean() > 0.9 else Role.EEG


def name_electrodes(
    columns: Sequence[Column], roles: Sequence[Role], hints: Hints, origin: Origin
) -> dict[int, str]:
    """The name of each electrode, by the number of its column."""
    rows = [row for row, role in enumerate(roles) if role is Role.EEG]
    labels = [columns[row].label for row in rows]
    if hints.channels and not any(column.label for column in columns) and len(hints.channels) < len(rows):
        origin.warn(
            f"has {len(rows)} unnamed channels. Those after the first {len(hints.channels)} are left out."
        )
        rows, labels = rows[: len(hints.channels)], list(hints.channels)
    elif hints.channels:
        if len(hints.channels) not in {len(rows), len(columns)}:
            raise origin.refusal(
                f"has {len(rows)} electrodes in {len(columns)} columns, but 'channels' lists "
                f"{len(hints.channels)}. List a name for each, or {_LEFT_OUT} to leave one out."
            )
        rows = rows if len(hints.channels) == len(rows) else list(range(len(columns)))
        labels = list(hints.channels)
    names = {
        row: standard_name(_printable(label)) or f"Ch{number}"
        for number, (row, label) in enumerate(zip(rows, labels, strict=True), 1)
        if label != _LEFT_OUT or not hints.channels
    }
    if misfits := [c.label for row, c in enumerate(columns) if c.is_site and row not in rows]:
        origin.warn(f"gives {listing(misfits)} a type or a unit that is not EEG's, so they are left out.")
    ignored = {standard_name(label) for label in hints.ignore}
    if unknown := sorted(ignored - set(names.values())):
        origin.warn(f"has no channel {unknown[0]} to ignore. {suggest(unknown[0], names.values())}")
    names = {row: name for row, name in names.items() if name not in ignored}
    if not names:
        raise origin.refusal(
            f"has no EEG channels, only {listing([column.label for column in columns]) or 'nothing'}. "
            f"If some are electrodes, name every column: {origin.fix('channels', ['-', 'C3', 'C4', '...'])}."
        )
    _doubt_names(list(names.values()), origin)
    return names


def _printable(label: str) -> str:
    """A label reaches terminals, where control characters would act."""
    return "".join(filter(str.isprintable, label))[:64]


def _doubt_names(names: Sequence[str], origin: Origin) -> None:
    fix = origin.fix("channels", ["C3", "Cz", "..."])
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        origin.warn(f"has more than one channel named {listing(doubled)}. To tell them apart, {fix}.")
    if unplaced := [
        name for name in names if not Column(name).is_site and name not in {"A1", "A2", "M1", "M2"}
    ]:
        origin.warn(
            f"does not say where on the head to find {listing(unplaced)}. "
            f"For a decoder that needs to know, name all {len(names)} electrodes: {fix}."
        )
