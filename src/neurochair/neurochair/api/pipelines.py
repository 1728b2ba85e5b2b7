"""Base classes that make a decoder of any scikit-learn or pyRiemann pipeline."""

import io
from abc import abstractmethod
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.base import Block, Decoder, Kind, Stream, Verdict
from neurochair.decoders.epochs import Epochs
from neurochair.decoders.flash_scores import consecutive_folds
from neurochair.decoders.p300 import P300
from neurochair.decoders.training_checks import usable_channels
from neurochair.decoders.windows import Analysis, Indices, WindowedStream, cued_classes, examples
from neurochair.eeg.channels import position
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import IMAGERY, REST, frequency_of
from neurochair.eeg.signal import Array, Recording, Samples

if TYPE_CHECKING:
    pass

_ROWS = {"mi": range(-1, 2), "ssvep": range(-5, -1)}  # of the 10-10 grid: CP to FC, and I to P
_RATE = 128.0  # Hz. A pipeline needs windows of one length, whatever the stream's rate.
_LEAST = 1e-12  # in place of a probability or a spread of 0
_TOLERANCE = 0.01  # on a refitted pipeline's probabilities; solvers differ a little between computers


class PipelineSettings(Settings):
    channels: tuple[str, ...] = setting((), "Electrodes to read; none for the central or the posterior ones")
    low: float = setting(8.0, "Lower edge of the band-pass filter", "Hz", 0.1, 30)
    high: float = setting(30.0, "Upper edge of the band-pass filter", "Hz", 4, 48)
    window: float = setting(2.0, "The EEG behind each decision", "s", 0.5, 5)
    period: float = setting(0.5, "The time between decisions", "s", 0.1, 5)
    threshold: float = setting(0.7, "The probability that a command needs", "", 0.5, 1)


class _Refitted(Decoder):
    """Keeps a classifier's training data, and fits it again after loading.

    A fitted scikit-learn object could be stored only as a pickle, which runs code when it is opened.
    """

    examples_: Samples  # (examples, channels, samples)
    labels_: Indices  # (examples,)
    probabilities_: Array  # (examples, classes), which a refit must reproduce
    _fitted: Any = None

    @abstractmethod
    def pipeline(self) -> Any:
        """A new scikit-learn classifier of X (examples, channels, samples)."""

    def _learn(self, X: Array, labels: Indices) -> None:
        # In the memory order that the file gives back, so that a refit sums alike to the last bit.
        self.examples_, self.labels_ = np.ascontiguousarray(X, np.float32), labels
        self._fitted, self.probabilities_ = self._fit_and_predict(slice(None), slice(None))

    def _classifier(self) -> Any:
        if self._fitted is None:
            fitted, probabilities = self._fit_and_predict(slice(None), slice(None))
            if not np.allclose(probabilities, self.probabilities_, rtol=0, atol=_TOLERANCE):
                raise UserError(
                    f"The pipeline of {type(self).__name__} no longer gives this model's probabilities. Its "
                    "code or a library has changed, or it draws at random with no seed. Train again."
                )
            self._fitted = fitted
        return self._fitted

    def _fit_and_predict(self, learnt: Any, tested: Any) -> tuple[Any, Array]:
        """A classifier fitted to the examples that `learnt` indexes, and its probabilities for `tested`."""
        from sklearn.calibration import CalibratedClassifierCV

        X, classifier = self.examples_, self.pipeline()
        try:
            parameters = classifier.get_params()
            unseeded = [key for key in parameters if key.endswith("random_state") and parameters[key] is None]
            classifier.set_params(**dict.fromkeys(unseeded, 0))
            if not hasattr(classifier, "predict_proba"):  # such as an SVC: Platt scaling gives it one
                classifier = CalibratedClassifierCV(classifier, ensemble=False)
            with redirect_stdout(io.StringIO()):  # MNE logs there, where `decode` prints its table
                classifier.fit(X[learnt].astype(float), self.labels_[learnt])
                return classifier, classifier.predict_proba(X[tested].astype(float))
        except (ValueError, TypeError, AttributeError) as error:
            raise UserError(
                f"The pipeline of {type(self).__name__} cannot be fitted to X of shape {X.shape}, which is "
                f"(examples, channels, samples): {error}"
            ) from error


