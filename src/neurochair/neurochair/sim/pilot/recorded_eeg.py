"""Real EEG for the pilot: stretches of recordings, of whichever class it intends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from neurochair.core.errors import UserError
from neurochair.decoders.training_checks import marker_advice
from neurochair.eeg.filters import Filter
from neurochair.eeg.intent import Intent, Origin
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Array, Recording, Samples

_FADE = 0.1  # seconds
DRIFT = 0.5  # Hz
_SHORTEST = 1.0  # seconds


@dataclass(frozen=True)
class Stretches:
    """The trials of some recordings, by class. Each starts at its cue, so the person's own lag is kept."""

    channels: tuple[str, ...]
    rate: float
    trials: Mapping[str, Sequence[Array]]


def cut_stretches(
    recordings: Sequence[Recording], channels: Sequence[str], classes: Sequence[str], rate: float
) -> Stretches:
    trials: dict[str, list[Array]] = {name: [] for name in (REST, *classes)}
    for recording in (recording.pick(channels).filled().resampled(rate) for recording in recordings):
        samples = recording.samples
        # Without their drift, two stretches meet with no step between them.
        level = Filter.band(DRIFT, None, recording.rate, order=2)(samples)
        for trial in recording.trials(trials):
            first, count = round(trial.time * recording.rate), round(trial.duration * recording.rate)
            span = slice(first, first + count)
            # Some amplifiers pad a file's end with zeros.
            live = np.flatnonzero(np.diff(samples[:, span]).any(axis=0))
            if len(live) >= _SHORTEST * recording.rate:
                trials[trial.name].append(level[:, span][:, : live[-1]])
    if lacking := [name for name, found in trials.items() if not found]:
        names = ", ".join(recording.name for recording in recordings)
        raise UserError(
            f"The pilot needs trials of {', '.join(lacking)} in {names}. {marker_advice(recordings)}"
        )
    return Stretches(tuple(channels), rate, trials)


class RecordedBrain:
    """Every joint is the same short cross-fade, whichever classes meet, so it tells a decoder nothing."""

    origin: Origin = "real"

    def __init__(self, stretches: Stretches, seed: int, from_cue: bool = True) -> None:
        """Unless `from_cue`, a new intent enters a trial anywhere, so none lines up with a question."""
        self._from_cue = from_cue
        self.channels, self.rate = stretches.channels, stretches.rate
        self._trials = stretches.trials
        self._random = np.random.default_rng(seed)
        self._decks: dict[str, list[int]] = {name: [] for name in stretches.trials}
        # Sine and cosine keep the power of two independent signals constant.
        angle = np.linspace(0, np.pi / 2, round(_FADE * self.rate))
        self._fade_in, self._fade_out = np.sin(angle), np.cos(angle)
        self._playing = REST
        self._ahead = self._draw(REST)

    def emit(self, intent: Intent, count: int, flashes: Sequence[Marker] = ()) -> Samples:
        active = (name for name in (intent.imagery, intent.gaze) if name != REST and name in self._trials)
        wanted = next(active, REST)
        if wanted != self._playing:
            self._playing = wanted
            self._join(at=0, anywhere=not self._from_cue)
        while (last := self._ahead.shape[1] - len(self._fade_in)) < count:
            self._join(at=last)
        samples, self._ahead = self._ahead[:, :count], self._ahead[:, count:]
        return samples.astype(np.float32)

    def _join(self, at: int, anywhere: bool = False) -> None:
        following, fade = self._draw(self._playing), len(self._fade_in)
        if anywhere:
            following = following[:, self._random.integers(following.shape[1] - 2 * fade) :]
        joint = self._ahead[:, at : at + fade] * self._fade_out + following[:, :fade] * self._fade_in
        self._ahead = np.concatenate([self._ahead[:, :at], joint, following[:, fade:]], axis=1)

    def _draw(self, name: str) -> Array:
        """No trial comes again until all of its class have been played."""
        deck = self._decks[name]
        if not deck:
            deck += self._random.permutation(len(self._trials[name])).tolist()
        return self._trials[name][deck.pop()]
