"""The part of ROS 2's YAML launch format that our runner knows. All else is refused."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from neurochair.core import yaml_text
from neurochair.core.errors import UserError, suggest
from neurochair.core.files import read_text

Fields = dict[str, Any]
Action = tuple[str, Fields]


class UnsupportedError(UserError):
    """The file is wrong, or else it needs the real `ros2 launch`."""


@dataclass(frozen=True)
class Shape:
    """An entry's keys: text that it needs, text that it allows, lists of entries, and free values."""

    needs: tuple[str, ...] = ()
    allows: tuple[str, ...] = ()
    lists: dict[str, "Shape"] = field(default_factory=dict)
    free: tuple[str, ...] = ()


CONDITIONS = ("if", "unless")
PROCESS = (*CONDITIONS, "name", "output", "on_exit")
PAIR = Shape(("name", "value"))
PARAMETER = Shape(allows=("name", "type", "from"), free=("value",))
ACTIONS = {
    "arg": Shape(("name",), (*CONDITIONS, "default", "description"), {"choice": Shape(("value",))}),
    "let": Shape(("name", "value"), CONDITIONS),
    "set_env": Shape(("name", "value"), CONDITIONS),
    "push_ros_namespace": Shape(("namespace",), CONDITIONS),
    "set_remap": Shape(("from", "to"), CONDITIONS),
    "include": Shape(("file",), CONDITIONS, {"arg": PAIR}),
    "group": Shape((), CONDITIONS, free=("children",)),
    "executable": Shape(("cmd",), PROCESS, {"env": PAIR}),
    "node": Shape(
        ("pkg", "exec"),
        (*PROCESS, "namespace", "args"),
        {"env": PAIR, "param": PARAMETER, "remap": Shape(("from", "to"))},
    ),
}
CHOICES = {"on_exit": ("shutdown",), "output": ("screen", "log", "both")}


def load(file: Path) -> list[Action]:
    """Read a launch file, and check all of it, branches that will not be taken included."""
    try:
        text = read_text(file, "launch file", yaml_text.LARGEST)
    except UserError as error:
        raise UserError(f"cannot read the launch file: {error}") from None
    try:
        content = yaml_text.parse_exactly(text, "it")
    except UserError as error:
        raise UnsupportedError(f"{file} is not a YAML launch file: {error}") from None
    if not isinstance(content, dict) or list(content) != ["launch"]:
        raise UnsupportedError(f"{file} is not a YAML launch file: it must have the one key 'launch'")
    try:
        return _actions(content["launch"])
    except UnsupportedError as error:
        raise UnsupportedError(f"{file}: {error}") from None


def _actions(entries: object) -> list[Action]:
    if not isinstance(entries, list) or not all(isinstance(e, dict) and len(e) == 1 for e in entries):
        raise UnsupportedError("expected a list of actions, each with one key such as 'node'")
    return [_action(*entry.popitem()) for entry in map(dict, entries)]


def _action(kind: str, body: object) -> Action:
    if kind not in ACTIONS:
        raise UnsupportedError(
            f"the action '{kind}' needs the real ros2 launch. {suggest(str(kind), ACTIONS)}"
        )
    if kind == "group" and isinstance(body, list):
        body = {"children": body}
    fields = _checked(kind, body, ACTIONS[kind])
    if all(key in fields for key in CONDITIONS):
        raise UnsupportedError(f"'{kind}' takes 'if' or 'unless', not both")
    if kind == "group":
        return kind, {**fields, "children": _actions(fields.get("children"))}
    return kind, fields


def _checked(kind: str, body: object, shape: Shape) -> Fields:
    if not isinstance(body, dict):
        raise UnsupportedError(f"'{kind}' must hold keys and values")
    known = [*shape.needs, *shape.allows, *shape.lists, *shape.free]
    for key, value in body.items():
        if key not in known:
            raise UnsupportedError(f"'{kind}' has the unknown key '{key}'. {suggest(str(key), known)}")
        if key in shape.lists:
            if not (isinstance(value, list) and value):
                raise UnsupportedError(f"'{key}' of '{kind}' must be a list with at least one entry")
            for entry in value:
                _checked(key, entry, shape.lists[key])
        elif key not in shape.free and not isinstance(value, str):
            raise UnsupportedError(f"'{key}' of '{kind}' must be text: put {value} in quotes")
        elif key in CHOICES and value not in CHOICES[key]:
            raise UnsupportedError(f"'{key}' cannot be '{value}'. {suggest(value, CHOICES[key])}")
    if missing := [key for key in shape.needs if key not in body]:
        raise UnsupportedError(f"'{kind}' lacks '{missing[0]}'")
    return body
