"""The simulated pilot's EEG: one person's recordings, a composite of several people's, or synthetic."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from neurochair.core.errors import UserError
from neurochair.decoders.base import Kind
from neurochair.decoders.training_checks import marker_advice
from neurochair.eeg.channels import reserved_for
from neurochair.eeg.intent import Brain, Intent, Origin
from neurochair.eeg.markers import IMAGERY, REST, Marker, frequency_of
from neurochair.eeg.signal import Recording, Samples
from neurochair.eeg.synthetic import CHANNELS, SyntheticBrain, SyntheticSettings
from neurochair.pipeline.model_set import ModelSet
from neurochair.sim.pilot.recorded_eeg import RecordedBrain, cut_stretches
from neurochair.sim.pilot.recorded_p300 import EvokedBrain, separate_responses

Run = str | Path | Recording

_SHOWS: Mapping[Kind, Callable[[Marker], bool]] = {
    "mi": lambda marker: marker.name in IMAGERY,
    "ssvep": lambda marker: frequency_of(marker.name) is not None,
    "p300": lambda marker: marker.is_flash,
}


class EegSource:
    """Makes an EEG generator for each run. `labels` rename the markers of those runs that are files."""

    def __init__(
        self, lineup: ModelSet, files: Sequence[Run], labels: Sequence[str], from_cue: bool = True
    ) -> None:
        self._parts: dict[Kind, Callable[[int], Brain]] = {}
        if files:
            recordings = _read_unseen(lineup, files, labels)
            rate = max(recording.rate for recording in recordings)
            self._parts = {kind: _part(lineup, kind, recordings, rate, from_cue) for kind in lineup.needs}
        used = [name for model in lineup.trained.values() for name in model.decoder.channels_]
        self._channels = tuple(dict.fromkeys([*CHANNELS, *used]))
        self._strength = lineup.config.get("synthetic", SyntheticSettings)
        self.origin = self.brain(0).origin

    def brain(self, seed: int) -> Brain:
        if not self._parts:
            return SyntheticBrain(seed, self._strength, self._channels)
        brains = {kind: make(seed) for kind, make in self._parts.items()}
        return CompositeBrain(brains) if len(brains) > 1 else next(iter(brains.values()))


class CompositeBrain:
    """Each kind's channels from another person. An electrode that two of them have is there twice."""

    origin: Origin = "composite"

    def __init__(self, parts: Mapping[Kind, Brain]) -> None:
        self._parts = list(parts.values())
        self.rate = self._parts[0].rate
        self.channels: tuple[str, ...] = ()
        for kind, part in parts.items():
            self.channels += tuple(reserved_for(kind, n) if n in self.channels else n for n in part.channels)

    def emit(self, intent: Intent, count: int, flashes: Sequence[Marker] = ()) -> Samples:
        return np.vstack([part.emit(intent, count, flashes) for part in self._parts])


def _part(
    lineup: ModelSet, kind: Kind, recordings: Sequence[Recording], rate: float, from_cue: bool
) -> Callable[[int], Brain]:
    own = [recording for recording in recordings if any(map(_SHOWS[kind], recording.markers))]
    if not own:
        wanted = "flashes" if kind == "p300" else f"trials of {', '.join(lineup.needs[kind])}"
        names = ", ".join(recording.name for recording in recordings)
        raise UserError(f"The pilot needs {wanted}, and finds none in {names}. {marker_advice(recordings)}")
    if kind != "p300" and len(lineup.needs) == 1:  # in a hybrid there is no telling whose rest it is
        own += [r for r in recordings if {marker.name for marker in r.markers} == {REST}]
    decoder = lineup.model(kind).decoder
    channels = decoder.channels_among(own[0].channels)
    if kind == "p300":
        return partial(EvokedBrain, separate_responses(own, channels, rate))
    return partial(RecordedBrain, cut_stretches(own, channels, lineup.needs[kind], rate), from_cue=from_cue)


def _read_unseen(lineup: ModelSet, files: Sequence[Run], labels: Sequence[str]) -> list[Recording]:
    from neurochair.bags.reading import read_recording

    recordings = [run if isinstance(run, Recording) else read_recording(Path(run), labels) for run in files]
    if lacking := [kind for kind in lineup.needs if kind not in lineup.trained]:
        raise UserError(
            "Recorded EEG needs a model of the same person. Make one from their other runs with "
            f"'neurochair train {lacking[0]}', and give it with --model."
        )
    for recording in recordings:
        if any(model.was_trained_on(recording) for model in lineup.trained.values()):
            raise UserError(
                f"The model was trained on the EEG in {recording.name}, so a drive with it proves nothing. "
                "Give the pilot another run."
            )
    return recordings
