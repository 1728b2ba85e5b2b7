"""Stimulus-locked epochs, cut alike from a stream and from a recording.

An epoch is (lags, channels). Lags are seconds after the flash, so an epoch is the same at any rate.
"""

import math
from bisect import insort
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from neurochair.core.errors import UserError
from neurochair.decoders.base import Block
from neurochair.decoders.training_checks import marker_advice
from neurochair.eeg.filters import Window
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Array, Recording

FEWEST_FLASHES = 12  # of each class
_HISTORY = 5.0  # seconds of EEG that are kept, for markers that arrive late


@dataclass(frozen=True, eq=False)
class Epochs:
    """Labelled epochs in time order. A series is one stimulus's targets, or its nontargets, in one run."""

    samples: Array  # (flashes, lags, channels)
    targets: NDArray[np.bool_]
    series: NDArray[np.str_]

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(self.samples[chosen], self.targets[chosen], self.series[chosen])

    def averaged(self, count: int) -> Self:
        """Means of `count` successive epochs of a series, overlapping by half; of fewer, if it is shorter."""
        groups = [
            members[first : first + count]
            for members in (np.flatnonzero(self.series == name) for name in np.unique(self.series))
            for first in range(0, max(1, len(members) - count + 1), max(1, count // 2))
        ]
        groups.sort(key=lambda group: group[0])
        firsts = [group[0] for group in groups]
        means = np.array([self.samples[group].mean(axis=0) for group in groups])
        return type(self)(means, self.targets[firsts], self.series[firsts])


def labelled_flashes(recording: Recording) -> list[Marker]:
    return [marker for marker in recording.markers if marker.is_flash and not marker.name.startswith("flash")]


def require_flashes(recordings: Sequence[Recording]) -> None:
    if not recordings:
        raise UserError("This decoder learns from a person's EEG. Give it at least one recording of flashes.")
    found = {flash.is_target for recording in recordings for flash in labelled_flashes(recording)}
    if len(found) < 2:
        only = "none" if not found else "only targets" if True in found else "only nontargets"
        raise UserError(
            f"This decoder needs flashes of both classes, target/ID and nontarget/ID, but found {only}. "
            f"{marker_advice(recordings)}"
        )


def cut_epochs(
    recordings: Sequence[Recording], filtered: Callable[[Recording], Array], lags: Array
) -> Epochs:
    """The epoch of every labelled flash that lies within its recording."""
    rows = []
    for run, recording in enumerate(recordings):
        signal = filtered(recording)
        for flash in labelled_flashes(recording):
            positions = (flash.time + lags) * recording.rate
            if positions[0] >= 0 and positions[-1] < signal.shape[1] - 1:
                rows.append((_interpolate(signal, positions), flash.is_target, f"{run}/{flash.name}"))
    targets = sum(row[1] for row in rows)
    if min(targets, len(rows) - targets) < FEWEST_FLASHES:
        raise UserError(
            f"Too few trials: {targets} target and {len(rows) - targets} nontarget flashes are usable. "
            f"Check the electrodes, and record at least {FEWEST_FLASHES} of each; a hundred serve better."
        )
    return Epochs(*map(np.array, zip(*rows, strict=True)))


class EpochCutter:
    """Gives each flash of a stream once, in order, as soon as its epoch is complete."""

    def __init__(self, lags: Array, rate: float) -> None:
        self._lags, self._rate = lags, rate
        self._waiting: list[Marker] = []
        self._history = Window(math.ceil(_HISTORY * rate))

    @property
    def now(self) -> float:
        """The time of the newest sample."""
        return (self._history.seen - 1) / self._rate

    def update(self, block: Block, filtered: Array) -> list[tuple[Marker, Array | None]]:
        """The epoch is None if its marker came so late that the EEG is gone."""
        self._history.push(filtered)
        for marker in block.markers:
            if marker.is_flash:
                insort(self._waiting, marker)

        complete, kept = [], self._history.samples
        oldest = self._history.seen - kept.shape[1]
        while self._waiting:
            positions = (self._waiting[0].time + self._lags) * self._rate - oldest
            if positions[-1] >= kept.shape[1] - 1:
                break
            epoch = _interpolate(kept, positions) if positions[0] >= 0 else None
            complete.append((self._waiting.pop(0), epoch))
        return complete


def _interpolate(signal: Array, positions: Array) -> Array:
    before = positions.astype(int)
    share = positions - before
    return np.asarray(signal[:, before] * (1 - share) + signal[:, before + 1] * share).T
