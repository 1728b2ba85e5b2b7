"""ROS 2's parameter files. Its own reader takes only flawless ones, and passes over a misspelt node."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import read_yaml

#: For each node's name or pattern, its parameters.
Sections = dict[str, dict[str, Any]]

_KEY = "ros__parameters"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True


# ROS 2 would take an unquoted 1e3 for a number, and an unquoted y for true.
_Dumper.add_representer(str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, '"'))


def read(path: Path) -> Sections:
    sections: Sections = {}
    for node, values in _sections(read_yaml(path, "ROS parameter file"), "", path):
        sections.setdefault(node, {}).update(_flattened(values, "", path))
    return sections


def write(path: Path, sections: Sections) -> None:
    content = {node: {_KEY: values} for node, values in sections.items()}
    path.write_text(yaml.dump(content, Dumper=_Dumper, sort_keys=False))


def near_miss(node: str, sections: Iterable[str]) -> str | None:
    """The section that was probably meant for `node`, if none applies to it. All names are absolute."""
    by_name = {section.rpartition("/")[2]: section for section in sections if "*" not in section}
    nearest = get_close_matches(node.rpartition("/")[2], by_name, n=1, cutoff=0.8)
    return by_name[nearest[0]] if nearest and node not in sections else None


def _sections(content: Mapping[Any, Any], node: str, path: Path) -> Iterator[tuple[str, Mapping[Any, Any]]]:
    for key, value in content.items():
        if key == _KEY and node and isinstance(value, dict | None):
            yield from [(node, value)] if value else []
        elif key != _KEY and get_close_matches(str(key).lower(), [_KEY], cutoff=0.8):
            raise UserError(f"{path}: unknown key '{key}'. {suggest(str(key), [_KEY])}")
        elif key != _KEY and isinstance(value, dict):
            yield from _sections(value, f"{node}/{str(key).strip('/')}", path)
        else:
            raise UserError(f"{path}: '{key}' is misplaced. Write NODE: {{{_KEY}: {{NAME: VALUE}}}}.")


def _flattened(values: Mapping[Any, Any], prefix: str, path: Path) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        name = f"{prefix}{key}"
        kinds = set(map(type, value if isinstance(value, list) else [value]))
        if isinstance(value, dict):
            yield from _flattened(value, f"{name}.", path)
        elif kinds == {int, float}:
            yield name, [float(item) for item in value]
        elif len(kinds) <= 1 and kinds <= {bool, int, float, str}:
            yield name, value
        else:
            raise UserError(f"{path}: give '{name}' a number, a truth value, text, or a list of one kind.")
