"""`mu`: left, right or rest, by the nearest mean of the mu rhythm's power."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from neurochair import Decoder, Recording, Settings, setting
from neurochair.decoders.base import Stream
from neurochair.decoders.training_checks import usable_channels, usable_classes
from neurochair.decoders.windows import Analysis, WindowedStream, examples
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array


class MuSettings(Settings):
    window: float = setting(2.0, "The EEG behind each decision", "s", 0.5, 3)


class Mu(Decoder):
    kind = "mi"
    Options = MuSettings
    settings: MuSettings

    means_: Array  # (classes, channels). What ends in _ goes into the model file.

    def fit(self, recordings: Sequence[Recording]) -> Self:
        self.classes_ = usable_classes(recordings, ("rest", "left", "right"))
        self.channels_ = usable_channels(recordings, ("C3", "C4"), least=2)
        picked = [recording.pick(self.channels_) for recording in recordings]
        powers, labels, _ = examples(picked, self.classes_, _analysis, self.settings.window)
        self.means_ = np.array([powers[labels == label].mean(axis=0) for label in np.unique(labels)])
        return self

    def start(self, rate: float) -> Stream:
        return WindowedStream(self.classes_, _analysis(rate), self._score, rate, self.settings.window, 0.5)

    def _score(self, powers: Array) -> Array:
        return np.asarray(-np.square(powers - self.means_).sum(axis=1))


def _analysis(rate: float) -> Analysis:
    return Analysis(Filter.band(8, 13, rate), lambda window: np.log(window.var(axis=1) + 1e-12))
