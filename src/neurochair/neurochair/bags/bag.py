"""Reads a rosbag2 bag, also a foreign or damaged one, as a stream: its length costs no memory."""

import logging
import sys
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from tqdm import tqdm

from neurochair.bags.contents import READERS
from neurochair.bags.definitions import OURS, types_with
from neurochair.bags.folder import missing_files, open_storage, storage_files
from neurochair.bags.notes import Notes
from neurochair.bags.storage import ZSTD_MAGIC, Channel, Stored, unzstd
from neurochair.bags.topics import TOPICS
from neurochair.core.errors import UserError, printable

log = logging.getLogger(__name__)

_UNSTAMPED = "geometry_msgs/msg/Twist"


class Entry(NamedTuple):
    """A message. Its times are Unix seconds; where the bag does not tell when it was sent, they are equal."""

    topic: str
    received: float
    sent: float
    value: Any


class Bag(AbstractContextManager["Bag"]):
    """Topics go by their relative names, in whichever namespace the chair ran."""

    def __init__(self, path: Path) -> None:
        self.path = path
        #: A sentence on each thing that is amiss. Each has been logged.
        self.warnings: list[str] = []
        self._scratch = TemporaryDirectory(prefix="neurochair-")
        self.scratch = Path(self._scratch.name)
        try:
            self._index()
        except BaseException as error:
            self._scratch.cleanup()
            if isinstance(error, OSError):
                raise UserError(f"Cannot read the bag {path}: {error.strerror}.") from None
            raise

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    @cached_property
    def notes(self) -> Notes:
        entries = sorted(self.read(["notes"]), key=lambda entry: entry.sent)
        return Notes((entry.value for entry in entries), str(self.path), self.warn)

    def require(self, topics: Iterable[str], purpose: str) -> None:
        if missing := [f"'{topic}'" for topic in topics if not self.counts.get(topic)]:
            raise UserError(
                f"{self.path} has no messages on {' or '.join(missing)}, which {purpose} needs. "
                "Record with record:=BAG, or with 'ros2 bag record --all-topics'."
            )

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)
            log.warning("%s", sentence)

    def read(self, topics: Collection[str], doing: str = "", since: float = 0.0) -> Iterator[Entry]:
        """In the order of recording, from the Unix time `since`. Progress is shown under the word `doing`."""
        names = {self._channels[topic].topic: topic for topic in topics if self.counts.get(topic)}
        total, unreadable = sum(self.counts[topic] for topic in names.values()), Counter[str]()
        for channel, received, sent, data in self._stored(names, doing, total) if names else ():
            if received / 1e9 < since:
                continue
            topic = names[channel.topic]
            try:
                plain = unzstd(data) if data.startswith(ZSTD_MAGIC) else data
                value = READERS[topic](self._types.deserialize_cdr(plain, self._channels[topic].type))
            except Exception:  # noqa: BLE001 - damaged bytes, or a damaged definition, raise every kind
                unreadable[topic] += 1
                continue
            yield Entry(topic, received / 1e9, (sent or received) / 1e9, value)
        for topic, count in unreadable.items():
            self.warn(f"{self.path}: {count} of the messages on '{topic}' cannot be read, and are left out.")

    def _stored(self, topics: Collection[str] | None, doing: str, total: int | None) -> Iterator[Stored]:
        messages = chain.from_iterable(storage.read(topics) for storage in self._storages.values())
        pace = 0.2 if sys.stderr.isatty() else 5.0
        options: dict[str, Any] = {"unit": " messages", "unit_scale": True, "delay": 2, "leave": False}
        try:
            yield from tqdm(messages, doing, total, mininterval=pace, **options) if doing else messages
        except OSError as error:
            raise UserError(f"Cannot read the bag {self.path}: {error.strerror}.") from None

    def _index(self) -> None:
        files = storage_files(self.path)
        self._storages = {file.name: open_storage(file, self.scratch) for file in files}
        counts, first, last = Counter[str](), sys.maxsize, 0
        for channel, received, _, _ in self._stored(None, "Opening", None):
            counts[channel.topic] += 1
            first, last = min(first, received), max(last, received)
        faults = [
            f"{printable(name)} {' and '.join(sorted(storage.faults))}"
            for name, storage in self._storages.items()
            if storage.faults
        ]
        faults += [f"{name} is missing" for name in missing_files(self.path, files)]
        if not counts:
            cause = f": {'; '.join(faults)}" if faults else ""
            raise UserError(f"{self.path} holds no messages{cause}. Restore it, or record the run again.")
        if faults:
            self.warn(f"{self.path}: {'; '.join(faults)}. Using the {counts.total()} messages that remain.")

        channels = [channel for storage in self._storages.values() for channel in storage.channels.values()]
        self._channels = self._recognise(channels, counts)
        self._types = types_with({channel.type: channel.definition for channel in self._channels.values()})
        #: For each of our topics that was recorded, its messages. And the Unix times of the first and last.
        self.counts = {topic: counts[channel.topic] for topic, channel in self._channels.items()}
        self.start, self.end = first / 1e9, last / 1e9

    def _recognise(self, channels: list[Channel], counts: Counter[str]) -> dict[str, Channel]:
        """The chair's namespace is where its EEG is; failing that, where any of its own topics are."""
        found: dict[str, dict[str, Channel]] = {}
        for channel in channels:
            for name, topic in TOPICS.items():
                fits = channel.type == topic.type or (name, channel.type) == ("cmd_vel", _UNSTAMPED)
                if fits and f"/{channel.topic}".endswith(f"/{name}"):
                    found.setdefault(channel.topic.removesuffix(name), {})[name] = channel
        chairs = [space for space, own in found.items() if "eeg" in own and counts[own["eeg"].topic]]
        chairs = chairs or [
            s for s, own in found.items() if any(c.type.startswith(OURS) for c in own.values())
        ]
        if len(chairs) > 1:
            raise UserError(
                f"{self.path} holds several chairs, in {printable(' and '.join(sorted(chairs)))}. "
                "Take one out with 'ros2 bag convert'."
            )
        return found.get(chairs[0] if chairs else "/", {})
