"""The Python API, which the commands `train`, `decode` and `drive` call too. See docs/api.md."""

import io
import logging
import os
from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.core.files import require_writable
from neurochair.core.settings import Settings, setting
from neurochair.decoders import decoder_class, streaming, training
from neurochair.decoders import model as model_files
from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.base import Block, Decoder, Kind, Stream, Verdict
from neurochair.decoders.epochs import Epochs
from neurochair.decoders.flash_scores import consecutive_folds
from neurochair.decoders.model import Model
from neurochair.decoders.p300 import P300
from neurochair.decoders.training_checks import usable_channels
from neurochair.decoders.windows import Analysis, Indices, WindowedStream, cued_classes, examples
from neurochair.eeg import limits, units
from neurochair.eeg.channels import position, standard_name
from neurochair.eeg.filters import Filter
from neurochair.eeg.markers import IMAGERY, REST, Marker, frequency_of, relabel
from neurochair.eeg.signal import Array, Recording, Samples

if TYPE_CHECKING:  # `train` and `decode` do not pay for importing the simulator
    from mne.io import BaseRaw

    from neurochair.sim.referee import Outcome
    from neurochair.sim.scenario import Scenario

log = logging.getLogger(__name__)

PathLike: TypeAlias = str | os.PathLike[str]
#: Continuous EEG: a file or a bag, a `Recording`, or an `mne.io.Raw`.
Eeg: TypeAlias = "PathLike | Recording | BaseRaw"
#: New names for markers: `{"T1": "left"}`, or rules as `--label` takes them.
Labels: TypeAlias = Mapping[Any, str] | Iterable[str]
#: Columns of one length, by name. `pandas.DataFrame` takes it as it is.
Table: TypeAlias = dict[str, NDArray[Any]]

_ROWS = {"mi": range(-1, 2), "ssvep": range(-5, -1)}  # of the 10-10 grid: CP to FC, and I to P
_RATE = 128.0  # Hz. A pipeline needs windows of one length, whatever the stream's rate.
_LEAST = 1e-12  # in place of a probability or a spread of 0
_TOLERANCE = 0.01  # on a refitted pipeline's probabilities; solvers differ a little between computers


def read_recording(eeg: Eeg, labels: Labels = ()) -> Recording:
    """Read a file, a bag or an `mne.io.Raw` into a `Recording`: (channels, time) in µV, with markers.

    `labels` renames markers, as in `{"T0": "rest", "T1": "left"}`. Doubts are logged, and kept in `warnings`.
    """
    if isinstance(eeg, str | os.PathLike):
        from neurochair.bags import reading  # imports MNE, which a plug-in's node does not need

        return reading.read_recording(Path(eeg), _rules(labels))
    if isinstance(eeg, Recording):
        recording = _checked(eeg)
    elif hasattr(eeg, "annotations") and not hasattr(eeg, "events"):  # spares others the import of MNE
        recording = Recording.from_mne(eeg)
    else:
        raise _not_eeg(eeg)
    return replace(recording, markers=relabel(recording.markers, _rules(labels), Path(recording.name).name))


def load_model(path: PathLike) -> Model:
    """Read a file that `Model.save` or `neurochair train` wrote. No code in it is ever run."""
    if not isinstance(path, str | os.PathLike):
        raise UserError(f"Expected a model from train(), or the path of its file, not {_type(path)}.")
    return model_files.load_model(Path(path))


def train(
    decoder: str | type[Decoder],
    recordings: "Eeg | Iterable[Eeg]" = (),
    *,
    labels: Labels = (),
    settings: Mapping[str, Any] | None = None,
    validate: bool = True,
) -> Model:
    """Fit a decoder to one person's cued runs, each a path, a `Recording` or an `mne.io.Raw`.

    `decoder` is a name, such as "mi", "ssvep", "p300" or a plug-in's; or a subclass of `Decoder`.
    `labels` renames markers, and `settings` are the decoder's. With `validate`, each run is held out in
    turn, and the scores are in the model's `quality`.
    """
    if isinstance(decoder, str):
        decoder_class(decoder)  # a wrong name is refused before any file is read
    elif not (isinstance(decoder, type) and issubclass(decoder, Decoder)):
        raise UserError(
            f"Expected a decoder's name, such as 'ssvep', or a subclass of Decoder, not {_type(decoder)}. "
            "For a scikit-learn pipeline, subclass PipelineDecoder."
        )
    rules = _rules(labels)
    runs = [read_recording(each, rules) for each in _listed(recordings)]
    return training.train(decoder, runs, _settings(settings), validate=validate)


