"""`mi`, the default motor-imagery decoder: asynchronous, between rest, left, right and feet.

Mu and beta band covariances over the motor cortex are mapped to the Riemannian tangent space, and scored by
shrinkage LDA. The scores feed a hidden Markov model, which also tracks the drift of their baseline.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Self

import numpy as np

from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.base import TICK, Block, Decoder, Stream, Verdict
from neurochair.decoders.covariance import BandCovariances, flatten, tangent, upper_triangles, whitener
from neurochair.decoders.discriminant import Windows, fit_discriminant
from neurochair.decoders.evidence import (
    Commands,
    DriftingEvidence,
    HiddenMarkovFilter,
    false_command_curve,
    shuffled_rest,
    threshold_for,
)
from neurochair.decoders.streaming import blocks
from neurochair.decoders.training_checks import FEWEST_TRIALS, marker_advice, usable_channels, usable_classes
from neurochair.eeg.channels import position
from neurochair.eeg.markers import IMAGERY, REST, Marker
from neurochair.eeg.signal import Array, Recording

log = logging.getLogger(__name__)

# Eye movements follow a cue too. They are frontal and slow, so they stay outside these channels and bands.
_CHANNELS = (
    *("FC3", "FC1", "FCz", "FC2", "FC4"),
    *("C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP3", "CP1", "CPz", "CP2", "CP4"),
)
_BANDS = ((7.0, 11.0), (10.0, 14.0), (14.0, 30.0))  # low mu, high mu, beta
_PASSBAND = (_BANDS[0][0], _BANDS[-1][1])
_HAND_AREA = (2.0, -0.3)  # on the 10-10 grid: just behind C4, and its mirror image
_PRIOR_WEIGHT = 0.7  # against 1 for what the trials say
_SHRINKAGE = 4.5  # times a feature's variance: there are far more features than trials
_SHRINKAGE_GROWTH = 1.5  # for each grid step between a pair of channels, as the rhythms are local
_LIKELIHOOD_TEMPERING = 0.2  # 1 s windows at 10 Hz overlap by 90 %, so their likelihoods are not independent
_TRAINING_STRIDE = 2  # ticks

# Seconds.
_WINDOW = 1.0
_REACTION = 0.5
_DRIFT = 12.0
_MEAN_REST = 2.5
_MEAN_INTENT = 3.0
_REPEAT = 3.0
_WARM_UP = 3.0


class ImagerySettings(Settings):
    false_per_minute: float = setting(5.0, "Ceiling on commands during a long rest", "1/min", 0.05, 20)


class MotorImagery(Decoder):
    kind = "mi"
    Options = ImagerySettings
    settings: ImagerySettings

    levels_: Array  # (2, channels), for the artefact guard
    whitening_: Array  # (bands, channels, channels)
    weights_: Array  # (features, scores)
    means_: Array  # (classes, scores)
    false_commands_: Array  # rows of a threshold and its commands a minute at rest

    def fit(self, recordings: Sequence[Recording]) -> Self:
        if not recordings:
            raise UserError("mi learns from a person's EEG. Give it at least one recording with cues.")
        self.channels_ = usable_channels(recordings, _CHANNELS, least=2, warn=False)
        recordings = _with_rest([recording.pick(self.channels_) for recording in recordings])
        self.classes_ = usable_classes(recordings, (REST, *IMAGERY))
        _require_rest_beside_each_class(recordings, self.classes_)
        self.levels_ = usual_levels(recordings, _PASSBAND)

        windows = self._windows(recordings)
        self.whitening_ = whitener(windows.features)
        windows = replace(windows, features=tangent(windows.features, self.whitening_))
        trial_s = np.percentile([t.duration for r in recordings for t in r.trials(self.classes_)], 75)
        drift_s = max(_DRIFT, 2 * float(trial_s))
        self.weights_, self.means_, scores = fit_discriminant(windows, drift_s, *self._physiology())

        scores = scores.repeat(_TRAINING_STRIDE, axis=0)
        trials = windows.trials.repeat(_TRAINING_STRIDE)
        rests = [scores[trials == trial] for trial in np.unique(windows.trials[windows.states == 0])]
        evidence = _evidence(self.means_)
        resting = np.array([evidence.update(tick) for tick in shuffled_rest(rests, seconds=120, streams=30)])
        self.false_commands_ = false_command_curve(resting, _REPEAT)
        return self

    def start(self, rate: float) -> Stream:
        return _ImageryStream(self, rate)

    def _windows(self, recordings: Sequence[Recording]) -> Windows:
        """The covariances of every clean window that lies within a trial, just as a stream sees them."""
        rows = []
        number = 0
        for run, recording in enumerate(recordings):
            covariances = BandCovariances(_BANDS, _WINDOW, recording.rate)
            guard = ArtefactGuard(self.levels_, _PASSBAND, recording.rate, _WINDOW)
            ticks = [
                (covariances.update(block), guard.update(block))
                for block in blocks(recording.samples.astype(np.float64), recording.rate)
            ]
            for trial in recording.trials(self.classes_):
                number += 1
                first = round((trial.time + _REACTION + _WINDOW) / TICK) - 1
                end = min(round((trial.time + trial.duration) / TICK), len(ticks))
                for tick in range(first, end, _TRAINING_STRIDE):
                    covariance, artefact = ticks[tick]
                    if not artefact:
                        rows.append((covariance, self.classes_.index(trial.name), number, run, tick * TICK))
        for state, name in enumerate(self.classes_):
            if (count := len({row[2] for row in rows if row[1] == state})) < FEWEST_TRIALS:
                raise UserError(
                    f"Too few trials: only {count} of '{name}' last {_REACTION + _WINDOW:g} s or more "
                    f"and are free of artefacts. Check the electrodes, and record at least {FEWEST_TRIALS}."
                )
        return Windows(*map(np.array, zip(*rows, strict=True)))

    def _physiology(self) -> tuple[Array, Array]:
        """Prior weights and ridge penalties: hand imagery causes contralateral desynchronisation (ERD)."""
        sites = np.array([position(name) for name in self.channels_], dtype=float)
        distances = np.linalg.norm(sites[:, None] - sites, axis=-1)
        left, right = (np.exp(-np.sum((sites * [side, 1] - _HAND_AREA) ** 2, axis=1) / 4) for side in (-1, 1))
        pattern = np.exp(-(distances**2)) * (np.outer(right, right) - np.outer(left, left))
        # In a lopsided montage, a fall in overall power would otherwise count for one side.
        pattern -= np.eye(len(sites)) * np.diag(pattern).mean()
        direction = flatten(np.array([pattern] * len(_BANDS)))
        priors = np.zeros((len(direction), len(self.classes_) - 1))
        if self.classes_[1:3] == ["left", "right"] and (length := np.linalg.norm(direction)) > 1e-6:
            priors[:, 1] = _PRIOR_WEIGHT * direction / length
        return priors, _SHRINKAGE * _SHRINKAGE_GROWTH ** upper_triangles(np.array([distances] * len(_BANDS)))


class _ImageryStream:
    def __init__(self, decoder: MotorImagery, rate: float) -> None:
        self._decoder = decoder
        self._guard = ArtefactGuard(decoder.levels_, _PASSBAND, rate, _WINDOW)
        self._covariances = BandCovariances(_BANDS, _WINDOW, rate)
        self._evidence = _evidence(decoder.means_)
        threshold = threshold_for(decoder.false_commands_, decoder.settings.false_per_minute)
        self._commands = Commands(decoder.classes_, threshold, _REPEAT, wait_s=_WARM_UP)

    def update(self, block: Block) -> Verdict:
        decoder = self._decoder
        covariances = self._covariances.update(block.samples)
        if self._guard.update(block.samples):
            self._evidence.interrupt()
        else:
            self._evidence.update(tangent(covariances, decoder.whitening_) @ decoder.weights_)
        return self._commands.verdict(self._evidence.states, self._guard.artefact)


def _evidence(means: Array) -> DriftingEvidence:
    states = HiddenMarkovFilter(len(means), _MEAN_REST, _MEAN_INTENT)
    return DriftingEvidence(means, states, _LIKELIHOOD_TEMPERING)


def _with_rest(recordings: list[Recording]) -> list[Recording]:
    """Where no rest is marked at all, the pauses between trials stand in for it."""
    if any(r.trials([REST]) for r in recordings) or not any(r.trials(IMAGERY) for r in recordings):
        return recordings
    pauses = [_pauses(recording) for recording in recordings]
    if sum(map(len, pauses)) < FEWEST_TRIALS:
        raise UserError(
            "mi must learn what rest looks like, or it would command all the time, but there are no 'rest' "
            f"markers and too few unmarked pauses between the trials. {marker_advice(recordings)}"
        )
    log.warning("No rest is marked, so the pauses between trials are taken for rest.")
    return [
        replace(r, markers=tuple(sorted([*r.markers, *p]))) for r, p in zip(recordings, pauses, strict=True)
    ]


def _pauses(recording: Recording) -> list[Marker]:
    """Gaps that hold a window and no marker: an unknown marker may be a cue for something else."""
    gaps = [(one.time + one.duration, two.time) for one, two in pairwise(recording.trials(IMAGERY))]
    return [
        Marker(start, REST, end - start)
        for start, end in gaps
        if end - start >= _REACTION + _WINDOW
        and not any(start - _REACTION <= marker.time < end for marker in recording.markers)
    ]


def _require_rest_beside_each_class(recordings: Sequence[Recording], classes: Sequence[str]) -> None:
    for name in classes:
        if not any(recording.trials([name]) and recording.trials([REST]) for recording in recordings):
            raise UserError(
                f"No recording has both '{name}' and 'rest' trials, so a difference between recordings "
                f"would pass for '{name}'. Record runs in which the two alternate."
            )
