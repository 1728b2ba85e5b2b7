"""A real person's P300 for the pilot.

Recorded ERPs overlap, and follow the recording's own order of flashes, so they cannot be replayed
to other flashes. They are taken apart instead: into the person's mean responses, by least squares, and the
real EEG that is left. The pilot plays that EEG, and adds a response for each flash that it is shown.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from neurochair.core.errors import UserError
from neurochair.eeg.filters import Filter
from neurochair.eeg.intent import RESTING, Intent, Origin
from neurochair.eeg.markers import REST, Marker
from neurochair.eeg.signal import Array, Recording, Samples
from neurochair.sim.pilot.recorded_eeg import DRIFT, RecordedBrain, Stretches, cut_stretches

_RESPONSE = 0.8  # seconds
_STRETCH = 10.0  # seconds of background between joints
# Per flash. At a steady pace the ordinary response is barely determined, and would fit that pace alone.
_RIDGE = 1e-2


@dataclass(frozen=True)
class Responses:
    """`ordinary` follows every flash, and `attended` comes on top of it. Each is (channels, samples)."""

    background: Stretches
    ordinary: Array
    attended: Array


def separate_responses(recordings: Sequence[Recording], channels: Sequence[str], rate: float) -> Responses:
    length = round(_RESPONSE * rate)
    picked = [recording.pick(channels).filled().resampled(rate) for recording in recordings]
    designs = [_design(recording, length) for recording in picked]
    levels = [Filter.band(DRIFT, None, rate, order=2)(recording.samples) for recording in picked]
    design = scipy.sparse.vstack(designs)
    if not design[:, length:].nnz:
        raise UserError(f"The pilot needs target/ID markers in {', '.join(r.name for r in recordings)}.")
    gram = (design.T @ design).toarray()
    fitted = np.linalg.solve(gram + _RIDGE * np.diag(np.diag(gram)), design.T @ np.hstack(levels).T)

    backgrounds = []
    for recording, own, level in zip(picked, designs, levels, strict=True):
        flashes = [marker.time for marker in recording.markers if marker.is_flash]
        starts = np.arange(flashes[0], flashes[-1], _STRETCH)
        spans = tuple(Marker(float(start), REST, _STRETCH) for start in starts)
        residual = (level - (own @ fitted).T).astype(np.float32)
        backgrounds.append(replace(recording, samples=residual, markers=spans))
    return Responses(cut_stretches(backgrounds, channels, (), rate), fitted[:length].T, fitted[length:].T)


def _design(recording: Recording, length: int) -> "scipy.sparse.csr_matrix":
    """The design matrix of the ERP regression, (samples, 2 * length): a column for each response and lag."""
    count = recording.samples.shape[1]
    onsets = ((round(m.time * recording.rate), m.is_target) for m in recording.markers if m.is_flash)
    flashes = [(onset, is_target) for onset, is_target in onsets if 0 <= onset <= count - length]
    starts = [(onset, part * length) for onset, is_target in flashes for part in range(1 + is_target)]
    rows, columns = (np.array(starts, int).reshape(-1, 2).T[..., None] + np.arange(length)).reshape(2, -1)
    return scipy.sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), shape=(count, 2 * length))


class EvokedBrain:
    origin: Origin = "composite"

    def __init__(self, responses: Responses, seed: int) -> None:
        self._responses = responses
        self._background = RecordedBrain(responses.background, seed)
        self.channels, self.rate = self._background.channels, self._background.rate
        self._ringing = np.zeros_like(responses.ordinary)
        self._emitted = 0

    def emit(self, intent: Intent, count: int, flashes: Sequence[Marker] = ()) -> Samples:
        evoked, length = np.pad(self._ringing, ((0, 0), (0, count))), self._ringing.shape[1]
        for flash in flashes:
            first = min(max(round(flash.time * self.rate) - self._emitted, 0), count)
            attended = flash.stimulus == intent.attention
            response = self._responses.ordinary + attended * self._responses.attended
            evoked[:, first : first + length] += response
        self._ringing, self._emitted = evoked[:, count:], self._emitted + count
        return (self._background.emit(RESTING, count) + evoked[:, :count]).astype(np.float32)
