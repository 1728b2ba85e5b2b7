"""The one streaming path: chunks of any size go in, and a prediction comes out every tick."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from neurochair.decoders.base import Block, Decoder, Flash, Kind
from neurochair.eeg.channels import find_channels
from neurochair.eeg.gaps import GapFiller
from neurochair.eeg.markers import Marker, blind
from neurochair.eeg.quality import RailStepRemover, signal_fault
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Chunk, Recording, tick_start

_DOUBT_TICKS = 2 * TICKS_PER_SECOND


@dataclass(frozen=True)
class Prediction:
    """A decoder's verdict, stamped on the EEG's clock at the newest sample used."""

    kind: Kind
    time: float
    probabilities: Mapping[str, float]
    command: str = ""
    flashes: tuple[Flash, ...] = ()
    #: What is wrong with the EEG just now. Commands are withheld until two seconds after.
    doubt: str = ""
    #: What the decoder found to spoil this tick. A `doubt` is a fault at once; this counts only if it lasts.
    artefact: str = ""
    #: As in `Verdict`. They add up over ticks, which probabilities do not.
    log_likelihoods: Mapping[str, float] = field(default_factory=dict)


class Decoding:
    """Runs a decoder on a stream.

    Blocks are cut at fixed sample numbers. So the size of the chunks cannot change a result, and all
    decoders of one stream predict at the same instants, whenever each of them joined.
    """

    def __init__(self, decoder: Decoder, source: str = "The EEG stream") -> None:
        self._decoder = decoder
        self._source = source
        self._markers: list[Marker] = []
        self._pending: Array = np.empty(0)
        self._expected: tuple[int, float, tuple[str, ...]] | None = None

    def mark(self, markers: Iterable[Marker]) -> None:
        """Queue markers, stripped of their class labels so that no decoder can see the answer."""
        self._markers += blind(markers, self._decoder.classes_ if self._decoder.cued else ())
        self._markers.sort()

    def push(self, chunk: Chunk) -> list[Prediction]:
        if (chunk.index, chunk.rate, chunk.channels) != self._expected:
            self._restart(chunk)
        following = chunk.index + len(chunk)
        self._expected = (following, chunk.rate, chunk.channels)

        fresh = chunk.samples[self._rows, max(0, self._first - chunk.index) :]
        self._pending = np.concatenate([self._pending, fresh], axis=1, dtype=np.float64)
        predictions = []
        while (end := tick_start(self._tick + 1, chunk.rate)) <= following:
            size = end - tick_start(self._tick, chunk.rate)
            samples, self._pending = self._pending[:, :size], self._pending[:, size:]
            time = chunk.start + (end - 1 - chunk.index) / chunk.rate
            predictions.append(self._predict(samples, time, (end - 1 - self._first) / chunk.rate))
            self._tick += 1
        return predictions

    def _restart(self, chunk: Chunk) -> None:
        """Begin afresh, at the first chunk and after a break: evidence does not carry across lost samples."""
        self._channels = self._decoder.channels_among(chunk.channels)
        self._rows = find_channels(self._channels, chunk.channels, self._source)
        self._stream = self._decoder.start(chunk.rate)
        self._tick = math.floor(chunk.index * TICKS_PER_SECOND / chunk.rate)
        while tick_start(self._tick, chunk.rate) < chunk.index:
            self._tick += 1
        self._first = tick_start(self._tick, chunk.rate)
        self._pending = np.empty((len(self._rows), 0))
        self._fill_gaps, self._remove_steps = GapFiller(), RailStepRemover()
        self._doubt_until = 0

    def _predict(self, samples: Array, time: float, elapsed: float) -> Prediction:
        """`time` and `elapsed` are the newest sample's, on the EEG's clock and since the stream began."""
        if doubt := signal_fault(samples, self._channels):
            self._doubt_until = self._tick + _DOUBT_TICKS
        samples = self._remove_steps(self._fill_gaps(samples))

        origin = time - elapsed
        due = self._markers[: bisect_right(self._markers, _stamp(time), key=lambda marker: marker.time)]
        del self._markers[: len(due)]
        markers = (replace(marker, time=_stamp(marker.time - origin)) for marker in due)
        verdict = self._stream.update(Block(samples, tuple(m for m in markers if m.time >= 0)))
        return Prediction(
            self._decoder.kind,
            _stamp(time),
            verdict.probabilities,
            verdict.command if self._tick >= self._doubt_until else "",
            tuple(flash._replace(time=_stamp(flash.time + origin)) for flash in verdict.flashes),
            doubt,
            verdict.artefact,
            verdict.log_likelihoods,
        )


def _stamp(time: float) -> float:
    """To the microsecond, which survives a ROS message unchanged."""
    return round(time, 6)


def decode(decoder: Decoder, recording: Recording) -> Iterator[Prediction]:
    """A whole recording, exactly as it would have been decoded live."""
    decoding = Decoding(decoder, recording.name)
    decoding.mark(recording.markers)
    for chunk in recording.chunks(round(recording.rate)):
        yield from decoding.push(chunk)


def blocks(samples: Array, rate: float) -> Iterator[Array]:
    """Cut samples into ticks as a stream would, for a decoder that learns from its own features."""
    tick = 0
    while (end := tick_start(tick + 1, rate)) <= samples.shape[-1]:
        yield samples[..., tick_start(tick, rate) : end]
        tick += 1
