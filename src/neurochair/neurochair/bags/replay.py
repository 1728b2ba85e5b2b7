"""Runs a bag's EEG through decoders and fusion again, and compares each tick with the run's.

The loop is open: at each tick the scheme is given the pose, scan, guidance and arming that fusion had.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from neurochair.bags.bag import Bag, Entry
from neurochair.bags.comparison import Agreement, Comparison
from neurochair.bags.messages import Intake, Tick
from neurochair.bags.redecoding import Redecoding
from neurochair.bags.replay_config import ReplayConfig
from neurochair.bags.ticks import with_estimated_ticks
from neurochair.bags.topics import best_scans
from neurochair.core.errors import UserError, printable
from neurochair.core.geometry import Pose
from neurochair.decoders.base import Kind
from neurochair.decoders.model import Model
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import TICKS_PER_SECOND, Chunk
from neurochair.navigation.building import Building, read_building
from neurochair.pipeline.model_set import ModelSet, make_scheme
from neurochair.safety.limits import SafetySettings
from neurochair.schemes.fusion import ARTEFACT, Fusion

_MOST_WAITING = 3000  # predictions kept for a tick that has not come; fusion would have given up long before


def replay(bag: Bag, ingredients: ReplayConfig) -> Comparison:
    bag.require(["eeg"], "a replay")
    return _Replay(bag, ingredients).run()


def _building_in(bag: Bag, map_file: Path) -> Building:
    try:
        return read_building(map_file)
    except UserError as error:
        raise UserError(printable(str(error)).replace(f"{bag.scratch}/", f"{bag.path}'s ")) from None


class _Replay:
    def __init__(self, bag: Bag, setup: ReplayConfig) -> None:
        name, config, models, fitted_to, map_file = setup
        building = _building_in(bag, map_file) if map_file else None
        self._bag, self._scheme = bag, make_scheme(name, config, fitted_to, building)
        self._fusion, self._mount = Fusion(self._scheme), config.get("safety", SafetySettings).mount
        self._commands: dict[float, tuple[str, ...]] = defaultdict(tuple)
        intakes, markers = defaultdict[str, list[Intake]](list), list[Marker]()
        for topic, _, _, value in bag.read(["commands", "intake", "markers"], "Preparing"):
            if topic == "commands":
                self._commands[value.time] += (value.name,)
            else:
                (intakes[value.kind] if topic == "intake" else markers).append(value)
        trained = ModelSet(name, models, config).trained
        self._decoders = {
            kind: Redecoding(model.decoder, intakes[kind], markers, str(bag.path))
            for kind, model in trained.items()
        }
        if "p300" in self._fusion.kinds and not (intakes["p300"] or "markers" in bag.counts):
            bag.require(["markers"], "a P300 decoder")
        self._found = Comparison(decoders={kind: Agreement() for kind in self._decoders})
        self._found.changed = self._changes(trained)
        self._predictions = {kind: deque[Prediction](maxlen=_MOST_WAITING) for kind in self._fusion.kinds}
        self._ticks: deque[Tick] = deque()
        self._origin = math.nan
        self._halted = False
        self._last = Tick(-math.inf, -1, 0, Pose())

    def run(self) -> Comparison:
        for entry in self._entries():
            if entry.topic == "eeg":
                self._decode(entry.value)
            elif entry.topic == "ticks":
                self._ticks.append(entry.value)
            elif entry.topic.startswith("predictions/"):
                self._found.decoders[entry.topic.partition("/")[2]].add(entry.value, replayed=False)
            while self._ticks and self._has_reached(self._ticks[0].time):
                self._decide(self._ticks.popleft())
        bag = self._bag
        if any(decoder.lacking for decoder in self._decoders.values()):
            bag.warn(f"{bag.path} lacks some EEG that the decoders had, so the replay may differ.")
        if len(self._ticks) > TICKS_PER_SECOND:
            bag.warn(f"{bag.path} lacks the EEG of its last {len(self._ticks)} ticks. They are left out.")
        if not self._found.ticks:
            raise UserError(
                f"{bag.path} holds no tick with its EEG, so there is nothing to compare. "
                "Record a run in which fusion decides."
            )
        # A bag may end between a command and its tick. Any earlier one that is left was not repeated.
        for time, names in self._commands.items():
            if self._origin <= time <= self._last.time:
                self._found.add_commands(time - self._origin, names, ())
        self._found.differences.sort()
        if self._halted and bag.notes.scheme and bag.notes.scheme.fusion_revision < Fusion.revision:
            self._found.changed.append(
                "Fusion has changed since this bag was made: a lasting artefact now halts the chair."
            )
        return self._found

    def _changes(self, models: Mapping[Kind, Model]) -> list[str]:
        """A sentence for the scheme and each decoder whose `revision` is not the one that was recorded."""
        scheme, decoders = self._bag.notes.scheme, self._bag.notes.decoders
        parts = [(f"{scheme.name} scheme", scheme.revision, self._scheme.revision)] if scheme else []
        parts += [
            (f"{model.name} decoder", decoders[kind].revision, model.decoder.revision)
            for kind, model in models.items()
            if kind in decoders
        ]
        return [
            f"The {part} has changed since this bag was made (revision {then} then, {now} now)."
            for part, then, now in parts
            if then != now
        ]

    def _entries(self) -> Iterator[Entry]:
        bag, topics = self._bag, ["eeg", *(f"predictions/{kind}" for kind in self._decoders)]
        if "commands" not in bag.counts:
            bag.warn(f"{bag.path} has no topic 'commands', so every command of the replay will differ.")
        if bag.counts.get("ticks"):
            return bag.read([*topics, "ticks"], "Replaying")
        held = ["safety/status", "odom", *[best_scans(bag.counts)] * self._scheme.scans]
        bag.require(held, "a replay without 'ticks'")
        bag.warn(f"{bag.path} has no 'ticks'. What fusion held is estimated, so the replay may differ.")
        return with_estimated_ticks(bag.read([*topics, *held], "Replaying"))

    def _decode(self, chunk: Chunk) -> None:
        if math.isnan(self._origin):
            self._origin = chunk.start
        for kind, decoder in self._decoders.items():
            for prediction in decoder.push(chunk):
                self._found.decoders[kind].add(prediction, replayed=True)
                if kind in self._predictions:
                    self._predictions[kind].append(prediction)

    def _has_reached(self, time: float) -> bool:
        return all(waiting and waiting[-1].time >= time for waiting in self._predictions.values())

    def _decide(self, tick: Tick) -> None:
        if tick.number != self._last.number + 1:
            self._bag.warn(f"{self._bag.path} lacks some of fusion's ticks, so the replay may differ.")
        if tick.arming != self._last.arming:
            self._fusion.arm(False)
            self._fusion.arm(bool(tick.arming), tick.seed)
        self._last = tick
        scan, decision = tick.scan, None
        if scan and scan.unseen is None:
            # A recorded tick's angles are as fusion used them, an estimated one's as its driver sent them.
            scan = replace(scan, origin=self._mount.pose) if tick.velocity else self._mount.place(scan)
        for waiting in self._predictions.values():
            while waiting and waiting[0].time <= tick.time:
                if (prediction := waiting.popleft()).time == tick.time:
                    decision = self._fusion.push(prediction, tick.pose, scan, tick.guidance)
        if decision:
            self._found.ticks += 1
            self._halted |= ARTEFACT in decision.action.commands
            recorded = self._commands.pop(tick.time, ())
            self._found.add_commands(tick.time - self._origin, recorded, decision.action.commands)
            if tick.velocity:
                self._found.add_velocities(tick.velocity, decision.action.velocity)
