"""`long-speed`: the hybrid speed detector of Long et al. (2012), section II-C2.

A score for foot imagery and one for a button's P300 are averaged. Each is scaled to be about +1 while the
button is attended and -1 during foot imagery, so an idle user, who shows neither, comes out near 0.
"""

import logging
from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Self

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError, suggest
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import TICK, Block, Stream, Verdict
from neurochair.decoders.epochs import EpochCutter, Epochs, cut_epochs, labelled_flashes, require_flashes
from neurochair.decoders.flash_scores import FOLDS, FlashDecoder, consecutive_folds, logistic
from neurochair.decoders.papers.csp import covariance, fit_csp, fit_lda, lda_score, log_variance
from neurochair.decoders.papers.long_mi import CHANNELS, imagery_analysis
from neurochair.decoders.selection import Panel
from neurochair.decoders.training_checks import FEWEST_TRIALS, marker_advice, usable_channels, usable_classes
from neurochair.eeg.filters import Filter, Window
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Array, Recording

log = logging.getLogger(__name__)

_FEET = "feet"
_CSP_PAIRS = 3
_P300_BAND = (0.1, 20.0)
_LAGS = np.arange(25) * 6 / 250  # every sixth sample of 600 ms at 250 Hz
_ROUNDS = 4
_WINDOW, _STEP = 1.0, 0.2  # seconds

# The paper is silent on these.
_REACTION = 0.5  # seconds
_SHRINKAGE = 0.1  # there are 375 features
_LEAST_SEPARATION = 1.0  # standard deviations: a half at chance is not scaled up to drown the other
_SOFTNESS = 0.25  # of the probabilities, around each threshold


class LongSpeedSettings(Settings):
    button: str = setting("", "The stimulus that speeds up; by default the one most often attended")


class LongSpeed(FlashDecoder):
    Options = LongSpeedSettings
    settings: LongSpeedSettings
    adjustable = ()

    button_: str  # empty without the P300 half
    filters_: Array  # (filters, channels); none without the imagery half
    imagery_lda_: Array  # (filters + 1,)
    thresholds_: Array  # slow down below the first, speed up above the second

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.button_ = _choose_button(recordings, self.settings.button)
        has_feet = any(recording.trials([_FEET]) for recording in recordings)
        if not (has_feet or self.button_):
            raise UserError(
                "long-speed needs trials of the classes 'feet' and 'rest', or flashes of a named button "
                f"(target/ID and nontarget/ID), but found neither. {marker_advice(recordings)}"
            )
        self.channels_ = usable_channels(recordings, CHANNELS, least=2)
        self.classes_ = [REST, *([_FEET] if has_feet else []), *([self.button_] if self.button_ else [])]
        recordings = [recording.pick(self.channels_) for recording in recordings]

        halves = []
        if has_feet:
            halves.append(self._fit_imagery(recordings))
        else:
            log.warning("There are no 'feet' trials, so long-speed uses the P300 alone and cannot slow down.")
            self.filters_, self.imagery_lda_ = np.empty((0, len(self.channels_))), np.zeros(1)
        if self.button_:
            halves.append(self._fit_p300(recordings))
        else:
            log.warning("No button is attended, so long-speed uses foot imagery alone and cannot speed up.")
            self.weights_ = np.zeros((len(_LAGS), len(self.channels_)))
            self.bias_, self.separation_, self.prior_ = 0.0, 0.0, 0.5
        count = max(len(scores) for half in halves for scores in half)
        paired = [np.concatenate([np.resize(scores, count) for scores in half]) for half in halves]
        self.thresholds_ = thresholds(np.mean(paired, axis=0))
        return self

    def start(self, rate: float) -> Stream:
        return _LongSpeedStream(self, rate)

    def _fit_imagery(self, recordings: Sequence[Recording]) -> tuple[Array, Array]:
        """Returns the held-out scores of idle limbs, and those of foot imagery."""
        usable_classes(recordings, (REST, _FEET))
        trials = [trial for recording in recordings for trial in _imagery_trials(recording)]
        is_idle = np.array([name == REST for name, _ in trials], bool)
        if min(is_idle.sum(), (~is_idle).sum()) < FEWEST_TRIALS:
            raise UserError(
                f"Too few trials last {_REACTION + _WINDOW:g} s or more. "
                f"Record at least {FEWEST_TRIALS} each of 'feet' and 'rest'."
            )
        sizes = [len(windows) for _, windows in trials]
        covariances = np.concatenate([windows for _, windows in trials])
        idle, folds = is_idle.repeat(sizes), consecutive_folds(is_idle).repeat(sizes)

        def fitted(chosen: Array, positive: NDArray[np.bool_]) -> tuple[Array, Array]:
            filters = fit_csp(chosen[positive], chosen[~positive], _CSP_PAIRS)
            return filters, fit_lda(log_variance(filters, chosen), positive)

        scores = np.empty(len(idle))
        for fold in range(FOLDS):
            filters, lda = fitted(covariances[folds != fold], idle[folds != fold])
            scores[folds == fold] = lda_score(lda, log_variance(filters, covariances[folds == fold]))
        middle = (scores[idle].mean() + scores[~idle].mean()) / 2
        unit = max(scores[idle].mean() - middle, _LEAST_SEPARATION * scores[idle].std() / 2)
        self.filters_, lda = fitted(covariances, idle)
        self.imagery_lda_ = np.append(lda[:-1], lda[-1] - middle) / unit
        return (scores[idle] - middle) / unit, (scores[~idle] - middle) / unit

    def _fit_p300(self, recordings: Sequence[Recording]) -> tuple[Array, Array]:
        """Returns the held-out scores of an attended button, and those of an ignored one."""
        require_flashes(recordings)
        epochs = cut_epochs(recordings, lambda r: Filter.band(*_P300_BAND, r.rate)(r.samples), _LAGS)
        scores = self.fit_scores(epochs, _p300_weights)
        means = Epochs(scores, epochs.targets, epochs.series).averaged(_ROUNDS)
        scaled = np.array([_p300_score(mean, self.separation_) for mean in means.samples])
        return scaled[means.targets], scaled[~means.targets]


