"""What a report needs of a bag, gathered in one pass. Samples and scans are summed up as they go by."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neurochair.bags.bag import Bag, Entry
from neurochair.bags.contents import Command, Safety, Shown
from neurochair.bags.topics import PREDICTIONS, best_scans
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import IMAGERY, Marker, frequency_of, relabel
from neurochair.eeg.signal import Array
from neurochair.evaluation.report.quality import QualityMeter
from neurochair.evaluation.report.scoring import Scorer
from neurochair.evaluation.report.surroundings import Surroundings
from neurochair.schemes.base import Screen
from neurochair.sim.bag_notes import read_course

_MOST_CLASSES = 24


class Series:
    """Rows of numbers, at eight bytes a number."""

    def __init__(self, width: int = 2) -> None:
        self._width, self._values = width, array("d")

    def __len__(self) -> int:
        return len(self._values) // self._width

    def add(self, *row: float) -> None:
        self._values.extend(row)

    @property
    def columns(self) -> Array:
        return np.array(self._values).reshape(-1, self._width).T


class Run:
    """A `stamp` is on the EEG's clock, and `sent` on the wall clock. `since_start` brings them together."""

    def __init__(self, bag: Bag, labels: Sequence[str] = ()) -> None:
        self.bag, self.course = bag, read_course(bag)
        markers = (entry.value for entry in bag.read(["markers"], "Preparing"))
        self.markers: list[Marker] = sorted(relabel(markers, labels, bag.path.name))
        self.cued = any(m.name in IMAGERY or m.is_target or frequency_of(m.name) for m in self.markers)
        self.quality, self.scorer, self.surroundings = QualityMeter(), Scorer(self.course), Surroundings(bag)
        self.commands: list[Command] = []
        #: Each change, with when it was sent.
        self.safety: list[tuple[float, Safety]] = []
        self.touches: list[tuple[float, tuple[str, ...]]] = []
        #: Each new question, and each new prompt between questions.
        self.screens: list[Shown] = []
        self.eeg = Series()  # the newest sample's stamp, sent
        self.decided = Series()  # stamp, sent
        self.predicted = defaultdict[str, Series](Series)  # for each kind: stamp, sent
        #: For each kind and class: stamp, probability.
        self.beliefs = defaultdict[str, dict[str, Series]](dict)
        #: Only where there are cues to judge them by.
        self.predictions = defaultdict[str, list[Prediction]](list)
        self.motion = Series(6)  # sent, x, y, yaw, linear, angular
        self.located = Series(6)  # the same, with the pose at which the scheme placed the chair on its map
        self.requests = Series(3)  # sent, linear, angular
        self._origin, self._velocity = 0.0, STOP

        self._poses = "ground_truth" if bag.counts.get("ground_truth") else "odom"
        self._decisions = "ticks" if bag.counts.get("ticks") else "commands"
        topics = ["eeg", *PREDICTIONS, "commands", "screen", "safety/status", "contacts", "cmd_vel_requested"]
        scans = [] if self.course else [best_scans(bag.counts)]
        for entry in bag.read([*topics, self._poses, self._decisions, *scans], "Reading"):
            self._take(entry)
        if not (self.eeg or self.motion or self.commands or self.safety):
            raise UserError(
                f"{bag.path} has no messages on 'eeg', 'odom', 'commands' or 'safety/status' to report. "
                "Record a run with record:=BAG."
            )
        self._clocks = self.eeg.columns
        self._origin = self._origin if self.eeg else bag.start

    @property
    def scheme(self) -> str:
        noted = self.bag.notes.scheme
        return noted.name if noted else next((command.scheme for command in self.commands), "")

    @property
    def span(self) -> tuple[float, float]:
        """What the time line shows: the EEG, and the moment after it in which a stop may come."""
        start, end = self.when([self.bag.start, self.bag.end])
        return (0.0 if self.eeg else float(start)), max(float(end), 1.0)

    def since_start(self, stamps: Array | Sequence[float]) -> Array:
        """Seconds since the first sample, as `replay` and `export` count them."""
        return np.asarray(np.subtract(stamps, self._origin), float)

    def when(self, sent: Array | Sequence[float]) -> Array:
        """As `since_start`, for the wall clock, which a simulation may outrun."""
        if not self.eeg:
            return self.since_start(sent)
        stamps, walls = self._clocks
        beyond = np.subtract(sent, np.clip(sent, walls[0], max(walls[0], walls[-1])))
        return self.since_start(np.interp(sent, walls, stamps) + beyond)

    def _take(self, entry: Entry) -> None:
        topic, _, sent, value = entry
        if topic == self._decisions:
            self.decided.add(value.time, sent)
        if topic == "ticks" and value.map_pose:
            self.located.add(sent, *value.map_pose, *self._velocity)
        if topic == self._poses:
            self._move(entry)
        elif topic in PREDICTIONS:
            self._believe(topic.partition("/")[2], value, sent)
        elif topic == "eeg":
            self._origin = self._origin if self.eeg else value.start
            self.eeg.add(value.start + (len(value) - 1) / value.rate, sent)
            self.quality.push(value)
        elif topic == "screen":
            self._show(value)
        elif topic == "cmd_vel_requested":
            self.requests.add(sent, *value)
        elif topic in {"scan", "scan_fused"}:
            self.surroundings.see(value)
        else:
            self._note(entry)

    def _note(self, entry: Entry) -> None:
        topic, _, sent, value = entry
        self.scorer.take(topic, value)
        if topic == "commands":
            self.commands.append(value)
        elif topic == "safety/status" and not (self.safety and self.safety[-1][1] == value):
            self.safety.append((sent, value))
        elif topic == "contacts" and value != (self.touches[-1][1] if self.touches else ()):
            self.touches.append((sent, value))

    def _show(self, shown: Shown) -> None:
        def gist(screen: Screen) -> int | str:
            return screen.question or screen.prompt

        if not self.screens or gist(shown.screen) != gist(self.screens[-1].screen):
            self.screens.append(shown)

    def _move(self, entry: Entry) -> None:
        start = self.course.world.start if self.course and entry.topic == "odom" else None
        pose: Pose = start.compose(entry.value.pose) if start else entry.value.pose
        self.motion.add(entry.sent, *pose, *entry.value.velocity)
        self.scorer.move(entry.value._replace(pose=pose))
        self.surroundings.pose, self._velocity = pose, entry.value.velocity

    def _believe(self, kind: str, prediction: Prediction, sent: float) -> None:
        self.predicted[kind].add(prediction.time, sent)
        beliefs = self.beliefs[kind]
        for name, probability in prediction.probabilities.items():
            if name not in beliefs and len(beliefs) < _MOST_CLASSES:
                beliefs[name] = Series()
            if name in beliefs:
                beliefs[name].add(prediction.time, probability)
        if self.cued:
            flashes = tuple(flash._replace(time=flash.time - self._origin) for flash in prediction.flashes)
            self.predictions[kind].append(
                replace(prediction, time=prediction.time - self._origin, flashes=flashes)
            )
