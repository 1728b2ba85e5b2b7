"""Turns raw stream samples into chunks: named channels, µV, dejittered timestamps and NaN for lost samples.

The caller gives the time, so it needs neither LSL nor a clock.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neurochair.eeg import limits, triggers
from neurochair.eeg.clock import time_base
from neurochair.eeg.clock.live import BREAK, GapFinder, RateMeter, SampleClock
from neurochair.eeg.clock.rates import COMMON_RATES
from neurochair.eeg.columns import Column, Role, Values, name_electrodes
from neurochair.eeg.hints import Hints, Origin
from neurochair.eeg.markers import Marker
from neurochair.eeg.scaling import LiveScale
from neurochair.eeg.signal import Array, Chunk

_LATE = 0.02  # seconds: a stamp later than this suggests that the rest of its burst is still in transit
_SHORT_WAIT, _LONG_WAIT = 0.005, 0.06  # seconds to wait for that rest, if the stamp is a little or very late
_CLOCK_STEP = 1.0
_LUMP, _LUMPS_SEEN = 0.2, 4  # warn after this many bursts in a row, each of this many seconds of EEG
_LONGEST_LUMP = 0.8  # safety's `timeout` and `max_age` end at 1 s


class Intake:
    def __init__(
        self, columns: Sequence[Column], rate: float, hints: Hints, origin: Origin, clock: SampleClock
    ) -> None:
        self.rate = hints.rate or rate
        limits.check_stream(len(columns), self.rate, origin.name, origin.fix("rate", "250"))
        roles = [column.role() for column in columns]
        names = name_electrodes(columns, roles, hints, origin)
        self._rows, self._channels = list(names), tuple(names.values())
        self._triggers = {
            row: triggers.LiveTrigger(columns[row].label)
            for row, role in enumerate(roles)
            if role is Role.TRIGGER and row not in names
        }
        self._scale = LiveScale([Column(names[row], columns[row].unit) for row in names], hints, origin)
        self._hints, self._origin, self._clock = hints, origin, clock
        self._gaps, self._meter = GapFinder(self.rate), RateMeter()
        self._lumps: deque[float] = deque(maxlen=_LUMPS_SEEN)
        self._held: list[tuple[Values, Array]] = []
        self._held_since = self._arrival = self._released = 0.0
        self.waiting = 0  #: samples that were added, and not yet taken
        self.base: time_base.TimeBase | None = None
        clock.interrupt()

    def add(self, values: Values, stamps: Array, now: float) -> None:
        """`values` are (samples, columns), and `now` is Unix time."""
        if not self._held:
            self._held_since = now
        self._held.append((values, stamps))
        self.waiting += len(stamps)
        self._arrival = now

    def take(self, now: float, lsl_to_unix: float) -> tuple[Chunk | None, list[Marker]]:
        """What was added, unless it must wait for more. The markers are those of trigger channels."""
        if not self._held:
            return None, []
        if len(self._held) > 1:
            self._held = [(np.vstack([v for v, _ in self._held]), np.hstack([s for _, s in self._held]))]
        values, stamps = self._held[0]
        base = self.base or time_base.find_base(stamps, self.rate, self._arrival, lsl_to_unix)
        newest = base.to_unix(float(stamps[-1]), lsl_to_unix)
        if base is time_base.ARRIVAL or not math.isfinite(newest):
            newest = self._arrival
        miss = self._clock.miss(len(stamps), self.rate, newest)
        wait = _LONG_WAIT if self.base is None or miss > BREAK else _SHORT_WAIT if miss > _LATE else 0.0
        if now - self._held_since < wait:
            return None, []
        factor, samples = self._scale.factor, self._scale(values[:, self._rows].T, self.rate)
        if samples is None:
            return None, []
        if self._scale.factor != factor:
            self._clock.interrupt()
        if self.base is None and base not in time_base.KNOWN:
            self._origin.warn(f"is stamped by {base.name}, so its times are set by when its samples arrive.")
        self.base, self._held, self.waiting = base, [], 0

        places = np.arange(len(stamps))
        for row, count in self._gaps.lost_before(stamps * base.unit).items():
            self._origin.warn(
                "loses samples. They count as missing values, so that the rest keep their time."
            )
            places[row:] += count
        if places[-1] >= len(places):
            samples, present = np.full((len(samples), places[-1] + 1), np.nan, np.float32), samples
            samples[:, places] = present
        index, start = self._place(samples.shape[1], newest, base)
        markers = [
            Marker(start + float(places[at]) / self.rate, name)
            for row, trigger in self._triggers.items()
            for at, name in trigger.events(values[:, row])
        ]
        return Chunk(samples, self._channels, self.rate, start, index), sorted(markers)

    def _place(self, count: int, newest: float, base: time_base.TimeBase) -> tuple[int, float]:
        silence, self._released = self._held_since - self._released, self._arrival
        miss = self._clock.miss(count, self.rate, newest)
        # A dropout leaves a silence as long as the jump. Without one, the sender's clock has stepped.
        if base is not time_base.ARRIVAL and (miss < -_CLOCK_STEP or miss > max(_CLOCK_STEP, 2 * silence)):
            self._origin.warn(
                f"has stamps that stepped by {miss:+.1f} s. Its samples are taken to follow on."
            )
            self.base, newest = replace(base, offset=base.offset - miss), newest - miss
        if not self._hints.rate and (other := self._meter.other_rate(count, self.rate, newest)):
            self._change_rate(other)
        self._note_lump(min(silence, count / self.rate))
        return self._clock.place(count, self.rate, newest)

    def _change_rate(self, measured: float) -> None:
        if measured not in COMMON_RATES:  # it may as well lose a steady share of its samples
            self._origin.warn(
                f"declares {self.rate:g} Hz, but about {float(f'{measured:.2g}'):g} samples come a second. "
                f"Check the link; or if that is its rate, {self._origin.fix('rate', 'HERTZ')}."
            )
            return
        self._origin.warn(
            f"declares {self.rate:g} Hz, but its stamps show {measured:g} Hz, at which it is read from now. "
            f"To have that from the start, {self._origin.fix('rate', f'{measured:g}')}."
        )
        self.rate, self._gaps = measured, GapFinder(measured)
        self._clock.interrupt()

    def _note_lump(self, seconds: float) -> None:
        self._lumps.append(seconds)
        if len(self._lumps) < _LUMPS_SEEN or min(self._lumps) < _LUMP:
            return
        lump = round(float(np.median(self._lumps)), 1)
        remedy = (
            f"or set safety.timeout and safety.max_age to {lump + 0.2:.1f}, and drive slowly: the chair then "
            "runs on for that long after any input fails"
            if lump <= _LONGEST_LUMP
            else "since no setting of safety allows lumps so long"
        )
        self._origin.warn(
            f"comes in lumps of {lump:.1f} s. It decodes as any other, but commands come up to that much "
            "later, and by default safety stops the chair between lumps. "
            f"Make its program send more often, {remedy}."
        )
        self._lumps = deque(maxlen=0)  # once is enough