def decode(
    model: Model | PathLike,
    eeg: Eeg,
    *,
    labels: Labels = (),
    settings: Mapping[str, Any] | None = None,
    commands: bool = False,
) -> Table:
    """Decode a run causally, as if it were live, into a dict of columns that `pandas.DataFrame` takes.

    There is a row for each 0.1 s: `time` in seconds, each class's probability, and `command`, mostly empty.
    A P300 model gives a row for each flash: its `time`, and the probability that it was a `target`.
    With `commands`, there is a row for each command: `time` and `command`.
    """
    fitted = model if isinstance(model, Model) else load_model(model)
    decoder = fitted.with_settings(_settings(settings)).decoder
    recording = read_recording(eeg, labels)
    predictions = list(streaming.decode(decoder, recording))
    if decoder.scores_flashes and not any(marker.is_flash for marker in recording.markers):
        raise UserError(
            f"{recording.name} has no flash markers (flash/ID, target/ID or nontarget/ID), so there is "
            "nothing to score. Rename its markers with --label OLD=NEW."
        )
    if commands:
        return _tick_table([prediction for prediction in predictions if prediction.command], ())
    if decoder.scores_flashes:
        return _flash_table(predictions, recording)
    return _tick_table(predictions, decoder.classes_)


def drive(
    scheme: str | None = None,
    world: PathLike | None = None,
    models: Model | PathLike | Iterable[Model | PathLike] = (),
    runs: int = 1,
    *,
    seed: int = 0,
    pilot_eeg: "Eeg | Iterable[Eeg]" = (),
    labels: Labels = (),
    scramble: bool = False,
    guard: bool = False,
    config: PathLike | Mapping[str, Any] = "",
    picture: PathLike | None = None,
) -> "list[Outcome]":
    """Drive a simulated chair in closed loop, and give an `Outcome` for each run. Seeds count up from `seed`.

    `world` is a bundled world, "flat:SEED" or an SDF file; by default the scheme's own.
    `models` are `Model`s or their files. Any that the scheme lacks is calibrated on synthetic EEG.
    `pilot_eeg` are runs of the same person that the models have not seen; without them the EEG is synthetic.
    `scramble` is the control, in which the pilot gives EEG of a random class. `guard` adds the lidar guard.
    `config` is a YAML file of settings, or its content as a dict. `picture` is a PNG or GIF for the paths.
    """
    from neurochair.sim.closed_loop import run_many

    count = _Runs.parse({"runs": runs, "seed": seed}, "drive")
    scenario = make_scenario(
        scheme,
        world,
        models,
        pilot_eeg=pilot_eeg,
        labels=labels,
        scramble=scramble,
        guard=guard,
        config=config,
        picture=picture,
    )
    outcomes = list(run_many(scenario, range(count.seed, count.seed + count.runs)))
    if picture:
        draw(scenario, outcomes, Path(picture))
    return outcomes


def make_scenario(
    scheme: str | None,
    world: PathLike | None,
    models: Model | PathLike | Iterable[Model | PathLike],
    *,
    pilot_eeg: "Eeg | Iterable[Eeg]",
    labels: Labels,
    scramble: bool,
    guard: bool,
    config: PathLike | Mapping[str, Any],
    picture: PathLike | None,
) -> "Scenario":
    """What `drive` runs, with its defaults filled in and every input checked. `demo` runs it in the graph."""
    from neurochair.pipeline.model_set import given_classes
    from neurochair.schemes import scheme_class
    from neurochair.sim.scenario import Options, Scenario

    if picture:
        from neurochair.evaluation.world_plot import picture_format

        picture_format(Path(picture))
        require_writable(Path(picture))
    if not isinstance(scheme, str | None):
        raise UserError(f"Expected a scheme's name, such as 'shared', not {_type(scheme)}.")
    given = [each if isinstance(each, Model) else _path(each, "a model") for each in _listed(models)]
    place, rules = _path(world or "", "a world's name"), _rules(labels)
    scheme = scheme or _usual_scheme(place, given_classes(given))
    # Files stay paths here, so that their samples are not sent to each worker process twice.
    runs = [
        os.fspath(each) if isinstance(each, str | os.PathLike) else read_recording(each, rules)
        for each in _listed(pilot_eeg)
    ]
    settings = config if isinstance(config, Mapping) else _path(config or "", "a dict of settings")
    place = place or str(scheme_class(scheme).arena)
    scenario = Scenario(Options(scheme, place, given, runs, rules, scramble, settings, guard))
    if scenario.lineup.trained and not runs:
        log.warning(
            "The pilot's EEG is synthetic, and may not suit this model. Give real EEG with --pilot-eeg."
        )
    return scenario


def headline(scenario: "Scenario", outcomes: "Sequence[Outcome]") -> str:
    """What was driven, with which EEG, and how it went."""
    options = scenario.options
    if len(outcomes) == 1:
        result = f"the chair {outcomes[0].ending.rstrip('.')}"
    else:
        result = f"{sum(outcome.success for outcome in outcomes)} of {len(outcomes)} runs reached the goal"
    eeg = f"{'scrambled ' * options.scramble}{scenario.cast.origin} EEG"
    return f"{options.scheme} in {scenario.world.name}, {eeg}: {result}"


