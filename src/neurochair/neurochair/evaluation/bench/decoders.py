"""What one update of each default decoder costs."""

from collections.abc import Iterator
from statistics import fmean
from time import thread_time

from neurochair.decoders.base import TICK, Kind
from neurochair.decoders.streaming import Decoding
from neurochair.evaluation.bench import Figure
from neurochair.evaluation.bench.baseline import WINDOW, Baseline
from neurochair.evaluation.bench.subject import CLASSES, RATE, model_of, run_of

_WARM_UP = 5.0  # seconds, by which every decoder does its full work
_BATCH = 20  # ticks that each side runs in turn, so that a busy moment costs both alike


def measure(seconds: float) -> Iterator[Figure]:
    for kind in CLASSES:
        ours, theirs = _costs(kind, seconds)
        yield Figure(f"{kind}: an update", "ms", 1e3 * ours, "SciPy and pyRiemann", 1e3 * theirs, 1 / 3)


def _costs(kind: Kind, seconds: float) -> tuple[float, float]:
    """Means, since some work is done only every few ticks."""
    decoder, unseen = model_of(kind).decoder, run_of(kind, 2).crop(0, _WARM_UP + seconds)
    baseline = Baseline(kind, run_of(kind, 1).pick(decoder.channels_))
    signal = unseen.pick(decoder.channels_).samples.astype(float)
    decoding = Decoding(decoder)
    decoding.mark(unseen.markers)
    size, skipped = round(TICK * RATE), round(_WARM_UP / TICK)
    chunks = list(unseen.chunks(size))
    epoch_ends = {round((m.time + WINDOW) * RATE) // size * size for m in unseen.markers if m.is_flash}
    baseline.push(signal[:, : chunks[skipped].index])
    for chunk in chunks[:skipped]:
        decoding.push(chunk)

    ours, theirs = [], []
    for first in range(skipped, len(chunks), _BATCH):
        batch, began = chunks[first : first + _BATCH], thread_time()
        for chunk in batch:
            decoding.push(chunk)
        between = thread_time()
        for chunk in batch:
            baseline.push(signal[:, chunk.index : chunk.index + size])
            if kind != "p300" or chunk.index in epoch_ends:
                baseline.predict()
        ours.append((between - began) / len(batch))
        theirs.append((thread_time() - between) / len(batch))
    return fmean(ours), fmean(theirs)
