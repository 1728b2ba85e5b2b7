"""Reading, training and decoding."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from neurochair.api.arguments import (
    Eeg,
    Labels,
    PathLike,
    as_list,
    as_rules,
    as_settings,
    checked,
    not_eeg,
    type_of,
)
from neurochair.core.errors import UserError
from neurochair.decoders import decoder_class, streaming, training
from neurochair.decoders import model as model_files
from neurochair.decoders.base import Decoder
from neurochair.decoders.model import Model
from neurochair.eeg.markers import relabel
from neurochair.eeg.signal import Recording

if TYPE_CHECKING:
    pass

log = logging.getLogger(__name__)

#: Columns of one length, by name. `pandas.DataFrame` takes it as it is.
Table: TypeAlias = dict[str, NDArray[Any]]


def read_recording(eeg: Eeg, labels: Labels = ()) -> Recording:
    """Read a file, a bag or an `mne.io.Raw` into a `Recording`: (channels, time) in µV, with markers.

    `labels` renames markers, as in `{"T0": "rest", "T1": "left"}`. Doubts are logged, and kept in `warnings`.
    """
    if isinstance(eeg, str | os.PathLike):
        from neurochair.bags import reading  # imports MNE, which a plug-in's node does not need

        return reading.read_recording(Path(eeg), as_rules(labels))
    if isinstance(eeg, Recording):
        recording = checked(eeg)
    elif hasattr(eeg, "annotations") and not hasattr(eeg, "events"):  # spares others the import of MNE
        recording = Recording.from_mne(eeg)
    else:
        raise not_eeg(eeg)
    return replace(recording, markers=relabel(recording.markers, as_rules(labels), Path(recording.name).name))


def load_model(path: PathLike) -> Model:
    """Read a file that `Model.save` or `neurochair train` wrote. No code in it is ever run."""
    if not isinstance(path, str | os.PathLike):
        raise UserError(f"Expected a model from train(), or the path of its file, not {type_of(path)}.")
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
            f"Expected a decoder's name, such as 'ssvep', or a subclass of Decoder, not {type_of(decoder)}. "
            "For a scikit-learn pipeline, subclass PipelineDecoder."
        )
    rules = as_rules(labels)
    runs = [read_recording(each, rules) for each in as_list(recordings)]
    return training.train(decoder, runs, as_settings(settings), validate=validate)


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
    decoder = fitted.with_settings(as_settings(settings)).decoder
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
