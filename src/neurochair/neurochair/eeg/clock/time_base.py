"""Which clock a stream's timestamps are on, and its offset to Unix time."""

from dataclasses import dataclass

from neurochair.eeg.clock.rates import seconds_per_unit
from neurochair.eeg.signal import Array

# How far from its arrival a stamp may lie, and still be on that clock. LSL's is given much room, because
# EEG that is truly late must not be made to look fresh. Another computer's wall clock may simply be off.
_ON_LSL, _ON_WALL = 60.0, 1.0


@dataclass(frozen=True)
class TimeBase:
    name: str
    unit: float = 1.0
    offset: float = 0.0
    #: Whether LSL's estimate of the sender's clock applies.
    lsl: bool = False

    def to_unix(self, stamp: float, lsl_to_unix: float) -> float:
        return stamp * self.unit + self.offset + (lsl_to_unix if self.lsl else 0.0)


LSL = TimeBase("LSL's clock", lsl=True)
KNOWN = (LSL, TimeBase("Unix seconds"), TimeBase("Unix milliseconds", 1e-3))
ARRIVAL = TimeBase("no clock", 0.0)


def find_base(stamps: Array, rate: float, arrival: float, lsl_to_unix: float) -> TimeBase:
    """From a stream's first stamps. A clock of the device's own is set by when they arrived."""
    for base in KNOWN:
        if abs(base.to_unix(stamps[-1], lsl_to_unix) - arrival) < (_ON_LSL if base.lsl else _ON_WALL):
            return base
    interval = (stamps[-1] - stamps[0]) / max(1, len(stamps) - 1)
    if not 1e-9 < interval < 1e9:
        return ARRIVAL
    unit = seconds_per_unit(interval, rate)
    if not 0.5 < interval * unit * rate < 2:
        return ARRIVAL
    return TimeBase("a clock of its own", unit, arrival - stamps[-1] * unit)
