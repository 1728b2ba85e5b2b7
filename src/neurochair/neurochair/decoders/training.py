"""From calibration recordings to a model, with its cross-validated quality."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import combinations, pairwise
from pathlib import PurePath
from typing import Any

from neurochair.core.errors import UserError
from neurochair.decoders import decoder_class
from neurochair.decoders.base import Decoder
from neurochair.decoders.model import Model, Source
from neurochair.decoders.quality import HeldOut, measure
from neurochair.decoders.streaming import decode
from neurochair.eeg.fingerprint import fingerprint, marks
from neurochair.eeg.signal import Recording

log = logging.getLogger(__name__)

_MOST_FOLDS = 4
_SIGNIFICANT = 0.05


def train(
    name: str | type[Decoder],
    recordings: Sequence[Recording],
    settings: Mapping[str, Any] | None = None,
    *,
    validate: bool = True,
) -> Model:
    """Fit a decoder, given by its name or its class. With `validate`, also cross-validate it by runs."""
    kind, name = (
        (decoder_class(name), name) if isinstance(name, str) else (name, f"{name.__module__}.{name.__name__}")
    )
    for recording in recordings:
        if kind.learns_from_markers and not recording.markers:
            raise UserError(
                f"{recording.name} has no markers, so there is nothing to learn from. Record with cues."
            )
    recordings = [recording.filled() for recording in recordings]
    decoder = kind(kind.Options.parse(settings or {}, name)).fit(recordings)
    channel = decoder.channels_[0]
    _refuse_repeats(recordings, channel)
    sources = tuple(
        Source(PurePath(r.name).name, r.seconds, channel, fingerprint(r, channel)) for r in recordings
    )
    cued = any(recording.markers for recording in recordings)
    quality = cross_validate(decoder, recordings) if validate and cued else {}
    if quality.get("p_value", 0) > _SIGNIFICANT:
        log.warning(
            "This person's EEG decodes no better than chance (p = %.2f). Do not drive with this model: "
            "check the electrodes, record more trials, or try another kind of signal.",
            quality["p_value"],
        )
    return Model(name, decoder, recordings[0].rate if recordings else 0.0, quality, sources)


def _refuse_repeats(recordings: Sequence[Recording], channel: str) -> None:
    """The same EEG on both sides of a fold would leak training data into the test."""
    for (one, its), (other, theirs) in combinations([(r, marks(r, channel)) for r in recordings], 2):
        if its & theirs:
            raise UserError(f"{one.name} and {other.name} hold the same EEG. Give each run once.")


def cross_validate(decoder: Decoder, recordings: Sequence[Recording]) -> dict[str, float]:
    """Grouped k-fold cross-validation, by runs or by consecutive parts of a lone run. k is at most 4."""
    parts = [recording.pick(decoder.channels_) for recording in recordings]
    if len(parts) == 1:
        parts = _split(parts[0])
    count = min(len(parts), _MOST_FOLDS)
    folds: list[HeldOut] = []
    obstacle = "the recording is too short to split"
    for fold in range(count if count > 1 else 0):
        try:
            with without_warnings():
                fitted = type(decoder)(decoder.settings).fit(
                    [p for i, p in enumerate(parts) if i % count != fold]
                )
        except UserError as error:
            obstacle = f"with a part held out: {error}"
        else:
            folds += [(part, list(decode(fitted, part))) for part in parts[fold::count]]
    quality = measure(folds, decoder.classes_, cued=decoder.cued)
    if not quality:
        log.warning("The model's quality is unknown (%s). Record another run.", obstacle.rstrip("."))
    return quality


def _split(recording: Recording) -> list[Recording]:
    """Consecutive parts of one run, cut at markers, never through a trial."""
    cues = [m.time for m in recording.markers if not m.is_flash]
    times = cues if len(cues) >= _MOST_FOLDS else [m.time for m in recording.markers]
    inner = {times[len(times) * part // _MOST_FOLDS] for part in range(1, _MOST_FOLDS)}
    return [recording.crop(start, end) for start, end in pairwise(sorted({0.0, recording.seconds} | inner))]


@contextmanager
def without_warnings() -> Iterator[None]:
    """For fits whose warnings would tell a user nothing new, such as those of the folds."""
    logger = logging.getLogger("neurochair")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
