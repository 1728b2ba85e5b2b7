"""The markers that go with a live stream, on its EEG's clock, whichever clock they were stamped by."""

from collections.abc import Sequence

import pylsl
from pylsl.util import LostError

from neurochair.eeg.clock import time_base
from neurochair.eeg.hints import Origin
from neurochair.eeg.live.inlets import Inlet, Inlets, readable
from neurochair.eeg.live.lsl import marker_stream_name
from neurochair.eeg.markers import Marker
from neurochair.eeg.triggers import marker_name

_NEAR = 1.5  # seconds from the newest EEG. A marker beyond them waits that long for the EEG's clock to step
_FAR = 60.0  # beyond these, its clock is unknown
_MOST_AT_ONCE = 1000


class MarkerReader:
    def __init__(self, name: str, origin: Origin) -> None:
        self._name, self._origin = name, origin
        self._inlets = Inlets()
        self._last: dict[str, str | float] = {}
        self._waiting: list[tuple[float, str, float, float]] = []  # stamp, name, arrival, clock offset

    def look(self, streams: Sequence[pylsl.StreamInfo], eeg_name: str) -> None:
        """The stream that was named; or the one named after the EEG; or the only one that belongs to none."""
        names = [readable(info.name) for info in streams]
        wanted = (self._name or marker_stream_name(eeg_name)).lower()
        found = {name for name in names if name.lower() == wanted}
        if not found and not self._name and eeg_name:
            typed = {
                n for n, info in zip(names, streams, strict=True) if "marker" in readable(info.type).lower()
            }
            found = {name for name in typed if not name.lower().endswith(marker_stream_name(""))}
            if len(found) > 1:
                self._origin.warn(
                    f"gets no markers, since they could be those of {' or '.join(sorted(found))}. "
                    f"To choose, {self._origin.fix('marker_stream', 'NAME')}."
                )
                found = set()
            elif found:
                self._origin.warn(f"takes its markers from '{min(found)}', the only stream of markers.")
        if chosen := [info for name, info in zip(names, streams, strict=True) if name in found]:
            self._inlets.want(chosen)

    def pull(
        self, now: float, to_unix: float, eeg_base: time_base.TimeBase | None, eeg_time: float
    ) -> list[Marker]:
        for feed in self._inlets.all():
            try:
                self._read(feed, now, to_unix)
            except LostError:
                self._inlets.close(feed)
        markers, waiting, self._waiting = [], self._waiting, []
        for stamp, name, arrival, offset in waiting:
            times = [base.to_unix(stamp, offset) for base in (eeg_base or time_base.LSL, *time_base.KNOWN)]
            time = min(times, key=lambda time: abs(time - eeg_time))
            if not abs(time - eeg_time) <= _NEAR and now - arrival < _NEAR:
                self._waiting.append((stamp, name, arrival, offset))
            elif abs(time - eeg_time) <= _FAR:
                markers.append(Marker(time, name))
            else:
                self._origin.warn(
                    "has markers on an unknown clock, which are timed by their arrival. That is too rough "
                    "for P300: stamp them with LSL's local_clock()."
                )
                markers.append(Marker(arrival, name))
        return markers

    def _read(self, feed: Inlet, now: float, to_unix: float) -> None:
        for _ in range(_MOST_AT_ONCE):
            try:
                sample, stamp = feed.inlet.pull_sample(0.0)
            except UnicodeDecodeError:
                self._origin.warn("has markers that are not UTF-8, which are left out. Send them as UTF-8.")
                continue
            if sample is None:
                return
            if feed.rate and not self._is_onset(feed, sample[0]):
                continue
            if name := marker_name(sample[0]):
                self._waiting.append((stamp, name, now, to_unix + feed.offset()))

    def _is_onset(self, feed: Inlet, value: str | float) -> bool:
        """A stream with a steady rate repeats its code, and sends zeros between codes."""
        last, self._last[feed.name] = self._last.get(feed.name), value
        return isinstance(value, str) or value not in {last, 0}
