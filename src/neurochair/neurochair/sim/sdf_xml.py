"""XML elements that remember their file and line, so that every complaint can point at its cause."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from xml.parsers import expat

from neurochair.core.errors import UserError
from neurochair.core.files import decode_text, marked_encoding, read_bytes

LARGEST_NUMBER = 1e7
MOST_ELEMENTS = 300_000
DEEPEST = 100
# A second of these would be passed over, and an obstacle would not be where its author thinks.
ONLY_ONE = ("pose", "geometry", "size", "radius", "length", "uri")
DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.IGNORECASE)


@dataclass(eq=False)
class Element:
    tag: str
    file: Path
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def location(self) -> str:
        return f"{self.file}, line {self.line}"

    @property
    def name(self) -> str:
        if not self.get("name"):
            raise self.error('has no name. Add name="...".')
        return self.get("name")

    def error(self, complaint: str) -> UserError:
        return UserError(f"{self.location}: <{self.tag}> {' '.join(complaint.split())}")

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def flag(self, attribute: str) -> bool:
        value = self.get(attribute).lower()
        if value not in ("", "true", "1", "false", "0"):
            raise self.error(f"has {attribute}='{self.get(attribute)}'. Write true or false.")
        return value in ("true", "1")

    def find_all(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def find(self, path: str) -> "Element | None":
        tag, _, rest = path.partition("/")
        found = (child for child in self.children if child.tag == tag)
        child = next(found, None)
        if tag in ONLY_ONE and (second := next(found, None)):
            raise second.error(f"is given twice in this <{self.tag}>. Keep one.")
        return child.find(rest) if child and rest else child

    def require(self, path: str) -> "Element":
        found = self.find(path)
        if found is None:
            raise self.error(f"has no <{path.replace('/', '><')}>. Add one.")
        return found

    def text_of(self, path: str) -> str:
        found = self.find(path)
        return found.text if found else ""

    def numbers(self, *counts: int) -> Sequence[float]:
        """This element's text as numbers, as many as one of `counts`."""
        try:
            values = [float(word) for word in self.text.split()]
        except ValueError:
            values = []
        if len(values) not in counts:
            wanted = "one number" if counts == (1,) else f"{' or '.join(map(str, counts))} spaced numbers"
            raise self.error(f"holds '{self.text[:80]}'. Write {wanted}, with a point for decimals.")
        if not all(abs(value) <= LARGEST_NUMBER for value in values):
            raise self.error(f"holds '{self.text[:80]}'. Write finite numbers within ±{LARGEST_NUMBER:.0f}.")
        return values

    def number(self, path: str) -> float:
        return self.require(path).numbers(1)[0]

    def lengths(self, path: str, count: int = 1) -> Sequence[float]:
        element = self.require(path)
        values = element.numbers(count)
        if min(values) <= 0:
            raise element.error(f"holds '{element.text}'. Write only numbers above zero.")
        return values


def read_xml(file: Path) -> Element:
    """The root element. Prefixes such as `gz:` need no declaration, as in Gazebo."""
    text = _decode(read_bytes(file, "description in SDF"), file)
    trimmed = text.lstrip()  # Gazebo forgives blank lines above the declaration.
    skipped_lines = text.count("\n", 0, len(text) - len(trimmed))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack: list[tuple[Element, list[str]]] = [(Element("", file, 0), [])]
    numbers = itertools.count(1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, file, parser.CurrentLineNumber + skipped_lines, attributes)
        if len(stack) > DEEPEST:
            raise element.error(f"is nested too deeply, over {DEEPEST} levels. Flatten the file.")
        if next(numbers) > MOST_ELEMENTS:
            raise element.error(f"brings the file to over {MOST_ELEMENTS:,} elements. Simplify it.")
        stack[-1][0].children.append(element)
        stack.append((element, []))

    def add_text(data: str) -> None:
        stack[-1][1].append(data)

    def end(_tag: str) -> None:
        element, pieces = stack.pop()
        element.text = "".join(pieces).strip()

    def refuse(what: str, name: str, *_: object) -> None:
        raise UserError(f"{file} has the XML {what} '{name}', which SDF lacks. Write its value out.")

    parser.StartElementHandler = start
    parser.CharacterDataHandler = add_text
    parser.EndElementHandler = end
    # Declarations can make a small file huge, or pull in another.
    parser.EntityDeclHandler = parser.SkippedEntityHandler = partial(refuse, "entity")
    parser.AttlistDeclHandler = partial(refuse, "attribute list")
    try:
        parser.Parse(trimmed, True)
    except expat.ExpatError as error:
        curly = re.search("=\\s*[“”„‘’]", "".join(trimmed.split("\n", error.lineno)[error.lineno - 1 :][:1]))
        raise UserError(
            f"{file}, line {error.lineno + skipped_lines}: not valid XML ({expat.ErrorString(error.code)}). "
            + ("Make its curly quotes straight." if curly else "Mend it there, or give an SDF file.")
        ) from None
    return stack[0][0].children[0]


def _decode(raw: bytes, file: Path) -> str:
    """Unicode is told from the bytes, which outlive a stale declaration. A code page must be declared."""
    text = decode_text(raw)
    declared = DECLARED_ENCODING.match(text)
    if declared is None or marked_encoding(raw) or (not raw.isascii() and text.encode() == raw):
        return text
    try:
        return raw.decode(declared[1]).encode().decode()  # Some codecs let half a character through.
    except (UnicodeError, LookupError):
        raise UserError(f"{file} is not the {declared[1]} text that it declares. Save it as UTF-8.") from None
