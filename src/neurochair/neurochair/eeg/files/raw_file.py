"""A file's contents as stated, before its units, channel names and timestamps are corrected."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from neurochair.eeg.columns import Column, Values
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Array


@dataclass
class RawFile:
    format: str
    columns: Sequence[Column]
    values: Values  #: (columns, rows)
    rate: float = 0.0  #: 0 if the file does not say
    stamps: Array | None = None  #: one for each row, in any unit
    counter: Array | None = None
    #: On the clock of `stamps`, if there are any; else in seconds at `rate`.
    markers: Sequence[Marker] = ()
    #: Markers that were written in a row of samples: its number, and their name.
    notes: list[tuple[int, str]] = field(default_factory=list)
    #: Whether the stamps are a header's own statement of where the recording was paused.
    paused: bool = False
