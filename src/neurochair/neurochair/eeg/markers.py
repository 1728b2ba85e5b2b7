"""Markers, and the vocabulary of their names.

left, right, feet, rest     a cue to imagine that, or nothing
13Hz and the like           a cue to look at that flicker
target/ID, nontarget/ID     a flash of stimulus ID, which was or was not attended
flash/ID                    a flash whose answer is unknown
cue                         the start of a timed window whose answer is unknown
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from neurochair.core.errors import UserError

REST = "rest"
IMAGERY = ("left", "right", "feet")
CUE = "cue"


@dataclass(frozen=True, order=True)
class Marker:
    time: float
    name: str
    duration: float = 0.0

    @property
    def is_flash(self) -> bool:
        return self.name.partition("/")[0] in {"target", "nontarget", "flash"}

    @property
    def is_target(self) -> bool:
        return self.name.partition("/")[0] == "target"

    @property
    def stimulus(self) -> str:
        """Which stimulus flashed; empty if the recording does not say."""
        return self.name.partition("/")[2]


def frequency_of(name: str) -> float | None:
    """13.0 for `13Hz`; None for a name that is no flicker."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?)Hz", name)
    return float(match[1]) if match else None


def blind(markers: Iterable[Marker], cues: Collection[str] = ()) -> list[Marker]:
    """What a decoder may know: when each stimulus was shown, never the answer.

    Markers named in `cues` keep their time alone. All others are dropped.
    """
    return [
        Marker(marker.time, f"flash/{marker.stimulus}" if marker.is_flash else CUE)
        for marker in markers
        if marker.is_flash or marker.name == CUE or marker.name in cues
    ]


def relabel(markers: Iterable[Marker], rules: Sequence[str], file_name: str) -> tuple[Marker, ...]:
    """Apply rules of the form OLD=NEW, or OLD=NEW@PATTERN for files whose name fits the pattern.

    A rule with a pattern wins over one without. An empty NEW drops the marker.
    """
    general: dict[str, str] = {}
    particular: dict[str, str] = {}
    for rule in rules:
        old, _, rest = rule.rpartition("=")
        new, _, pattern = rest.partition("@")
        if not old.strip():
            raise UserError(f"The label '{rule}' is not of the form OLD=NEW, such as T1=left.")
        if pattern and not fnmatchcase(file_name, pattern):
            continue
        names = particular if pattern else general
        if names.setdefault(_key(old), new.strip()) != new.strip():
            raise UserError(f"Two labels give '{old.strip()}' different names in {file_name}. Keep one.")
    names = general | particular
    renamed = (replace(marker, name=names.get(_key(marker.name), marker.name)) for marker in markers)
    return tuple(marker for marker in renamed if marker.name)


def _key(name: str) -> str:
    """BrainVision pads its codes with spaces, and other readers put `Comment/` before its free text."""
    return " ".join(name.split()).removeprefix("Comment/")
