"""Reads MCAP from front to back, and steps over damage.

Written by hand because rosbags refuses a cut file whole, stops at the first bad chunk, and drops the time at
which each message was sent.
"""

import os
import re
import struct
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

import lz4.frame  # type: ignore[import-untyped, unused-ignore]

from neurochair.bags.mcap import CHUNK, FOOTER, MAGIC, MESSAGE, RECORD, Op
from neurochair.bags.storage import LARGEST, Channel, Stored, unzstd

_DAMAGE = (ValueError, struct.error, RuntimeError)
_DAMAGED, _CUT = "is damaged in places", "is cut short"
_CHUNK_START = re.compile(rb"(?s)\x06.{4}\0{4}.{20}\0{4}.{4}(?:\0{4}|\x04\0{3}zstd|\x03\0{3}lz4).{4}\0{4}")
_SEARCH, _OVERLAP = 2**20, 64  # bytes


class McapReader:
    def __init__(self, path: Path) -> None:
        self.channels: dict[int, Channel] = {}
        self.faults: set[str] = set()
        self._path = path
        self._schemas: dict[int, tuple[str, str]] = {}

    def read(self, topics: Collection[str] | None = None) -> Iterator[Stored]:
        with self._path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if file.read(len(MAGIC)) != MAGIC:
                self.faults.add("does not begin as MCAP does" if size else "is empty")
            ended = self._read_summary(file, size)
            if size and not ended:
                self.faults.add(_CUT)
            offset = len(MAGIC)
            while offset < size:
                try:
                    op, body = _read_record(file, offset, size)
                    if op == Op.DATA_END and len(body) == 4:
                        return
                    # As a list, so that a damaged chunk gives nothing rather than half.
                    messages = list(self._take(op, body, topics))
                except _DAMAGE:
                    offset = _next_chunk(file, offset + 1, size)
                    if ended or offset < size:
                        self.faults.add(_DAMAGED)
                    continue
                offset += RECORD.size + len(body)
                yield from messages

    def _read_summary(self, file: BinaryIO, size: int) -> bool:
        """Learn the channels from the end, in case their first mention is lost. Says if there is an end."""
        footer = size - len(MAGIC) - FOOTER.size
        file.seek(max(footer, 0))
        ending = file.read()
        if footer < 0 or not ending.endswith(MAGIC):
            return False
        offset = FOOTER.unpack_from(ending)[0]
        with suppress(*_DAMAGE):
            while 0 < offset < footer:
                op, body = _read_record(file, offset, size)
                if op in {Op.SCHEMA, Op.CHANNEL}:
                    self._declare(op, body)
                offset += RECORD.size + len(body)
        return True

    def _take(self, op: int, body: bytes, topics: Collection[str] | None) -> Iterator[Stored]:
        records = _unpack(body) if op == Op.CHUNK else RECORD.pack(op, len(body)) + body
        end = 0
        while end < len(records):
            op, length = RECORD.unpack_from(records, end)
            start = end + RECORD.size
            if (end := start + length) > len(records):
                raise ValueError("a record overruns its chunk")
            if op == Op.MESSAGE:
                number, _, received, sent = MESSAGE.unpack_from(records, start)
                if (channel := self.channels.get(number)) is None:
                    self.faults.add(_DAMAGED)
                elif topics is None or channel.topic in topics:
                    yield channel, received, sent, records[start + MESSAGE.size : end]
            elif op in {Op.SCHEMA, Op.CHANNEL}:
                self._declare(op, records[start:end])

    def _declare(self, op: int, body: bytes) -> None:
        number, schema = struct.unpack_from("<HH", body)
        if op == Op.SCHEMA:
            name, encoding, definition = _texts(body, 2, 3)
            self._schemas.setdefault(number, (name, definition if encoding == "ros2msg" else ""))
        else:
            name, definition = self._schemas.get(schema, ("", ""))
            self.channels.setdefault(number, Channel(_texts(body, 4, 1)[0], name, definition))


def _read_record(file: BinaryIO, offset: int, size: int) -> tuple[int, bytes]:
    file.seek(offset)
    op, length = RECORD.unpack(file.read(RECORD.size))
    if not Op.HEADER <= op <= Op.DATA_END or length > min(LARGEST, size - offset - RECORD.size):
        raise ValueError("not a record")
    body = file.read(length)
    # With a damaged length, an index would swallow the chunks after it unnoticed.
    if op == Op.MESSAGE_INDEX and length != 6 + struct.unpack_from("<I", body, 2)[0]:
        raise ValueError("not an index")
    return op, body


def _unpack(chunk: bytes) -> bytes:
    _, _, size, crc = CHUNK.unpack_from(chunk)
    (compression,) = _texts(chunk, CHUNK.size, 1)
    start = CHUNK.size + 4 + len(compression) + 8
    if struct.unpack_from("<Q", chunk, start - 8)[0] != len(chunk) - start:
        raise ValueError("the chunk's two lengths differ")
    records = chunk[start:]
    if compression == "zstd":
        records = unzstd(records)
    elif compression == "lz4":
        records = lz4.frame.LZ4FrameDecompressor().decompress(records, min(size, LARGEST))
    if len(records) != size or (crc and crc != crc32(records)):
        raise ValueError("the chunk fails its checksum")
    return records


def _texts(body: bytes, offset: int, count: int) -> list[str]:
    texts = []
    for _ in range(count):
        (length,) = struct.unpack_from("<I", body, offset)
        offset += 4 + length
        texts.append(body[offset - length : offset].decode(errors="replace"))
    return texts


def _next_chunk(file: BinaryIO, offset: int, size: int) -> int:
    for start in range(offset, size, _SEARCH):
        file.seek(start)
        if found := _CHUNK_START.search(file.read(_SEARCH + _OVERLAP)):
            return start + found.start()
    return size
