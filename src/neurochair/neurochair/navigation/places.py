"""The places file: named goals in a map's frame, and the pose at which a simulation begins."""

import json
import re
import reprlib
import shutil
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_text, read_yaml, write_whole
from neurochair.core.geometry import Point, Pose, wrap

VERSION = 1
FURTHEST = 1e6  # m from the origin
LONGEST_NAME = 100  # characters

_KEYS = ("start", "places")
_HEADING = re.compile(r"""\s*["']?places["']?\s*:""")
_FORMS = {2: "x, y", 3: "x, y, yaw"}


class Goal(NamedTuple):
    point: Point
    heading: float | None = None  # rad, to park in; None for any

    @property
    def numbers(self) -> list[float]:
        """As a places file has them."""
        return [round(float(number), 3) for number in (*self.point, self.heading) if number is not None]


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
        name = checked_name(key, path)
        if name in goals:
            raise UserError(f"{path}: '{name}' is given twice. Keep one.")
        goals[name] = parse_goal(value, f"{path}: '{name}'")
    return Places(None if start is None else parse_start(start, f"{path}: start"), goals)


def append_place(path: Path, name: str, goal: Goal) -> str:
    """Adds a line to the file, which is created if need be. Returns the name as it will be read back.

    The rest keeps its comments and layout, and is saved as UTF-8. After a refusal the file is as it was.
    """
    name, exists = checked_name(name, path), path.exists()
    before = read_places(path) if exists else Places()
    if taken := next((old for old in before.goals if old.casefold() == name.casefold()), None):
        raise UserError(f"There is a place named '{taken}' already. Choose another name.")
    after = Places(before.start, before.goals | {name: parse_goal(goal.numbers, f"'{name}'")})
    text = read_text(path, "places file") if exists else f"version: {VERSION}\n"
    target = path.resolve()  # A link stays a link.
    with write_whole(target) as partial:
        partial.write_bytes(
            _with_entry(text, f"{json.dumps(name, ensure_ascii=False)}: {goal.numbers}").encode()
        )
        if not _reads_as(partial, after):
            raise UserError(
                f"Cannot add a line to {path}. Write each of its places on an indented line under 'places:'."
            )
        if exists:
            shutil.copymode(target, partial)
    return name


def _with_entry(text: str, entry: str) -> str:
    """The entry follows the last indented line under `places:`."""
    newline = next(iter(re.findall(r"\r\n|\r|\n", text)), "\n")
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\r\n"))
    if not any(map(_HEADING.match, lines)):
        lines.append("places:")
    last = heading = next(number for number, line in enumerate(lines) if _HEADING.match(line))
    lines[heading] = re.sub(r"^([^#]*?)\s*\{\s*\}", r"\1", lines[heading])
    depth, indent = len(_indent(lines[heading])), ""
    for number, line in enumerate(lines[heading + 1 :], heading + 1):
        if line.strip() and not line.lstrip().startswith("#"):
            if len(_indent(line)) <= depth:
                break
            last, indent = number, indent or _indent(line)
    lines.insert(last + 1, (indent or " " * (depth + 2)) + entry)
    return newline.join(lines) + newline


def _indent(line: str) -> str:
    return line.removesuffix(line.lstrip())


def _reads_as(path: Path, places: Places) -> bool:
    try:
        return read_places(path) == places
    except UserError:
        return False


def checked_name(typed: str, source: object) -> str:
    name = unicodedata.normalize("NFC", typed).replace("\N{NO-BREAK SPACE}", " ").strip()
    if not 0 < len(name) <= LONGEST_NAME or any(unicodedata.category(c) in {"Cc", "Cs"} for c in name):
        raise UserError(
            f"{source}: {reprlib.repr(typed)} is no name. Use one line of 1 to {LONGEST_NAME} characters."
        )
    return name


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
