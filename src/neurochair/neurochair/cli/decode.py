"""`neurochair decode`."""

import csv
import logging
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from neurochair.bags.reading import read_recording
from neurochair.cli.assignments import parse_assignments
from neurochair.core.errors import UserError
from neurochair.decoders.model import load_model
from neurochair.decoders.streaming import Prediction, decode
from neurochair.eeg.signal import Recording

log = logging.getLogger(__name__)

Rows = Iterator[list[str]]


def run(arguments: Namespace) -> int:
    decoder = load_model(arguments.model).with_settings(parse_assignments(arguments.set)).decoder
    recording = read_recording(arguments.file, arguments.label)
    predictions = list(decode(decoder, recording))
    if decoder.scores_flashes and not any(marker.is_flash for marker in recording.markers):
        raise UserError(
            f"{recording.name} has no flash markers (flash/ID, target/ID or nontarget/ID), so there is "
            "nothing to score. Rename its markers with --label OLD=NEW."
        )
    if arguments.commands:
        rows = _commands(predictions)
    elif decoder.scores_flashes:
        rows = _flashes(predictions, recording)
    else:
        rows = _ticks(predictions, decoder.classes_)
    csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
    return 0


def _ticks(predictions: Sequence[Prediction], classes: Sequence[str]) -> Rows:
    yield ["time", *map(_text, classes), "command"]
    for p in predictions:
        yield [f"{p.time:.6f}", *(f"{p.probabilities[name]:.6g}" for name in classes), _text(p.command)]


def _commands(predictions: Sequence[Prediction]) -> Rows:
    yield ["time", "command"]
    yield from ([f"{p.time:.6f}", _text(p.command)] for p in predictions if p.command)


def _flashes(predictions: Sequence[Prediction], recording: Recording) -> Rows:
    """A row for each flash. One that the recording ends too soon after has no evidence, and scores 0."""
    yield ["time", "target"]
    scored = [flash for prediction in predictions for flash in prediction.flashes]
    yield from ([f"{flash.time:.6f}", f"{flash.target:.6g}"] for flash in scored)
    unscored = [marker for marker in recording.markers if marker.is_flash][len(scored) :]
    if unscored:
        log.warning(
            "%s ends too soon after its last %d flashes; they score 0.", recording.name, len(unscored)
        )
    yield from ([f"{marker.time:.6f}", "0"] for marker in unscored)


def _text(name: str) -> str:
    """A spreadsheet would run a stimulus named `=1+1` as a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
