"""Expand `$(...)` as ROS 2 Jazzy does. What a substitution gives is never parsed again."""

import math
import os
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from neurochair.core.errors import UserError, suggest
from neurochair.launching.syntax import UnsupportedError

TRUTH = {"true": True, "1": True, "false": False, "0": False}
NAME = re.compile(r"[A-Za-z][\w-]*")
BARE_ARGUMENT_ENDS = " ()'\""
SLOT = "\0"  # Stands for a substitution while a command is split; no argument can hold it.
DEEPEST = 30
LONGEST = 100_000  # characters; Linux takes little more as one argument
REMEDIES = {
    "ros_gz_bridge": "install Gazebo Harmonic with ros-jazzy-ros-gz and source ROS 2, "
    "use './run launch gazebo' in a checkout, which sets it up, or launch 'sim', which needs no Gazebo",
}


@dataclass(frozen=True)
class Call:
    name: str
    arguments: list["Template"]


Template = list[str | Call]


@dataclass
class Context:
    """What substitutions can see."""

    variables: dict[str, str]
    environment: dict[str, str]
    directory: Path

    def expand(self, text: str) -> str:
        return self._join(parse(text))

    def split(self, command: str) -> list[str]:
        """Split a command into words. A substitution never splits, whatever spaces it holds."""
        template = parse(command)
        try:
            for part in template:
                if isinstance(part, str):
                    shlex.split(part)
        except ValueError:
            raise UnsupportedError(
                f"quotes must close before the next $(...) or the end: {command}"
            ) from None
        values = (self._call(part) for part in template if isinstance(part, Call))
        words = shlex.split("".join(part if isinstance(part, str) else SLOT for part in template))
        return [re.sub(SLOT, lambda _: next(values), word) for word in words]

    def prefix(self, package: str) -> Path:
        """Where a package is installed, by the ament index."""
        for prefix in filter(None, self.environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep)):
            if Path(prefix, "share/ament_index/resource_index/packages", package).is_file():
                return Path(prefix)
        remedy = REMEDIES.get(package, "install or build it, and source it")
        raise UserError(f"the ROS 2 package '{package}' was not found: {remedy}")

    def _join(self, template: Template) -> str:
        text = ""
        for part in template:
            text += part if isinstance(part, str) else self._call(part)
            if len(text) > LONGEST:
                raise UserError(f"a value grows to over {LONGEST:,} characters: shorten it")
        return text

    def _call(self, call: Call) -> str:
        # Arguments are worked out only when asked for: a default or a branch not taken may be undefined.
        def argument(index: int) -> str:
            return self._join(call.arguments[index]) if index < len(call.arguments) else ""

        if call.name in ("var", "env"):
            name, known = argument(0), self.variables if call.name == "var" else self.environment
            if name in known:
                return known[name]
            if len(call.arguments) > 1:
                return argument(1)
            raise UserError(f"$({call.name} {name}) is not set: set it, or give it a default")
        functions: dict[str, Callable[[], str]] = {
            "dirname": lambda: str(self.directory),
            "find-pkg-share": lambda: str(self.prefix(argument(0)) / "share" / argument(0)),
            "equals": lambda: str(_equal(argument(0), argument(1))).lower(),
            "not-equals": lambda: str(not _equal(argument(0), argument(1))).lower(),
            "not": lambda: str(not truth(argument(0))).lower(),
            "if": lambda: argument(1 if truth(argument(0)) else 2),
        }
        return functions[call.name]()


ARGUMENT_COUNTS = {
    "var": (1, 2),
    "env": (1, 2),
    "dirname": (0,),
    "find-pkg-share": (1,),
    "equals": (2,),
    "not-equals": (2,),
    "not": (1,),
    "if": (2, 3),
}


def truth(text: str) -> bool:
    if (word := text.strip().lower()) not in TRUTH:
        raise UserError(f"'{text}' is not a condition: use true or false")
    return TRUTH[word]


def _equal(left: str, right: str) -> bool:
    if left.lower() in TRUTH and right.lower() in TRUTH:
        return truth(left) == truth(right)
    try:
        return math.isclose(float(left), float(right))
    except ValueError:
        return left == right


def parse(text: str) -> Template:
    return _Parser(text).template(ends="")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at = self._depth = 0
        if SLOT in text:
            raise UserError(f"a launch file cannot hold a NUL character: remove it from {text[:80]}")

    def template(self, ends: str) -> Template:
        parts: Template = []
        while self._at < len(self._text) and self._text[self._at] not in ends:
            parts.append(self._call() if self._skip("$(") else self._literal(ends))
        return parts

    def _literal(self, ends: str) -> str:
        text, characters = self._text, []
        while self._at < len(text) and text[self._at] not in ends and not text.startswith("$(", self._at):
            if self._at + 1 < len(text):
                self._skip("\\")
            characters.append(text[self._at])
            self._at += 1
        return "".join(characters)

    def _call(self) -> Call:
        name = match[0] if (match := NAME.match(self._text, self._at)) else ""
        if name not in ARGUMENT_COUNTS:
            raise UnsupportedError(f"$({name}) needs the real ros2 launch. {suggest(name, ARGUMENT_COUNTS)}")
        self._skip(name)
        self._depth += 1
        if self._depth > DEEPEST:
            raise UserError(f"$(...) is nested over {DEEPEST} levels deep: name its parts with 'let'")
        arguments = []
        while self._skip(" "):
            arguments.append(self._argument())
        self._depth -= 1
        self._require(self._skip(")") and len(arguments) in ARGUMENT_COUNTS[name])
        if name in ("equals", "not-equals") and not all(arguments):
            raise UnsupportedError(
                f"ros2 launch takes '' for [] here; write $({name} x$(var NAME) x) in: {self._text}"
            )
        return Call(name, arguments)

    def _argument(self) -> Template:
        for quote in "'\"":
            if self._skip(quote):
                quoted = self.template(ends=quote)
                self._require(self._skip(quote))
                return quoted
        bare = self.template(ends=BARE_ARGUMENT_ENDS)
        self._require(bool(bare))
        return bare

    def _skip(self, token: str) -> bool:
        found = self._text.startswith(token, self._at)
        self._at += len(token) if found else 0
        return found

    def _require(self, holds: bool) -> None:
        if not holds:
            raise UnsupportedError(f"check the brackets, quotes and arguments of the $(...) in: {self._text}")
