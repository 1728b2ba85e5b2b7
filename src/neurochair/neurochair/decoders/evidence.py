"""Evidence accumulation for an asynchronous BCI: posteriors, and commands within a false positive rate.

Rest is always state 0. Leading axes of an array are independent streams, run side by side.
"""

from collections.abc import Sequence

import numpy as np

from neurochair.decoders.base import TICK, Verdict
from neurochair.eeg.signal import TICKS_PER_SECOND, Array

_DEGREES_OF_FREEDOM = 30  # of the scores' Student's t distribution, under which an outlier says little
_DRIFT_TICKS = 15 * TICKS_PER_SECOND
_BASELINE_CLIP = 3.0  # standard deviations
# An intent is stuck once it has filled the first share of the recent past, which takes a hold of over
# half a minute, and until it fills less than the second.
_STUCK, _FREED = 0.75, 0.3
_RECENT_TICKS = 25 * TICKS_PER_SECOND
# From one half up: whatever the budget, a command must be likelier than not.
_THRESHOLDS = 1 / (1 + np.exp(-np.linspace(0, 10, 201)))


class HiddenMarkovFilter:
    """The forward algorithm of a hidden Markov model over rest and some intents. It needs no cues.

    Dwell times are geometric, with means of `rest_s` and `intent_s` seconds.
    """

    probabilities: Array
    #: The newest tick's log-likelihood ratio of each state against rest.
    log_likelihoods: Array

    def __init__(self, states: int, rest_s: float, intent_s: float) -> None:
        self._transitions = np.eye(states) * (1 - TICK / intent_s)
        self._transitions[:, 0] = TICK / intent_s
        self._transitions[0] = TICK / rest_s / (states - 1)
        self._transitions[0, 0] = 1 - TICK / rest_s
        self.reset()

    def reset(self) -> None:
        self.probabilities = np.eye(len(self._transitions))[0]
        self.log_likelihoods = np.zeros(len(self._transitions))

    def update(self, log_likelihoods: Array) -> Array:
        """One tick: (..., states) to posteriors. Temper the log-likelihoods of windows that overlap."""
        self.log_likelihoods = log_likelihoods - log_likelihoods[..., :1]
        expected = self.probabilities @ self._transitions
        logs = np.log(np.maximum(expected, 1e-12)) + log_likelihoods
        odds = np.exp(logs - logs.max(axis=-1, keepdims=True))
        self.probabilities = np.asarray(odds / odds.sum(axis=-1, keepdims=True), np.float64)
        return self.probabilities


class DriftingEvidence:
    """The emission model: `means[state]`, plus Student's t noise, plus an adaptive baseline.

    The baseline learns only from what the believed state leaves unexplained. A plain running mean would
    erase an intent that is held, and would carry a long rest half way to the intents. The first scores
    are taken for rest, because the baseline of another day is no guide to today's.
    """

    def __init__(self, means: Array, states: HiddenMarkovFilter, weight: float) -> None:
        """`means` is (states, scores), and zero for rest. `weight` tempers the likelihood."""
        self._means = means
        self.states = states
        self._weight = weight
        self._baseline: Array = np.zeros(means.shape[1])
        self._seen = 0
        self._recent: Array = np.zeros(len(means))
        self._stuck = np.full(len(means), False)

    def interrupt(self) -> Array:
        """Fall back to rest, for a tick that cannot be trusted. The baseline stays as it is."""
        self.states.reset()
        return self.states.probabilities

    def update(self, scores: Array) -> Array:
        if not self._seen:
            self._baseline = scores
        self._seen += 1
        centred = scores - self._baseline
        distances = np.sum((centred[..., None, :] - self._means) ** 2, axis=-1)
        log_likelihoods = (
            -(_DEGREES_OF_FREEDOM + scores.shape[-1]) / 2 * np.log1p(distances / _DEGREES_OF_FREEDOM)
        )
        probabilities = self.states.update(self._weight * log_likelihoods)

        # An intent that never ends is a shifted electrode, and must not drive the chair for ever.
        self._recent = self._recent + (probabilities - self._recent) / _RECENT_TICKS
        self._stuck = self._recent > np.where(self._stuck, _FREED, _STUCK)
        unexplained = centred - np.where(self._stuck, 0, probabilities) @ self._means
        pull = np.clip(unexplained, -_BASELINE_CLIP, _BASELINE_CLIP)
        self._baseline = self._baseline + pull / min(self._seen, _DRIFT_TICKS)
        return probabilities


class Commands:
    """Commands an intent whose posterior passes `threshold`, with a refractory period of `repeat_s`."""

    def __init__(self, classes: Sequence[str], threshold: float, repeat_s: float, wait_s: float = 0) -> None:
        self._classes = classes
        self._threshold = threshold
        self._repeat = round(repeat_s * TICKS_PER_SECOND)
        self._wait = round(wait_s * TICKS_PER_SECOND)

    def update(self, probabilities: Array) -> str:
        self._wait -= 1
        if self._wait > 0 or probabilities[1:].max() <= self._threshold:
            return ""
        self._wait = self._repeat
        return self._classes[1 + int(probabilities[1:].argmax())]

    def verdict(self, states: HiddenMarkovFilter, artefact: str) -> Verdict:
        """Updates with the filter's newest posteriors, and reports them by class."""
        posteriors = dict(zip(self._classes, states.probabilities.tolist(), strict=True))
        ratios = dict(zip(self._classes, states.log_likelihoods.tolist(), strict=True))
        command = self.update(states.probabilities)
        return Verdict(posteriors, command, artefact=artefact, log_likelihoods=ratios)


def false_command_curve(resting: Array, repeat_s: float) -> Array:
    """Rows of a threshold and the commands a minute that it lets through, for `threshold_for`.

    `resting` is (ticks, streams, states): probabilities on resting EEG that the decoder did not learn from.
    """
    ready = np.zeros((resting.shape[1], len(_THRESHOLDS)))  # the tick from which each may command again
    counts = np.zeros(len(_THRESHOLDS))
    for tick, likeliest in enumerate(resting[..., 1:].max(axis=-1)):
        streams = np.flatnonzero(likeliest > _THRESHOLDS[0])
        fired = (ready[streams] <= tick) & (likeliest[streams, None] > _THRESHOLDS)
        ready[streams] = np.where(fired, tick + round(repeat_s * TICKS_PER_SECOND), ready[streams])
        counts += fired.sum(axis=0)
    minutes = resting.shape[0] * resting.shape[1] * TICK / 60
    return np.column_stack([_THRESHOLDS, counts / minutes])


def threshold_for(curve: Array, false_per_minute: float) -> float:
    """The lowest threshold that keeps to the budget; 1, which nothing passes, if there is none."""
    thresholds, rates = curve.T
    within = np.maximum.accumulate(rates[::-1])[::-1] <= false_per_minute
    return float(thresholds[within].min(initial=1.0))


def shuffled_rest(stretches: Sequence[Array], seconds: float, streams: int) -> Array:
    """A block bootstrap: long rests as (ticks, streams, scores), from short ones of (ticks, scores)."""
    random = np.random.default_rng(0)
    ticks = round(seconds * TICKS_PER_SECOND) * streams
    rounds = -(-ticks // sum(len(stretch) for stretch in stretches))
    joined = np.concatenate([stretches[i] for _ in range(rounds) for i in random.permutation(len(stretches))])
    return joined[:ticks].reshape(streams, -1, joined.shape[1]).swapaxes(0, 1)
