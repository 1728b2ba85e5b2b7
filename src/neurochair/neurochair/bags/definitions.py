"""Message definitions: those of ROS 2 Jazzy, and ours as this release or a bag's writer had them."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from rosbags.typesys import Stores, TypesysError, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from neurochair.core.resources import share

OURS = "neurochair_msgs/msg/"

_LONGEST = 20_000  # letters in a definition
_NAME = re.compile(r"[A-Za-z][\w/]*", re.ASCII)


@cache
def current_types() -> Typestore:
    return types_with({})


def types_with(definitions: Mapping[str, str]) -> Typestore:
    """`definitions` come from a bag, so that it still reads once a message has gained a field."""
    ours = dict(_current())
    for name, text in definitions.items():
        if name in ours:
            ours |= _fields_only(name, text)
    store = get_typestore(Stores.ROS2_JAZZY)
    store.register(ours)
    return store


@cache
def _current() -> dict[str, Any]:
    found: dict[str, Any] = {}
    for file in sorted(share("msg").glob("*.msg")):
        found |= get_types_from_msg(file.read_text(encoding="utf-8"), OURS + file.stem)
    return found


def _fields_only(name: str, text: str) -> dict[str, Any]:
    """rosbags generates Python from a definition, so only plain names pass, lest a bag inject code."""
    try:
        parsed = get_types_from_msg(text, name) if 0 < len(text) <= _LONGEST else {}
    except (TypesysError, RecursionError, ValueError):
        return {}
    ours: dict[str, Any] = {
        type_: ([], fields) for type_, (_, fields) in parsed.items() if type_.startswith(OURS)
    }
    return ours if _plain(list(ours.items())) else {}


def _plain(part: object) -> bool:
    if isinstance(part, list | tuple):
        return all(map(_plain, part))
    return isinstance(part, int) or bool(isinstance(part, str) and _NAME.fullmatch(part))