class _LongSpeedStream:
    def __init__(self, decoder: LongSpeed, rate: float) -> None:
        self._decoder = decoder
        self._imagery_filter = imagery_analysis(rate).prepare
        self._p300_filter = Filter.band(*_P300_BAND, rate)
        self._window = Window(round(_WINDOW * rate))
        self._cutter = EpochCutter(_LAGS, rate)
        self._panel = Panel()
        self._ticks = 0
        self._probabilities = {name: float(name == REST) for name in decoder.classes_}

    def update(self, block: Block) -> Verdict:
        self._window.push(self._imagery_filter(block.samples))
        complete = self._cutter.update(block, self._p300_filter(block.samples))
        self._panel.update(block.markers, self._cutter.now)
        flashes = self._panel.keep_scores(self._decoder, complete)
        self._ticks += 1
        command = self._decide() if self._window.full and self._ticks % round(_STEP / TICK) == 0 else ""
        return Verdict(self._probabilities, command, flashes)

    def _decide(self) -> str:
        decoder = self._decoder
        halves, margins = [], {}
        if _FEET in decoder.classes_:
            features = log_variance(decoder.filters_, covariance(self._window.samples))
            halves.append(float(lda_score(decoder.imagery_lda_, features)))
        button = self._panel.stimuli.get(decoder.button_)
        scores = list(button.scores)[-_ROUNDS:] if button else []
        heard = len(scores) == _ROUNDS
        if decoder.button_:
            halves.append(_p300_score(fmean(scores) if heard else 0.0, decoder.separation_))

        low, high = decoder.thresholds_.tolist()
        if _FEET in decoder.classes_:
            margins[_FEET] = low - fmean(halves)
        if heard:  # Idle limbs alone must never speed the chair up.
            margins[decoder.button_] = fmean(halves) - high
        shares = {name: logistic(margin / _SOFTNESS) for name, margin in margins.items()}
        rest = max(0.0, 1 - sum(shares.values()))
        self._probabilities = dict.fromkeys(decoder.classes_, 0.0) | shares | {REST: rest}
        return next((name for name, margin in margins.items() if margin > 0), "")


def thresholds(scores: Array) -> Array:
    """Equation 2: the mean of the scores below their mean, and of those above it."""
    return np.array([scores[scores < scores.mean()].mean(), scores[scores > scores.mean()].mean()])


def _choose_button(recordings: Sequence[Recording], wanted: str) -> str:
    attended = Counter(f.stimulus for r in recordings for f in labelled_flashes(r) if f.is_target)
    names = [name for name, _ in attended.most_common() if name not in {"", REST, _FEET}]
    if wanted and wanted not in names:
        raise UserError(f"The button '{wanted}' is never attended in these runs. {suggest(wanted, names)}")
    return wanted or next(iter(names), "")


def _imagery_trials(recording: Recording) -> list[tuple[str, Array]]:
    """Each trial's class, and the covariances of its windows."""
    signal = imagery_analysis(recording.rate).prepare(recording.samples.astype(np.float64))
    length, step = round(_WINDOW * recording.rate), round(_STEP * recording.rate)
    trials = []
    for trial in recording.trials((REST, _FEET)):
        first, end = (round((trial.time + offset) * recording.rate) for offset in (_REACTION, trial.duration))
        if windows := [signal[:, start : start + length] for start in range(first, end - length + 1, step)]:
            trials.append((trial.name, covariance(np.array(windows))))
    return trials


def _p300_weights(epochs: Epochs) -> Array:
    averages = epochs.averaged(_ROUNDS)
    lda = fit_lda(averages.samples.reshape(len(averages.samples), -1), averages.targets, _SHRINKAGE)
    return lda[:-1].reshape(epochs.samples.shape[1:])


def _p300_score(mean: float, separation: float) -> float:
    return float((2 * mean - separation) / max(separation, _LEAST_SEPARATION / _ROUNDS**0.5))
