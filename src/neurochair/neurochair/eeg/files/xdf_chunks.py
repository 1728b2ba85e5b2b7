"""Validates XDF's chunks. pyxdf allocates whatever a chunk claims, so it gets only sound ones."""

import gzip
import io
import mmap
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, ParseError, iterparse

from neurochair.eeg import limits
from neurochair.eeg.hints import Origin

_MAGIC = b"XDF:"
_FILE_HEADER, _STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET, _BOUNDARY, _FOOTER = range(1, 7)
_BOUNDARY_MARK = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_WIDTHS = {"int8": 1, "int16": 2, "int32": 4, "int64": 8, "float32": 4, "double64": 8, "string": 2}
_PIECE = 2**20


@contextmanager
def checked(path: Path, origin: Origin) -> Iterator[IO[bytes]]:
    """The file, unpacked and without its damaged parts."""
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if file.read(2) == b"\x1f\x8b":
            file = stack.enter_context(tempfile.TemporaryFile())
            _unpack(path, file)
        file.seek(0)
        if file.read(4) != _MAGIC:
            raise ValueError("it does not begin as XDF does")
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            spans = _ChunkScanner(data, origin.name).sound_spans()
            if skipped := len(data) - sum(end - first for first, end in spans):
                origin.warn(f"is damaged or cut short; {skipped:,} bytes of it are left out.")
                file = stack.enter_context(tempfile.TemporaryFile())
                for first, end in spans:
                    file.writelines(data[at : min(at + _PIECE, end)] for at in range(first, end, _PIECE))
        file.seek(0)
        yield file


def _unpack(path: Path, into: IO[bytes]) -> None:
    largest = min(limits.LARGEST_FILE, 10**7 + 100 * path.stat().st_size)  # EEG packs to a half, or a fifth
    with gzip.open(path) as packed:
        while piece := packed.read(_PIECE):
            into.write(piece)
            limits.check_amount(into.tell(), largest, "bytes when unpacked", str(path))
    into.flush()


class _ChunkScanner:
    def __init__(self, data: mmap.mmap, source: str) -> None:
        self._data, self._source = data, source
        self._streams: dict[bytes, tuple[int, str]] = {}  # the count and the format of each one's channels
        self._values = self._texts = 0

    def sound_spans(self) -> list[tuple[int, int]]:
        spans, first, at = [], 0, len(_MAGIC)
        while at < len(self._data):
            try:
                at = self._chunk_end(at)
            except (ValueError, LookupError, ParseError):
                spans.append((first, at))
                boundary = self._data.find(_BOUNDARY_MARK, at + 1)
                first = at = len(self._data) if boundary < 0 else boundary + len(_BOUNDARY_MARK)
        return [*spans, (first, at)]

    def _number(self, at: int) -> tuple[int, int]:
        """A number that is preceded by its own width, and where it ends."""
        if (width := self._data[at]) not in {1, 4, 8}:
            raise ValueError
        return int.from_bytes(self._data[at + 1 : at + 1 + width], "little"), at + 1 + width

    def _chunk_end(self, at: int) -> int:
        length, at = self._number(at)
        end, tag = at + length, int.from_bytes(self._data[at : at + 2], "little")
        if length < 2 or end > len(self._data):
            raise ValueError
        stream = self._data[at + 2 : at + 6]
        if tag == _SAMPLES:
            self._check_samples(at + 6, end, *self._streams[stream])
        elif tag == _CLOCK_OFFSET and (length != 22 or stream not in self._streams):
            raise ValueError
        elif tag in {_FILE_HEADER, _STREAM_HEADER, _FOOTER}:
            limits.check_amount(length, limits.LARGEST_HEADER, "bytes in a header", self._source)
            info = self._xml(self._data[at + (2 if tag == _FILE_HEADER else 6) : end])
            if tag == _STREAM_HEADER:
                limits.check_channels(count := int(info.findtext("channel_count", "")), self._source)
                self._streams[stream] = max(1, count), info.findtext("channel_format", "")
            elif tag == _FOOTER and stream not in self._streams:
                raise ValueError
        return end

    def _check_samples(self, at: int, end: int, channels: int, kind: str) -> None:
        count, at = self._number(at)
        stamps = end - at - count * (1 + channels * _WIDTHS[kind])
        if stamps < 0 or (kind != "string" and (stamps % 8 or stamps > 8 * count)):
            raise ValueError
        self._values += count * channels
        limits.check_amount(self._values, limits.MOST_VALUES, "values", self._source)
        if kind == "string":
            self._texts += count * channels
            limits.check_amount(self._texts, limits.MOST_MARKERS, "markers", self._source)
            for _ in range(count):
                at += 9 if self._data[at] else 1
                for _ in range(channels):
                    at = sum(self._number(at))
            if at != end:
                raise ValueError

    def _xml(self, content: bytes) -> Element:
        text = content.decode(errors="replace")
        if "<!ENTITY" in text:
            raise ValueError
        depth = 0
        for event, element in iterparse(io.StringIO(text), ("start", "end")):  # noqa: B007
            depth += 1 if event == "start" else -1
            limits.check_amount(depth, limits.DEEPEST_XML, "levels of XML", self._source)
        root: Element = element
        return root
