"""YAML from people: bounded in size and depth, and read as it was meant where that is beyond doubt."""

import re
from typing import Any

import yaml
import yaml.reader

from neurochair.core.errors import UserError

LARGEST = 256 * 1024  # bytes; the largest bundled file has a fortieth of that
MOST_VALUES = 50_000  # with every alias written out
DEEPEST = 50

_TAG = "tag:yaml.org,2002:"
_TAB_WIDTHS = (2, 4, 8)
_INDENT = re.compile(r"^[ \t]+", re.MULTILINE)
_CURLY_QUOTED = re.compile("[“„‘‚«](.*)[”“’‘»]")


class _Bounded(yaml.SafeLoader):
    """Measures a document while it is composed. PyYAML would also keep the last of two equal keys."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._values = self._depth = 0
        self._extents: dict[yaml.Node, tuple[int, int]] = {}  # each node's count of values, and its height

    def compose_node(self, parent: Any, index: Any) -> Any:
        event, before = self.peek_event(), self._values  # type: ignore[no-untyped-call]
        self._require_room(event, 1)
        self._depth += 1
        node: Any = super().compose_node(parent, index)
        self._depth -= 1
        if not isinstance(event, yaml.AliasEvent):
            self._values += 1
            height = 1 + max((self._extents[child][1] for child in _children(node)), default=0)
            self._extents[node] = self._values - before, height
        elif node in self._extents:
            values, height = self._extents[node]
            self._values += values
            self._require_room(event, height)
        else:
            raise _refusal(event, f"*{event.anchor} stands inside itself. Write its value out")
        return node

    def compose_mapping_node(self, anchor: Any) -> Any:
        node, seen = super().compose_mapping_node(anchor), set()
        for key in (key for key, _ in node.value if isinstance(key, yaml.ScalarNode)):
            if key.value in seen:
                raise _refusal(key, f"'{key.value}' is given twice. Keep one")
            seen.add(key.value)
        return node

    def _require_room(self, event: Any, height: int) -> None:
        if self._depth + height > DEEPEST:
            raise _refusal(event, f"it is nested over {DEEPEST} levels deep. Flatten it")
        if self._values > MOST_VALUES:
            raise _refusal(event, f"it holds over {MOST_VALUES:,} values, counting aliases. Shorten it")


class _AsTyped(_Bounded):
    """YAML 1.1 takes 010 for 8, 1:30 for 90 and 2024-01-01 for a date, and curly quotes for letters."""

    def compose_scalar_node(self, anchor: Any) -> Any:
        node = super().compose_scalar_node(anchor)
        if node.style:
            return node
        if quoted := _CURLY_QUOTED.fullmatch(node.value):
            node.value = quoted[1]
        elif ":" in node.value or node.tag == f"{_TAG}timestamp" or re.fullmatch(r"[-+]?0\d+", node.value):
            node.tag = f"{_TAG}str"
        return node


# `ros2 launch` writes a list parameter with this tag.
_AsTyped.add_constructor(f"{_TAG}python/tuple", _AsTyped.yaml_constructors[f"{_TAG}seq"])


class _TextKeys(_AsTyped):
    def compose_mapping_node(self, anchor: Any) -> Any:
        node = super().compose_mapping_node(anchor)
        for key, _ in node.value:
            key.tag = f"{_TAG}str"
        return node


def parse_exactly(text: str, where: object) -> Any:
    """As any other reader of YAML would, within our limits."""
    return _parse(text, where, _Bounded)


def parse_as_typed(text: str, where: object, text_keys: bool = False) -> Any:
    """Also takes no-break spaces and curly quotes, and tabs unless their width changes the meaning."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    loader = _TextKeys if text_keys else _AsTyped
    if "\t" not in text:
        return _parse(text, where, loader)
    readings, refusals = [], []
    for width in _TAB_WIDTHS:
        try:
            readings.append(_parse(_without_tabs(text, width), where, loader))
        except UserError as error:
            refusals.append(error)
    if not readings:
        raise refusals[0]
    if len({repr(reading) for reading in readings}) > 1:
        raise UserError(f"{where} mixes tabs and spaces, so its meaning is in doubt. Indent it with spaces.")
    return readings[0]


def _without_tabs(text: str, width: int) -> str:
    return _INDENT.sub(lambda indent: indent[0].expandtabs(width), text).replace("\t", " ")


def _parse(text: str, where: object, loader: type[_Bounded]) -> Any:
    try:
        documents = [document for document in yaml.load_all(text, loader) if document is not None]
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise UserError(f"{where}{line} is not valid YAML: {error.problem}.") from None
    except yaml.reader.ReaderError:
        raise UserError(f"{where} holds characters that are not text in UTF-8. Save it as UTF-8.") from None
    except (ValueError, LookupError, AttributeError, TypeError, OverflowError):  # such as `!!bool maybe`
        raise UserError(f"{where} holds a value that YAML cannot read. Put it in quotes.") from None
    if len(documents) > 1:
        raise UserError(f"{where} holds {len(documents)} YAML documents. Remove the '---' between them.")
    return documents[0] if documents else None


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [child for pair in node.value for child in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []


def _refusal(culprit: Any, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=culprit.start_mark)
