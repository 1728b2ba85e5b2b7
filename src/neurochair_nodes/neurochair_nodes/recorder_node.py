"""Records the run as a rosbag2 bag. It only subscribes, so its failure cannot affect the chair."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from operator import itemgetter
from pathlib import Path
from pkgutil import resolve_name
from typing import Literal

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from neurochair_msgs.msg import Eeg, Marker, Note
from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message
from rclpy.subscription import Subscription

from neurochair.bags.definitions import current_types
from neurochair.bags.eeg_origin import origin_of
from neurochair.bags.notes import RunNote
from neurochair.bags.run_metadata import in_full
from neurochair.bags.topics import TOPICS
from neurochair.bags.writer import BagWriter
from neurochair.core.errors import UserError
from neurochair.core.settings import setting
from neurochair.pipeline.model_set import make_scheme
from neurochair_nodes import convert
from neurochair_nodes.endpoints import MatchingSubscription, Polled, take
from neurochair_nodes.parameters import ModelParameters, Words, declare
from neurochair_nodes.run_metadata import MetadataPublisher
from neurochair_nodes.runtime import NEWEST, ChairNode, spin

log = logging.getLogger(__name__)

_PERIOD = 0.25
_LINGER = 0.2  # seconds to wait at the end for the other nodes' last messages
_MATCHING = 0.5  # seconds for a publisher that we have found to find us
_DEPTH = 5000  # messages that may queue on a topic while the recorder is held up
_QOS = {
    "whole": QoSProfile(depth=_DEPTH),
    "latched": QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL),
    "newest": QoSProfile(depth=_DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT),
}


class Parameters(ModelParameters):
    bag: str = setting("", "A new folder for the bag")
    topics: Words = setting((), "Topics to record beside the suite's own")
    origin: Literal["", "real", "composite", "synthetic"] = setting(
        "", "What the EEG is: real, composite or synthetic. Empty to take an amplifier's or a file's as real"
    )
    stream: str = setting("", "The run's LSL stream")
    file: str = setting("", "The recording that the run plays")
    pilot: bool = setting(False, "Whether the pilot drives")
    pace: str = setting("", "Its pace: ideal or human")
    pilot_eeg: Words = setting((), "The recordings that it plays")
    scramble: bool = setting(False, "Whether it plays a random class")
    labels: Words = setting((), "The rules that rename their markers")
    speed: float = setting(1.0, "How fast the run goes", "times real time", 0.1, 100)
    guard: bool = setting(True, "Whether the lidar guard was asked for")
    port: str = setting("", "The chair's serial port")


class Recorder(ChairNode):
    def __init__(self) -> None:
        super().__init__("recorder")
        p = declare(self, Parameters)
        if not p.bag:
            raise UserError("The recorder has nowhere to write. Add record:=BAG, with a new folder.")
        note = _describe_run(p)
        try:
            names = {name: self.resolve_topic_name(name) for name in [*TOPICS, *p.topics]}
        except (InvalidTopicNameException, RuntimeError):
            raise UserError(
                f"{', '.join(p.topics)}: not all of these can name a topic. Check them."
            ) from None
        self._awaited = {full: name for name, full in reversed(names.items())}
        self._order = list(names.values())
        self._folder = Path(p.bag).expanduser()
        self._bag = BagWriter(self._folder)
        self._taps: list[MatchingSubscription] = []
        self._eeg_found: float | None = None
        self._failure_told = False
        # What is sent after the referee's verdict is the graph's shutting down, and no part of the run.
        self._verdict = math.inf

        self._diagnostics = self.create_publisher(DiagnosticArray, "diagnostics", NEWEST)
        MetadataPublisher(self).write("run", note)
        for name, topic in TOPICS.items():
            if topic.delivery != "newest" and name != "ticks" and not name.startswith("/"):
                self._tap(names[name], topic.type)
        self.every(_PERIOD, self._record)
        self.every(1.0, self._diagnose)

    def last_words(self) -> None:
        time.sleep(_LINGER)
        self._drain()
        self._bag.close()
        if self._bag.failure:
            log.warning("%s", self._failure())

    def _record(self) -> None:
        self._drain()
        self._bag.flush()
        self._find_topics()

    def _find_topics(self) -> None:
        if self._eeg_found is None and self.count_publishers(self.resolve_topic_name("eeg")):
            self._eeg_found = time.monotonic()
        # Fusion takes a listener on `ticks` as the sign that the first EEG will be recorded.
        ready = self._eeg_found is not None and time.monotonic() - self._eeg_found >= _MATCHING
        for full, name in list(self._awaited.items()):
            if name == "ticks":
                if ready:
                    self._tap(full, TOPICS[name].type)
            elif publishers := self.get_publishers_info_by_topic(full):
                self._tap(full, publishers[0].topic_type)
        for tap in self._taps:
            # A lab's own node may offer these as best effort, which a reliable subscription never hears.
            if tap.subscription.msg_type in {Eeg, Marker}:
                tap.match()

    def _tap(self, full: str, type_name: str) -> None:
        name, kind = self._awaited.pop(full), None
        if type_name in current_types().types:
            with suppress(ImportError):
                kind = resolve_name(type_name.replace("/", "."))
        if kind is None:
            log.warning("%s is not recorded: its type, %s, is not known here.", full, type_name)
            return
        delivery = TOPICS[name].delivery if name in TOPICS else "newest"
        self._bag.add_topic(full, type_name, latched=delivery == "latched")
        tap = self.create_subscription(kind, full, lambda _: None, _QOS[delivery], callback_group=Polled())
        self._taps.append(MatchingSubscription(self, tap))
        self._taps.sort(key=lambda each: self._order.index(each.subscription.topic))

    def _drain(self) -> None:
        messages = [message for tap in self._taps for message in self._take(tap.subscription)]
        for received, sent, topic, data in sorted(messages, key=itemgetter(0)):
            if sent <= self._verdict:
                self._bag.write(topic, data, received, sent)

    def _take(self, tap: Subscription) -> Iterator[tuple[int, int, str, bytes]]:
        received = 0
        for data, info in take(tap, raw=True):
            # A topic keeps its order even if the clock is set back.
            received = max(received, info["received_timestamp"] or time.time_ns())
            if tap.msg_type is Note and deserialize_message(data, Note).subject == "outcome":
                self._verdict = info["source_timestamp"]
            yield received, info["source_timestamp"], tap.topic, data

    def _diagnose(self) -> None:
        failed = bool(self._bag.failure)
        entry = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if failed else DiagnosticStatus.OK,
            name=self.get_fully_qualified_name(),
            message=self._failure() if failed else "recording",
        )
        self._diagnostics.publish(DiagnosticArray(header=convert.header(time.time()), status=[entry]))
        if failed and not self._failure_told:
            self._failure_told = True
            log.warning("%s Driving goes on.", entry.message)

    def _failure(self) -> str:
        bag = self._bag
        return f"Recording stopped: {bag.failure}. {self._folder} holds the first {bag.seconds:.0f} s."


def _describe_run(p: Parameters) -> RunNote:
    config = p.load_config()
    kinds = len(make_scheme(p.scheme, config, p.models).needs())
    origin, source = origin_of(p.file, p.stream, p.pilot_eeg if p.pilot else None, kinds)
    return RunNote(
        eeg=p.origin or origin,
        source=source,
        scramble=p.pilot and p.scramble,
        arguments=p.model_dump(mode="json"),
        settings=in_full(config, *["chair"] * bool(p.port), *["synthetic"] * (origin == "synthetic")),
    )


def main() -> None:
    spin(Recorder)