class PipelineDecoder(_Refitted):
    """Any scikit-learn or pyRiemann classifier as a sliding-window decoder.

    Define `pipeline`, and set `kind = "ssvep"` unless it is for motor imagery.
    X is (windows, channels, samples): causally band-passed EEG in µV, at 128 Hz.
    """

    kind: ClassVar[Kind] = "mi"
    Options = PipelineSettings
    settings: PipelineSettings
    adjustable = ("period", "threshold")

    levels_: Array  # (2, channels), for the artefact guard

    def fit(self, recordings: Sequence[Recording]) -> Self:
        settings = self.settings
        if self.kind not in _ROWS:
            raise UserError(
                "A PipelineDecoder's kind is mi or ssvep. For p300, subclass P300PipelineDecoder."
            )
        if settings.low >= settings.high:
            raise UserError(f"The band from {settings.low:g} to {settings.high:g} Hz is empty. Raise 'high'.")
        if not recordings:
            raise UserError(
                "A pipeline learns from a person's EEG. Give it at least one recording with cues."
            )
        first = recordings[0].channels
        usual = [name for name in first if (site := position(name)) and site[1] in _ROWS[self.kind]]
        self.channels_ = usable_channels(recordings, settings.channels or usual or first, least=1)
        recordings = [recording.pick(self.channels_) for recording in recordings]
        cued = {marker.name for recording in recordings for marker in recording.markers}
        flickers = sorted(filter(frequency_of, cued), key=lambda name: frequency_of(name) or 0)
        self.classes_ = cued_classes(recordings, [REST, *(IMAGERY if self.kind == "mi" else flickers)])
        self.levels_ = usual_levels(recordings, (settings.low, settings.high))
        windows, labels, _ = examples(recordings, self.classes_, self._analysis, settings.window)
        self._learn(windows, labels)
        return self

    def start(self, rate: float) -> Stream:
        return _PipelineStream(self, rate)

    def _analysis(self, rate: float) -> Analysis:
        times = np.arange(round(self.settings.window * _RATE)) / _RATE
        sampled = np.arange(round(self.settings.window * rate)) / rate
        return Analysis(
            Filter.band(self.settings.low, self.settings.high, rate),
            lambda window: np.array([np.interp(times, sampled, channel) for channel in window]),
        )


class _PipelineStream(WindowedStream):
    """A window that holds an artefact, or that the pipeline cannot score, gets even probabilities."""

    def __init__(self, decoder: PipelineDecoder, rate: float) -> None:
        s, analysis = decoder.settings, decoder._analysis(rate)
        super().__init__(decoder.classes_, analysis, self._log_probabilities, rate, s.window, s.period)
        self._classifier, self._threshold = decoder._classifier(), s.threshold
        self._guard = ArtefactGuard(decoder.levels_, (s.low, s.high), rate, s.window)

    def update(self, block: Block) -> Verdict:
        self._spoilt = self._guard.update(block.samples)
        verdict = super().update(block)
        sure = verdict.probabilities.get(verdict.command, 0) >= self._threshold
        return replace(verdict, command=verdict.command if sure else "", artefact=self._guard.artefact)

    def _log_probabilities(self, window: Array) -> Array:
        with suppress(ValueError):  # such as the singular covariance of two bridged electrodes
            if not self._spoilt and np.isfinite(p := self._classifier.predict_proba(window[None])[0]).all():
                return np.asarray(np.log(np.maximum(p, _LEAST), dtype=np.float64))
        return np.zeros(len(self._classes))


class P300PipelineDecoder(_Refitted, P300):
    """Any scikit-learn or pyRiemann classifier as the flash scorer of `p300`, whose selection rule it keeps.

    Define `pipeline`. X is (flashes, channels, 35): the 0.7 s after each flash at 50 Hz, band-passed from
    0.5 to 20 Hz, in standard deviations. The label of a target is 1.
    """

    def fit_scores(self, epochs: Epochs, discriminant: object = None) -> Array:
        """The score is the pipeline's log odds, standardised on held-out nontargets."""
        targets, folds = epochs.targets, consecutive_folds(epochs.targets)
        self._learn(epochs.samples.swapaxes(1, 2), targets.astype(np.intp))
        odds = np.empty(len(folds))
        for fold in np.unique(folds):
            odds[folds == fold] = _log_odds(self._fit_and_predict(folds != fold, folds == fold)[1])
        centre, spread = odds[~targets].mean(), max(odds[~targets].std(), _LEAST)
        scores = (odds - centre) / spread
        self.weights_, self.bias_ = np.array(1 / spread), float(-centre / spread)
        self.separation_, self.prior_ = max(float(scores[targets].mean()), 0.01), float(targets.mean())
        return np.asarray(scores)

    def start(self, rate: float) -> Stream:
        self._classifier()  # now, rather than at the first flash
        return super().start(rate)

    def score(self, epoch: Array) -> float:
        with suppress(ValueError):
            if np.isfinite(odds := _log_odds(self._classifier().predict_proba(epoch.T[None]))[0]):
                return float(odds * self.weights_ + self.bias_)
        return 0.0  # that of a usual nontarget, which selects nothing


def _log_odds(probabilities: Array) -> Array:
    return np.asarray(np.diff(np.log(np.maximum(probabilities, _LEAST)))[:, 0])