def draw(scenario: "Scenario", outcomes: "Sequence[Outcome]", picture: Path) -> None:
    from neurochair.evaluation.world_plot import draw_paths

    goals = sorted({goal for outcome in outcomes for goal in outcome.goals})
    draw_paths(scenario.world, [o.path for o in outcomes], picture, headline(scenario, outcomes), goals)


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


class _Runs(Settings):
    runs: int = setting(1, "How many runs", "", 1, 10**6)
    seed: int = setting(0, "The seed of the first", "", 0, 2**31)


def _usual_scheme(world: str, kinds: Collection[str]) -> str:
    """`tanaka` where it can serve: with motor imagery alone, and outside a flat."""
    in_a_flat = world == "apartment" or world.startswith("flat:")
    return "shared" if in_a_flat or set(kinds) - {"mi", "clench"} else "tanaka"


def _tick_table(predictions: Sequence[streaming.Prediction], classes: Sequence[str]) -> Table:
    return {
        "time": np.array([p.time for p in predictions], float),
        **{name: np.array([p.probabilities[name] for p in predictions], float) for name in classes},
        "command": np.array([p.command for p in predictions], str),
    }


def _flash_table(predictions: Sequence[streaming.Prediction], recording: Recording) -> Table:
    """A flash whose epoch runs past the end of the recording has no evidence, and scores 0."""
    scored = [flash for prediction in predictions for flash in prediction.flashes]
    unscored = [marker for marker in recording.markers if marker.is_flash][len(scored) :]
    if unscored:
        log.warning(
            "%s ends too soon after its last %d flashes; they score 0.", recording.name, len(unscored)
        )
    return {
        "time": np.array([flash.time for flash in scored] + [marker.time for marker in unscored], float),
        "target": np.array([flash.target for flash in scored] + [0.0] * len(unscored), float),
    }


def _checked(recording: Recording) -> Recording:
    """One that was built by hand, brought to the types, names and order that the readers give."""
    samples, name = np.asarray(recording.samples, np.float32), recording.name
    if samples.ndim != 2 or len(samples) != len(recording.channels):
        raise UserError(
            f"The samples of {name} have the shape {samples.shape}, but should be (channels, time) with "
            f"{len(recording.channels)} channels."
        )
    limits.check_rate(recording.rate, name, "give it in Hz")
    if not all(isinstance(marker, Marker) for marker in recording.markers):
        raise UserError(f"Each marker of {name} should be a Marker(time, name, duration), in seconds.")
    spread = units.spread(samples, recording.rate, np.ones(len(samples)), slice(None))
    if not recording.format and units.correction(spread) != 1:  # a reader has judged the unit already
        raise UserError(f"The samples of {name} vary by {spread:.2g}, which is not EEG in µV. Scale them.")
    channels = tuple(map(standard_name, recording.channels))
    return replace(recording, samples=samples, channels=channels, markers=tuple(sorted(recording.markers)))


def _listed(given: Any) -> list[Any]:
    """One item stands for a list of it. A string, an array and MNE's objects are iterable, but are one."""
    is_one = isinstance(given, str | bytes | np.ndarray | Mapping) or hasattr(given, "info")
    return [] if given is None else list(given) if isinstance(given, Iterable) and not is_one else [given]


def _rules(labels: Labels) -> list[str]:
    if isinstance(labels, Mapping):
        return [f"{old}={new}" for old, new in labels.items()]
    return [str(rule) for rule in _listed(labels)]


def _settings(settings: object) -> Mapping[str, Any]:
    if not isinstance(settings, Mapping | None):
        raise UserError(f"Expected settings as a dict, such as {{'window': 1.5}}, not {_type(settings)}.")
    return settings or {}


def _path(given: object, otherwise: str) -> str:
    if not isinstance(given, str | os.PathLike):
        raise UserError(f"Expected {otherwise} or a path, not {_type(given)}.")
    return str(os.fspath(given))


def _not_eeg(given: object) -> UserError:
    if hasattr(given, "info"):
        advice = "Decoders work on continuous EEG: give the Raw that it was cut from, with its annotations."
    elif hasattr(given, "shape"):
        advice = "Give it its names and rate: Recording(samples, channels, rate), as (channels, time) in µV."
    else:
        advice = "Give one run at a time." if isinstance(given, list | tuple) else ""
    return UserError(f"Expected a path, a Recording or an mne.io.Raw, not {_type(given)}. {advice}".strip())


def _type(given: object) -> str:
    return f"the class {given.__name__}" if isinstance(given, type) else type(given).__name__
