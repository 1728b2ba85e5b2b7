"""Sliding-window classification with no evidence accumulation, as most of the papers' decoders do it."""

import logging
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.decoders.base import Block, Verdict
from neurochair.decoders.training_checks import FEWEST_TRIALS, usable_classes
from neurochair.eeg.filters import Window
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

log = logging.getLogger(__name__)

HANDS = ("left", "right")
Indices = NDArray[np.intp]


class Analysis(NamedTuple):
    """How EEG at one rate becomes features, in training and in a stream alike."""

    prepare: Callable[[Array], Array]  # causal filters, which keep their state from call to call
    describe: Callable[[Array], Array]  # from a window of prepared samples to its features


class Examples(NamedTuple):
    """A row for each window: its features, the number of its class, and that of its trial in the class."""

    features: Array
    labels: Indices
    trials: Indices


def cued_classes(recordings: Sequence[Recording], wanted: Sequence[str]) -> list[str]:
    """Those of `wanted` that have trials, with a warning for the others."""
    classes = usable_classes(recordings, wanted)
    if lacking := [name for name in wanted if name not in classes]:
        log.warning("Training without %s, of which there are no trials.", ", ".join(map(repr, lacking)))
    if REST in lacking:
        log.warning("With no rest to learn from, every decision will be a command.")
    return classes


def examples(
    recordings: Sequence[Recording],
    classes: Sequence[str],
    analysis: Callable[[float], Analysis],
    seconds: float,
    *,
    delay: float = 0.5,
    most: int | None = None,
    fewest: int = FEWEST_TRIALS,
) -> Examples:
    """Up to `most` half-overlapping windows of each trial, from `delay` after its cue, if it has room."""
    rows = []
    counts = dict.fromkeys(classes, 0)
    for recording in recordings:
        rate = recording.rate
        prepare, describe = analysis(rate)
        samples, length = prepare(recording.samples.astype(np.float64)), round(seconds * rate)
        for trial in recording.trials(classes):
            cue = round(trial.time * rate)
            last = min(cue + round(trial.duration * rate), samples.shape[-1]) - length
            if last < cue:
                continue
            for first in range(min(cue + round(delay * rate), last), last + 1, length // 2)[:most]:
                features = describe(samples[..., first : first + length])
                rows.append((features, classes.index(trial.name), counts[trial.name]))
            counts[trial.name] += 1
    if scarce := [f"{count} of '{name}'" for name, count in counts.items() if count < fewest]:
        raise UserError(
            f"Too few trials last {seconds:g} s or more: {', '.join(scarce)}. "
            f"Record at least {fewest} of each class."
        )
    return Examples(*map(np.array, zip(*rows, strict=True)))


class WindowedStream:
    """Every `period` seconds, commands the class that `score` puts first for the newest `seconds` of EEG.

    The probabilities are the softmax of the scores. They are even until the first window is full.
    """

    def __init__(
        self,
        classes: Sequence[str],
        analysis: Analysis,
        score: Callable[[Array], Array],
        rate: float,
        seconds: float,
        period: float,
    ) -> None:
        self._classes, self._analysis, self._score = classes, analysis, score
        self._window = Window(round(seconds * rate))
        self._period = round(period * TICKS_PER_SECOND)
        self._blocks: list[Array] = []
        self._held = Verdict(dict.fromkeys(classes, 1 / len(classes)))

    def update(self, block: Block) -> Verdict:
        # Filtering once a period gives what filtering every tick would, at a fraction of the cost.
        self._blocks.append(block.samples)
        if len(self._blocks) < self._period:
            return self._held
        self._window.push(self._analysis.prepare(np.hstack(self._blocks)))
        self._blocks.clear()
        if not self._window.full:
            return self._held
        verdict = self.judge(self._window.samples)
        self._held = Verdict(verdict.probabilities)
        return verdict

    def judge(self, window: Array) -> Verdict:
        """The verdict on a window of prepared samples. Neither rest nor a tie is a command."""
        scores = self._score(self._analysis.describe(window))
        odds = np.exp(scores - scores.max())
        best = [name for name, score in zip(self._classes, scores, strict=True) if score == scores.max()]
        probabilities = dict(zip(self._classes, (odds / odds.sum()).tolist(), strict=True))
        return Verdict(probabilities, best[0] if len(best) == 1 and best != [REST] else "")
