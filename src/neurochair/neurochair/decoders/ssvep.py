"""`ssvep`, the default SSVEP decoder: asynchronous, between rest and a gaze at each stimulus frequency.

Each frequency is scored by the signal-to-noise ratio of its harmonics, and the scores feed a hidden Markov
model. Training is optional, and adds a person's spatial patterns and effect sizes.
"""

import logging
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.core.settings import setting
from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.base import TICK, Block, Stream, Verdict
from neurochair.decoders.evidence import Commands, HiddenMarkovFilter, false_command_curve, threshold_for
from neurochair.decoders.flicker import FlickerDecoder, FlickerSettings
from neurochair.decoders.spectral_lines import (
    APART,
    WINDOW,
    Complex,
    LineMeter,
    Reading,
    learn_pattern,
    line_scorer,
    normalised,
    prominence,
)
from neurochair.decoders.streaming import blocks
from neurochair.decoders.training_checks import FEWEST_TRIALS, usable_classes
from neurochair.eeg.filters import Window
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

log = logging.getLogger(__name__)

_SPAN = (6.0, 45.0)  # of the flickers and their harmonics, in Hz: below the mains
_HARMONIC_WEIGHTS = (1.0, 0.7, 0.3)
_LIKELIHOOD_TEMPERING = 0.2  # 1 s windows at 10 Hz overlap by 90 %, so their likelihoods are not independent
# How far a gaze lifts a score, in standard deviations. Beyond the ceiling a weak moment would count as rest.
_WEAKEST, _USUAL, _STRONGEST = 1.5, 2.5, 3.5
_PRIOR_WINDOWS = 200  # the weight of theory against the trials, on how a flicker scores when it is ignored
# The scores of resting EEG are not quite standard normal: its background is estimated, and comes in bursts.
# Those are discounted and lulls are not, which lowers the mean.
_MEAN, _DEVIATION, _SKEW = -0.32, 1.1, 0.45
_FOLDS = 4

# Seconds.
_REACTION = 0.75
_MEAN_REST = 10.0
_MEAN_GAZE = 4.0
_REPEAT = 1.5
_WARM_UP = 4.0


class SsvepSettings(FlickerSettings):
    false_per_minute: float = setting(0.5, "Commands during a long rest", "1/min", 0.05, 20)


class Ssvep(FlickerDecoder):
    Options = SsvepSettings
    settings: SsvepSettings

    levels_: Array  # (2, channels), for the artefact guard; empty if untrained
    harmonics_: Array  # (lines, flickers): which harmonic of a flicker each line is, or 0
    patterns_: Complex  # (lines, channels); zero where nothing was learnt
    scores_: Array  # (3, flickers): mean and deviation when ignored, and the deviations that a gaze adds
    false_commands_: Array  # rows of a threshold and its commands a minute at rest

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self._choose(recordings, _SPAN, apart=0.5 / WINDOW)
        flickers = np.eye(len(self.frequencies))
        self.harmonics_ = np.array(
            [
                harmonic * row
                for row, frequency in zip(flickers, self.frequencies, strict=True)
                for harmonic in range(1, len(_HARMONIC_WEIGHTS) + 1)
                if harmonic * frequency <= _SPAN[1]
            ]
        )
        self.levels_ = np.empty((2, 0))
        self.patterns_ = np.zeros((len(self.harmonics_), len(self.channels_)), complex)
        self.scores_ = np.outer([_MEAN, _DEVIATION, _USUAL], np.ones(len(flickers)))
        if recordings:
            self._learn([recording.pick(self.channels_) for recording in recordings])
        states = self._states()
        resting = [states.update(tick) for tick in _evidence(_idle_scores(len(flickers)), self.scores_[2])]
        self.false_commands_ = false_command_curve(np.array(resting), _REPEAT)
        return self

    def start(self, rate: float) -> Stream:
        return _GazeStream(self, rate)

    @property
    def _lines(self) -> Array:
        return self.harmonics_ @ self.frequencies

    def _states(self) -> HiddenMarkovFilter:
        return HiddenMarkovFilter(len(self.classes_), _MEAN_REST, _MEAN_GAZE)

    def _weights_and_members(self) -> tuple[Array, Array]:
        weights = np.take(_HARMONIC_WEIGHTS, self.harmonics_.sum(axis=1).astype(int) - 1)
        return weights, np.sign(self.harmonics_)

    def _learn(self, recordings: Sequence[Recording]) -> None:
        self.levels_ = usual_levels(recordings, _SPAN)
        readings, gazes, folds = self._windows(recordings)
        self.patterns_ = self._patterns(readings, gazes)
        weights, members = self._weights_and_members()
        # Cross-validated, since a pattern overfits the trials that it came from.
        scores = np.empty((len(gazes), len(self.frequencies)))
        for fold in range(_FOLDS):
            held = folds == fold
            patterns = self._patterns(readings, np.where(held, -1, gazes))
            scores[held] = prominence(Reading(*(part[held] for part in readings)), patterns, weights, members)

        overlapping = members.T @ (np.abs(self._lines[:, None] - self._lines) < APART) @ members > 0
        for flicker, own in enumerate(scores.T):
            # A gaze at another flicker shows as well as rest does how this one scores when it is ignored.
            ignored = own[~np.isin(gazes, np.flatnonzero(overlapping[flicker]))]
            count = len(ignored) + _PRIOR_WINDOWS
            mean = ignored.sum() / count
            deviation = np.sqrt((np.sum((ignored - mean) ** 2) + _PRIOR_WINDOWS * _DEVIATION**2) / count)
            watched = own[gazes == flicker]
            lift = (watched.mean() - mean) / deviation if len(watched) else _USUAL
            self.scores_[:, flicker] = mean, deviation, np.clip(lift, _WEAKEST, _STRONGEST)

    def _patterns(self, readings: Reading, gazes: NDArray[np.int_]) -> Complex:
        patterns = np.zeros_like(self.patterns_)
        for line, flicker in enumerate(self.harmonics_.argmax(axis=1)):
            if (watched := gazes == flicker).any():
                patterns[line] = learn_pattern(*(part[watched, line] for part in readings))
        return patterns

    def _windows(self, recordings: Sequence[Recording]) -> tuple[Reading, NDArray[np.int_], NDArray[np.int_]]:
        """Every clean window within a trial, as a stream sees it; its flicker, or -1 for rest; its fold."""
        rows = []
        clean = dict.fromkeys(self.classes_, 0)
        for recording in recordings:
            meter = LineMeter(self._lines, recording.rate)
            guard = ArtefactGuard(self.levels_, _SPAN, recording.rate, WINDOW)
            ticks = [
                meter.update(block, trusted=not guard.update(block))
                for block in blocks(recording.samples.astype(np.float64), recording.rate)
            ]
            for trial in recording.trials(self.classes_):
                first = round((trial.time + _REACTION + WINDOW) / TICK) - 1
                readings = [r for r in ticks[first : round((trial.time + trial.duration) / TICK)] if r]
                flicker, fold = self.classes_.index(trial.name) - 1, clean[trial.name] % _FOLDS
                rows += [(*reading, flicker, fold) for reading in readings]
                clean[trial.name] += bool(readings)
        self._check_trials(recordings, clean)
        amplitudes, precision, gazes, folds = map(np.array, zip(*rows, strict=True))
        return Reading(amplitudes, precision), gazes, folds

    def _check_trials(self, recordings: Sequence[Recording], clean: dict[str, int]) -> None:
        cued = usable_classes(recordings, self.classes_[1:], least=1)
        for name in cued:
            if clean[name] < FEWEST_TRIALS:
                raise UserError(
                    f"Too few trials: only {clean[name]} of '{name}' last {_REACTION + WINDOW:g} s or more "
                    f"and are free of artefacts. Check the electrodes, and record at least {FEWEST_TRIALS}."
                )
        if lacking := [name for name in self.classes_[1:] if name not in cued]:
            log.warning("There are no trials of %s, which will be decoded untrained.", ", ".join(lacking))


