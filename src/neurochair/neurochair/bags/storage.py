"""The interface that rosbag2's two storage formats, MCAP and SQLite, share."""

import sys
from collections.abc import Collection, Iterator
from typing import NamedTuple, Protocol

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

__all__ = ["LARGEST", "ZSTD_MAGIC", "Channel", "Storage", "Stored", "unzstd", "zstd"]

LARGEST = 2**28  # bytes in a record once unpacked; more is damage, or a bomb
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"


class Channel(NamedTuple):
    topic: str
    type: str
    #: The text of the type's .msg files; empty if the bag has none.
    definition: str = ""


#: A message: its channel, when it was received and when sent in Unix nanoseconds, and its bytes.
Stored = tuple[Channel, int, int, bytes]


class Storage(Protocol):
    #: Both are complete once `read` has run to its end. Each fault is the end of a sentence about the file.
    channels: dict[int, Channel]
    faults: set[str]

    def read(self, topics: Collection[str] | None = None) -> Iterator[Stored]:
        """Whatever can be saved of these topics, or of all, in the order of recording."""


def unzstd(packed: bytes) -> bytes:
    try:
        return zstd.ZstdDecompressor().decompress(packed, LARGEST)
    except zstd.ZstdError as error:
        raise ValueError(error) from None
