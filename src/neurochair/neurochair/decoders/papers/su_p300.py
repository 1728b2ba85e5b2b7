"""`su-p300`: the P300 detector of Su et al. (2011), section 2.3.1.

A support vector machine scores each stimulus's averaged epoch, and the largest score is selected.
"""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import Self

import numpy as np
import scipy

from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Block, Stream, Verdict
from neurochair.decoders.epochs import EpochCutter, Epochs, cut_epochs, require_flashes
from neurochair.decoders.flash_scores import FlashDecoder, log_likelihood_ratio
from neurochair.decoders.papers.su_cleaning import Cleaner, fit_cleaning
from neurochair.decoders.selection import MOST_ROUNDS, Panel
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Array, Recording

_CHANNELS = ("Fz", "FC3", "FCz", "FC4", "C5", "C3", "Cz", "C4", "C6", "CP3", "CPz", "CP4", "Pz", "Oz")
_LOW_PASS_HZ, _LOW_PASS_ORDER = 15.0, 5
_LAGS = np.linspace(0.1, 0.8, 36)  # every 20 ms, which loses nothing below 15 Hz


class SuP300Settings(Settings):
    rounds: int = setting(10, "Flashes of each stimulus that are averaged", "", 2, MOST_ROUNDS)
    penalty: float = setting(1.0, "The SVM's C, for averaged epochs of unit variance", "", 1e-3, 1e3)


class SuP300(FlashDecoder):
    Options = SuP300Settings
    settings: SuP300Settings
    adjustable = ("rounds",)

    regression_: Array  # (cleaned channels, channels)

    def fit(self, recordings: Sequence[Recording]) -> Self:
        require_flashes(recordings)
        self.channels_, self.regression_ = fit_cleaning(recordings, _CHANNELS, least=1)
        self.classes_ = ["nontarget", "target"]
        recordings = [recording.pick(self.channels_) for recording in recordings]
        epochs = cut_epochs(
            recordings,
            lambda r: _preprocessing(self.regression_, r.rate)(r.samples.astype(np.float64)),
            _LAGS,
        )
        self.fit_scores(epochs, self._support_vector_weights)
        return self

    def start(self, rate: float) -> Stream:
        return _SuP300Stream(self, rate)

    def _support_vector_weights(self, epochs: Epochs) -> Array:
        from sklearn.svm import SVC

        averages = epochs.averaged(self.settings.rounds)
        features = averages.samples.reshape(len(averages.samples), -1)
        features = features / features.std()
        machine = SVC(kernel="linear", C=self.settings.penalty, class_weight="balanced")
        return np.asarray(machine.fit(features, averages.targets).coef_.reshape(epochs.samples.shape[1:]))


class _SuP300Stream:
    """The kernel is linear, so the mean of the flashes' scores is the score of their averaged epoch."""

    def __init__(self, decoder: SuP300, rate: float) -> None:
        self._decoder = decoder
        self._filter = _preprocessing(decoder.regression_, rate)
        self._cutter = EpochCutter(_LAGS, rate)
        self._panel = Panel()

    def update(self, block: Block) -> Verdict:
        complete = self._cutter.update(block, self._filter(block.samples))
        self._panel.update(block.markers, self._cutter.now)
        flashes = self._panel.keep_scores(self._decoder, complete)

        rounds = self._decoder.settings.rounds
        scores = {name: list(its.scores)[-rounds:] for name, its in self._panel.stimuli.items()}
        command = ""
        if scores and all(len(its) == rounds for its in scores.values()):
            command = max(scores, key=lambda name: fmean(scores[name]))
            for stimulus in self._panel.stimuli.values():
                stimulus.scores.clear()
        return Verdict(self._probabilities(scores), command, flashes)

    def _probabilities(self, scores: dict[str, list[float]]) -> dict[str, float]:
        """For display. The paper knows no rest, so they play no part in the selection."""
        separation = self._decoder.separation_
        logs = [sum(log_likelihood_ratio(score, separation) for score in its) for its in scores.values()]
        return dict(zip([REST, *scores], scipy.special.softmax([0.0, *logs]).tolist(), strict=True))


def _preprocessing(regression: Array, rate: float) -> Callable[[Array], Array]:
    clean, low_pass = Cleaner(regression, rate), Filter.band(None, _LOW_PASS_HZ, rate, _LOW_PASS_ORDER)
    return lambda samples: low_pass(clean(samples))