class _GazeStream:
    def __init__(self, decoder: Ssvep, rate: float) -> None:
        self._decoder = decoder
        self._guard = (
            ArtefactGuard(decoder.levels_, _SPAN, rate, WINDOW) if decoder.trained_ else _UntrainedGuard(rate)
        )
        self._meter = LineMeter(decoder._lines, rate)
        self._precision: Complex | None = None
        self._states = decoder._states()
        threshold = threshold_for(decoder.false_commands_, decoder.settings.false_per_minute)
        self._commands = Commands(decoder.classes_, threshold, _REPEAT, wait_s=_WARM_UP)

    def update(self, block: Block) -> Verdict:
        decoder = self._decoder
        if reading := self._meter.update(block.samples, trusted=not self._guard.update(block.samples)):
            mean, deviation, lift = decoder.scores_
            if reading.precision is not self._precision:  # twice a second
                self._precision, patterns = reading.precision, decoder.patterns_ if decoder.trained_ else None
                self._score = line_scorer(reading.precision, patterns, *decoder._weights_and_members())
            self._states.update(_evidence((self._score(reading.amplitudes) - mean) / deviation, lift))
        else:
            self._states.reset()
        return self._commands.verdict(self._states, self._guard.artefact)


class _UntrainedGuard:
    """With no calibration, the usual levels are those of the stream's first live second."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        self._opening = Window(round(WINDOW * rate))
        self._guard: ArtefactGuard | None = None

    @property
    def artefact(self) -> str:
        return self._guard.artefact if self._guard else ""

    def update(self, samples: Array) -> str:
        if self._guard:
            return self._guard.update(samples)
        if np.ptp(samples, axis=1).all():
            self._opening.push(samples)
        if self._opening.full:
            opening = Recording(self._opening.samples.astype(np.float32), (), self._rate)
            self._guard = ArtefactGuard(usual_levels([opening], _SPAN), _SPAN, self._rate, WINDOW)
        return "warming up"


def _evidence(scores: Array, lift: Array) -> Array:
    """Log-likelihoods of rest and of each gaze, from standard normal scores to which a gaze adds `lift`."""
    gazes = _LIKELIHOOD_TEMPERING * lift * (scores - lift / 2)
    return np.concatenate([np.zeros_like(gazes[..., :1]), gazes], axis=-1)


def _idle_scores(flickers: int, seconds: int = 120, streams: int = 100) -> Array:
    """Simulated scores of noise alone, (ticks, streams, flickers), since calibration has too little rest.

    Each is the power of two complex amplitudes, summed over overlapping windows as a stream's are.
    """
    ticks = round(WINDOW * TICKS_PER_SECOND)
    noise = np.random.default_rng(0).standard_normal((seconds * TICKS_PER_SECOND, streams, flickers, 4))
    sums = noise.cumsum(axis=0)
    sums = np.concatenate([sums[ticks - 1 : ticks], sums[ticks:] - sums[:-ticks]])
    scores = normalised(np.einsum("...i,...i", sums, sums) / ticks, mean=4, variance=8)
    return scores + _SKEW / 6 * (scores**2 - 1)
