"""One run's part of the page, measured and drawn. It holds little, so many runs fit in memory."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from neurochair.bags.bag import Bag
from neurochair.bags.recording import recording_of
from neurochair.core.errors import UserError, printable
from neurochair.decoders.model import load_model
from neurochair.eeg.channels import standard_name
from neurochair.eeg.markers import relabel
from neurochair.evaluation.papers import Paper, paper_names
from neurochair.evaluation.report import charts, responses
from neurochair.evaluation.report.building import building_in
from neurochair.evaluation.report.confusion import confusions_of
from neurochair.evaluation.report.delay import delays_of
from neurochair.evaluation.report.drawing import as_address
from neurochair.evaluation.report.paths import draw_located, draw_path, trail_of
from neurochair.evaluation.report.questions import turns_of
from neurochair.evaluation.report.run import Run
from neurochair.evaluation.report.stops import stops_of
from neurochair.evaluation.report.timeline import draw_timeline, pages_wide

_EXPECTED = ("eeg", "commands", "safety/status", "odom", "notes")
_RESPONSES = {
    "erd": (responses.erd, "seconds from the cue", "8–30 Hz power (dB)"),
    "p300": (responses.p300, "seconds from the flash", "µV"),
    "ssvep": (responses.ssvep, "Hz", "power (dB re 1 µV²/Hz)"),
}


class Chapter:
    def __init__(self, bag: Bag, labels: Sequence[str] = ()) -> None:
        run = Run(bag, labels)
        if missing := [f"'{topic}'" for topic in _EXPECTED if topic not in bag.counts]:
            bag.warn(f"{bag.path} lacks {' and '.join(missing)}, so parts of the report are empty.")
        self.path, self.name = bag.path, bag.path.resolve().name
        self.notes, self.counts, self.warnings = bag.notes, bag.counts, bag.warnings
        self.began = datetime.fromtimestamp(bag.start, UTC)
        self.scheme, self.course = printable(run.scheme), run.course
        self.score, self.stops = run.scorer.score(bag), stops_of(run)
        self.left_out = run.course.world.unused if run.course else ()
        self.paper = Paper.load(self.scheme) if self.scheme in paper_names() else None
        self.models = {kind: _about_model(bag, content) for kind, content in bag.notes.models.items()}

        meter, legs = run.quality, delays_of(run)
        self.channels, self.rate, self.breaks = meter.verdicts(), meter.rate, meter.breaks
        self.seconds = meter.samples / meter.rate if meter.rate else 0.0
        self.delays = {leg.name: leg.summary for leg in legs}
        self.confusions, self.turns = confusions_of(run), turns_of(run)
        self.trail = trail_of(run) if run.motion else None
        self.pages_wide = pages_wide(run)

        self.pictures = {"timeline": as_address(draw_timeline(run, self.stops, self.turns))}
        if building := building_in(bag):
            self.pictures["map"] = as_address(draw_located(run, building, self.stops))
        self.was_located = bool(run.located)
        if self.trail is not None and (run.course or not (building and run.located)):
            self.pictures["path"] = as_address(draw_path(run, self.trail, self.stops))
        if self.channels:
            self.pictures["quality"] = as_address(charts.draw_quality(run))
        if legs:
            self.pictures["delay"] = as_address(charts.draw_delay(legs[-1]))
        if run.cued and self.channels:
            self._draw_responses(bag, meter.channels, labels)

    @property
    def setting(self) -> str:
        """In the words of `drive`."""
        run, where = self.notes.run, f" in {self.course.world.name}" if self.course else ""
        return f"{self.scheme or 'an unknown scheme'}{where}, {'scrambled ' * run.scramble}{run.eeg} EEG"

    @property
    def published(self) -> dict[str, float]:
        """The paper's figures, if it drove in this world."""
        return self.paper.worlds.get(self.course.world.name, {}) if self.paper and self.course else {}

    def _draw_responses(self, bag: Bag, channels: Sequence[str], labels: Sequence[str]) -> None:
        present = [standard_name(name) for name in channels]
        wanted = {name for kind in ("mi", "p300", "ssvep") for name in responses.channels_for(kind, present)}
        recording = recording_of(bag, wanted).filled()
        recording = replace(recording, markers=relabel(recording.markers, labels, bag.path.name))
        for name, (compute, across, upwards) in _RESPONSES.items() if responses.can_show(recording) else ():
            if response := compute(recording):
                self.pictures[name] = as_address(charts.draw_response(response, across, upwards))


def _about_model(bag: Bag, content: bytes) -> dict[str, Any]:
    file = Path(bag.scratch, "reported.model")
    file.write_bytes(content)
    try:
        model = load_model(file, try_out=False)
    except UserError:
        return {"decoder": "cannot be read"}
    return {
        "decoder": model.name,
        "classes": model.decoder.classes_,
        "channels": model.decoder.channels_,
        "trained on": [Path(str(source.name)).name for source in model.sources],
        **model.quality,
        **model.decoder.settings.model_dump(mode="json"),
    }
