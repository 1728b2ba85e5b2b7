"""Writes a rosbag2 folder: one MCAP file, and the `metadata.yaml` that `ros2 bag` starts from."""

import os
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from neurochair import __version__
from neurochair.bags import METADATA, require_new
from neurochair.bags.definitions import current_types
from neurochair.bags.mcap_writer import McapWriter
from neurochair.bags.storage import Channel
from neurochair.core.errors import UserError
from neurochair.core.files import write_whole

# The last version with QoS as a string of numbers, which every rosbag2 since Humble reads.
_ROSBAG2_VERSION = 8
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


class BagWriter:
    """Once the disk has refused, `failure` says why and nothing more is written. It raises only at first."""

    def __init__(self, folder: Path) -> None:
        self.failure = ""
        self._folder = folder
        self._name = f"{folder.resolve().name}_0.mcap"
        self._channels: dict[str, int] = {}
        self._topics: list[dict[str, str]] = []
        self._newest = 0
        try:
            require_new(folder)
            folder.mkdir(parents=True, exist_ok=True)
            self._mcap = McapWriter(folder / self._name)
        except OSError as error:
            raise UserError(f"Cannot record to {folder}: {error.strerror}. Choose another folder.") from None
        self._sync(self._metadata())
        # Waiting for the disk is left to a thread, so that a slow one does not widen what a kill loses.
        self._background = ThreadPoolExecutor(1)
        self._syncing: Future[None] | None = None

    @property
    def seconds(self) -> float:
        first, last = self._mcap.span
        return (last - first) / 1e9

    def add_topic(self, topic: str, type_name: str, *, latched: bool = False) -> None:
        if self.failure:
            return
        types, qos = current_types(), _qos(latched)
        definition, digest = types.generate_msgdef(type_name, ros_version=2)[0], types.hash_rihs01(type_name)
        try:
            self._channels[topic] = self._mcap.add_channel(
                Channel(topic, type_name, definition),
                {"offered_qos_profiles": qos, "topic_type_hash": digest},
            )
        except OSError as error:
            self.failure = str(error.strerror)
            return
        entry = {"name": topic, "type": type_name, "serialization_format": "cdr"}
        self._topics.append(entry | {"offered_qos_profiles": qos, "type_description_hash": digest})

    def write(self, topic: str, data: bytes, received: int, sent: int | None = None) -> None:
        """Times are Unix nanoseconds. A clock that is set back cannot reorder the bag."""
        if not self.failure:
            self._newest = max(self._newest, received)
            self._mcap.add(self._channels[topic], self._newest, sent or received, data)

    def flush(self) -> None:
        """From here on, all that was written outlasts the process."""
        try:
            self._mcap.flush()
        except OSError as error:
            self.failure = str(error.strerror)
        if not self.failure and (self._syncing is None or self._syncing.done()):
            self._syncing = self._background.submit(self._sync, self._metadata())

    def close(self) -> None:
        self.flush()
        self._background.shutdown()
        self._sync(self._metadata())
        with suppress(OSError):  # The bag is whole without its index.
            self._mcap.close()

    def _sync(self, metadata: dict[str, Any]) -> None:
        """If this fails, the counts in the older metadata are a little short. The next flush tells why."""
        with suppress(OSError, UserError), write_whole(self._folder / METADATA) as partial:
            self._mcap.sync()
            partial.write_text(yaml.dump(metadata, Dumper=_DUMPER, sort_keys=False))

    def _metadata(self) -> dict[str, Any]:
        (first, last), counts = self._mcap.span, self._mcap.counts

        def extent() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": first},
                "duration": {"nanoseconds": last - first},
                "message_count": counts.total(),
            }

        information = {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            **extent(),
            "topics_with_message_count": [
                {"topic_metadata": topic, "message_count": counts[self._channels[topic["name"]]]}
                for topic in self._topics
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._name],
            "files": [{"path": self._name, **extent()}],
            "custom_data": {"written_by": f"neurochair {__version__}"},
            "ros_distro": os.environ.get("ROS_DISTRO", "jazzy"),
        }
        return {"rosbag2_bagfile_information": information}


def _qos(latched: bool) -> str:
    """What `ros2 bag play` is to offer: reliable, which suits every subscriber. The numbers are rmw's."""
    depth, durability = (10, 1) if latched else (200, 2)
    profile = {"history": 1, "depth": depth, "reliability": 1, "durability": durability}
    limits = {name: dict(_FOREVER) for name in ("deadline", "lifespan", "liveliness_lease_duration")}
    return yaml.safe_dump([profile | limits | {"liveliness": 1, "avoid_ros_namespace_conventions": False}])
