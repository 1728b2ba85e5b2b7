"""`huang`: rest, go, left or right, from ERD and its rebound in a timed trial (Huang et al., 2012).

`go` holds the right hand through the periods T1 and T2. A turn holds that side's hand through T1 alone.
"""

import logging
from collections.abc import Sequence
from itertools import combinations
from typing import Self

import numpy as np

from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Block, Decoder, Stream, Verdict
from neurochair.decoders.papers.huang_features import Welch, fit_laplacian
from neurochair.decoders.windows import HANDS, Analysis, WindowedStream, cued_classes, examples
from neurochair.eeg.filters import Window
from neurochair.eeg.markers import CUE, REST
from neurochair.eeg.signal import Array, Recording

log = logging.getLogger(__name__)

_MOST_FALSE, _LEAST_TRUE = 0.1, 0.8  # positive rates

# Seconds.
_T1_END, _T2_END = 1.5, 4.0
_CYCLE = 6.0
_REFRESH = 0.2  # of the probabilities
_LATEST_CUE = 0.5  # after its trial has ended; a decision on an older one would be stale


class HuangSettings(Settings):
    t1_delay: float = setting(0.5, "Time left out at the start of T1", "s", 0, 1.2)
    t2_delay: float = setting(1.0, "Time left out at the start of T2", "s", 0, 2.2)
    features: int = setting(6, "How many features each of the two steps uses", low=1, high=32)


class Huang(Decoder):
    kind = "mi"
    cued = True
    Options = HuangSettings
    settings: HuangSettings

    laplacian_: Array  # (sites, channels)
    # Each step's axes, (features, axes), turn Mahalanobis distance into Euclidean distance.
    gate_axes_: Array
    gate_centres_: Array  # (2, axes): rest, then any command
    threshold_: float
    choice_axes_: Array
    choice_centres_: Array  # (commands, axes)

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = cued_classes(recordings, (REST, "go", *HANDS))
        self.channels_, self.laplacian_ = fit_laplacian(recordings)
        picked = [recording.pick(self.channels_) for recording in recordings]
        features, labels, _ = examples(picked, self.classes_, self._analysis, _T2_END, delay=0, most=1)
        groups = {name: features[labels == label] for label, name in enumerate(self.classes_)}
        rest, commands = groups.pop(REST, None), list(groups.values())

        self.choice_axes_, self.choice_centres_ = fit_mahalanobis(commands, self.settings.features)
        if rest is None:
            self.gate_axes_, self.gate_centres_ = np.empty((features.shape[1], 0)), np.empty((2, 0))
            self.threshold_ = 0.0
        else:
            active = np.vstack(commands)
            self.gate_axes_, self.gate_centres_ = fit_mahalanobis([rest, active], self.settings.features)
            self.threshold_ = roc_threshold(self._activity(rest), self._activity(active))
        return self

    def start(self, rate: float) -> Stream:
        analysis = self._analysis(rate)
        sliding = WindowedStream(self.classes_, analysis, self._score, rate, _T2_END, _REFRESH)
        return _TrialStream(sliding, analysis, rate)

    def _analysis(self, rate: float) -> Analysis:
        welch = Welch(rate)
        t1 = slice(round(self.settings.t1_delay * rate), round(_T1_END * rate))
        t2 = slice(round((_T1_END + self.settings.t2_delay) * rate), None)
        return Analysis(
            lambda samples: self.laplacian_ @ samples,
            lambda trial: np.ravel([welch(trial[:, t1]), welch(trial[:, t2])]),
        )

    def _activity(self, features: Array) -> Array:
        """How much nearer to the commands' centre than to that of rest."""
        distances = mahalanobis(self.gate_axes_, self.gate_centres_, features)
        return np.asarray(distances[..., 0] - distances[..., 1])

    def _score(self, features: Array) -> Array:
        """Rest scores the threshold, and the nearest command the activity, so the two steps name the best."""
        distances = mahalanobis(self.choice_axes_, self.choice_centres_, features)
        scores = self._activity(features) - (distances - distances.min())
        return np.append(self.threshold_, scores) if REST in self.classes_ else scores


class _TrialStream:
    """Commands when a trial ends. In between, only the probabilities follow the newest EEG."""

    def __init__(self, sliding: WindowedStream, analysis: Analysis, rate: float) -> None:
        self._sliding, self._prepare, self._rate = sliding, analysis.prepare, rate
        self._length = round(_T2_END * rate)
        self._recent = Window(round((_T2_END + _LATEST_CUE) * rate))
        self._cued = False
        self._starts = [0.0]  # of the trials that are still to be judged

    def update(self, block: Block) -> Verdict:
        verdict = Verdict(self._sliding.update(block).probabilities)
        self._recent.push(self._prepare(block.samples))
        if cues := {marker.time for marker in block.markers if marker.name == CUE}:
            self._starts = sorted(cues.union(self._starts if self._cued else ()))
            self._cued = True
        while (
            self._starts
            and (first := round(self._starts[0] * self._rate)) + self._length <= self._recent.seen
        ):
            start = self._starts.pop(0)
            if not self._cued:
                self._starts.append(start + _CYCLE)
            if (trial := self._recent.span(first, self._length)) is not None:
                verdict = self._sliding.judge(trial)
        return verdict


def bhattacharyya(one: Array, other: Array) -> Array:
    """For each feature, between Gaussians that share a variance, as the linear classifier assumes."""
    return np.asarray(
        (one.mean(axis=0) - other.mean(axis=0)) ** 2 / (4 * (one.var(axis=0) + other.var(axis=0)))
    )


def fit_mahalanobis(groups: Sequence[Array], count: int) -> tuple[Array, Array]:
    """Axes and class centres in the best `count` features. The pairs of classes take turns to name one."""
    rankings = [np.argsort(-bhattacharyya(*pair), kind="stable") for pair in combinations(groups, 2)]
    if not rankings:
        return np.empty((groups[0].shape[1], 0)), np.empty((1, 0))
    best = list(dict.fromkeys(np.ravel(rankings, order="F")))[:count]
    deviations = np.vstack([group - group.mean(axis=0) for group in groups])[:, best]
    variances, directions = np.linalg.eigh(deviations.T @ deviations / (len(deviations) - len(groups)))
    spanned = variances > 1e-10 * variances[-1]
    axes = np.zeros((groups[0].shape[1], spanned.sum()))
    axes[best] = directions[:, spanned] / np.sqrt(variances[spanned])
    return axes, np.array([group.mean(axis=0) for group in groups]) @ axes


def mahalanobis(axes: Array, centres: Array, features: Array) -> Array:
    """From (..., features) to (..., centres)."""
    return np.asarray(np.linalg.norm((features @ axes)[..., None, :] - centres, axis=-1))


def roc_threshold(rest: Array, active: Array) -> float:
    """The point nearest to the ROC curve's best corner, among those that meet the paper's rates if any do."""
    values = np.sort(np.concatenate([rest, active]))
    thresholds = (values[:-1] + values[1:]) / 2
    false, true = (np.mean(group > thresholds[:, None], axis=1) for group in (rest, active))
    good = (false < _MOST_FALSE) & (true > _LEAST_TRUE)
    best = np.lexsort([np.hypot(false, 1 - true), ~good])[0]
    if not good[best]:
        log.warning(
            "Even in training, %.0f %% of rests pass for commands and %.0f %% of commands are noticed; "
            "the paper aims under %.0f %% and over %.0f %%.",
            *(100 * rate for rate in (false[best], true[best], _MOST_FALSE, _LEAST_TRUE)),
        )
    return float(thresholds[best])
