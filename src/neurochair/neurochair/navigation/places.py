"""The places file: named goals in a map's frame, and the pose at which a simulation begins."""

import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_yaml
from neurochair.core.geometry import Point, Pose, wrap

VERSION = 1
FURTHEST = 1e6  # m from the origin
LONGEST_NAME = 100  # characters

_KEYS = ("start", "places")
_FORMS = {2: "x, y", 3: "x, y, yaw"}


class Goal(NamedTuple):
    point: Point
    heading: float | None = None  # rad, to park in; None for any


@dataclass(frozen=True)
class Places:
    start: Pose | None = None
    goals: dict[str, Goal] = field(default_factory=dict)  # in the file's order


def default_places_file(map_file: Path) -> Path:
    return map_file.with_suffix(".places.yaml")


def read_places(path: Path) -> Places:
    content = read_yaml(path, "places file", text_keys=True)
    check_version(content, path, VERSION)
    for key in content:
        if key not in _KEYS:
            raise UserError(f"{path}: unknown key '{key}'. {suggest(key, _KEYS)}")
    start, entries = content.get("start"), content.get("places") or {}
    if not isinstance(entries, dict):
        raise UserError(
            f"{path}: under 'places', write an indented line for each, such as 'Desk: [2.5, -1]'."
        )
    goals: dict[str, Goal] = {}
    for key, value in entries.items():
        name = unicodedata.normalize("NFC", key).strip()
        if not 0 < len(name) <= LONGEST_NAME or any(unicodedata.category(c) in {"Cc", "Cs"} for c in name):
            raise UserError(
                f"{path}: {reprlib.repr(key)} is no name. Use one line of 1 to {LONGEST_NAME} characters."
            )
        if name in goals:
            raise UserError(f"{path}: '{name}' is given twice. Keep one.")
        goals[name] = parse_goal(value, f"{path}: '{name}'")
    return Places(None if start is None else parse_start(start, f"{path}: start"), goals)


def parse_start(value: object, what: str) -> Pose:
    """From a list or the text `X,Y,YAW`. A missing yaw is 0. `what` names the value in a refusal."""
    return Pose(*_parse(value, what))


def parse_goal(value: object, what: str) -> Goal:
    x, y, *heading = _parse(value, what)
    return Goal((x, y), *heading)


def _parse(value: object, what: str) -> list[float]:
    try:
        return coordinates(value, counts=(2, 3))
    except ValueError as error:
        raise UserError(f"{what} is {reprlib.repr(value)}, but {error}.") from None


def coordinates(value: object, counts: Collection[int]) -> list[float]:
    """x, y and perhaps yaw, from a sequence or from text with commas. Raises ValueError."""
    if isinstance(value, str):
        value = re.split(r"\s*,\s*|\s+", value.strip().strip("[]()").strip())
    try:
        parts = list(value) if isinstance(value, Iterable) and not isinstance(value, dict | bytes) else []
        numbers = [float(str(part).replace("\N{MINUS SIGN}", "-")) for part in parts]
    except (ValueError, TypeError):
        numbers = []
    if len(numbers) not in counts:
        forms = " or ".join(f"[{_FORMS[count]}]" for count in counts)
        raise ValueError(f"it should be {forms}, in metres and radians, with a point for decimals")
    if not all(abs(number) <= FURTHEST for number in numbers):
        raise ValueError(f"each number should be finite, and at most {FURTHEST:,.0f}")
    return [*numbers[:2], *map(wrap, numbers[2:])]
