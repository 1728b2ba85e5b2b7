"""Where live EEG comes from: an LSL stream, or a file played at its own pace."""

import logging
import math
import time
from collections import deque
from dataclasses import replace
from typing import Protocol

import pylsl
from pylsl.util import LostError

from neurochair.core.errors import UserError, suggest
from neurochair.eeg import limits
from neurochair.eeg.clock.live import SampleClock
from neurochair.eeg.hints import Hints, Origin
from neurochair.eeg.live.inlets import Inlet, Inlets, readable
from neurochair.eeg.live.intake import Intake
from neurochair.eeg.live.lsl import stay_on_this_computer
from neurochair.eeg.live.markers import MarkerReader
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk, Recording, samples_to_tick

log = logging.getLogger(__name__)

_SHORTEST_WAIT = 0.02  # seconds between the chunks of a file, however fast it is played
_BURST_WAIT, _STREAM_WAIT = 0.005, 0.05  # seconds of waiting for the rest of a burst, and for a stream
_MOST_AT_ONCE = 2.0  # seconds of EEG
_RESOLVE_PERIOD = 0.25
_RESOLVE_TIME = 1.0  # seconds in which all streams have answered, so that one can be called the only one
_FAILOVER = 1.0  # seconds of silence after which another stream of the same name may take over
_WARN_AFTER = 3.0  # and after which the user is told


class Source(Protocol):
    def poll(self, wait: float = 0.0) -> tuple[Chunk | None, list[Marker]]:
        """What has arrived since the last call, stamped in Unix time.

        It waits for up to `wait` seconds, but no longer than until the decoders' next tick is whole.
        """


class FileSource:
    def __init__(self, recording: Recording, speed: float = 1.0) -> None:
        self._recording, self._speed = recording, speed
        self._markers = deque(recording.markers)
        self._began: float | None = None
        self._origin = 0.0
        self._played = 0

    def poll(self, wait: float = 0.0) -> tuple[Chunk | None, list[Marker]]:
        if self._began is None:
            # Rounded, so that each sample's stamp is as exact as its time in the file.
            self._began, self._origin = time.monotonic(), round(time.time() * 64) / 64
        rate = self._recording.rate
        tick = self._began + (self._played + samples_to_tick(self._played, rate)) / rate / self._speed
        time.sleep(min(wait, max(tick - time.monotonic(), _SHORTEST_WAIT)))
        elapsed = (time.monotonic() - self._began) * self._speed
        chunk = self._recording.chunk(self._played, int(elapsed * rate) - self._played)
        self._played += len(chunk)
        markers = []
        while self._markers and self._markers[0].time <= elapsed:
            marker = self._markers.popleft()
            markers.append(replace(marker, time=marker.time + self._origin))
        return replace(chunk, start=chunk.start + self._origin) if len(chunk) else None, markers


class LslSource:
    """The EEG stream of that name, or the only one if `name` is empty. It reconnects after a loss.

    Of several streams with that name, it reads the one that sends. A `simulated` stream keeps its world's
    time, so its silence is no news, and its stamps may fall far behind the wall clock.
    """

    def __init__(
        self, name: str = "", markers: str = "", hints: Hints | None = None, *, simulated: bool = False
    ) -> None:
        stay_on_this_computer()
        self._name, self._hints, self._simulated = name, hints or Hints(), simulated
        self._origin = Origin(f"The stream '{name}'" if name else "The EEG stream")
        self._resolver = pylsl.ContinuousResolver(forget_after=2.0)
        self._inlets, self._markers = Inlets(), MarkerReader(markers, self._origin)
        self._current: tuple[Inlet, Intake] | None = None
        self._clock = SampleClock()
        self._to_unix = time.time() - pylsl.local_clock()
        self._began = self._heard = self._now()
        self._resolved = self._rival_heard = self._rival_since = -math.inf
        self._told, self._lost = 0, False

    def poll(self, wait: float = 0.0) -> tuple[Chunk | None, list[Marker]]:
        if self._lost:  # Told one poll late, since a stream that ends with the whole graph is no news.
            log.warning("%s was lost. Waiting for it to come back.", self._origin.name)
            self._lost = False
        if not self._current or self._now() - self._resolved > _RESOLVE_PERIOD:
            self._resolve()
        self._fail_over()
        chunk, markers = self._pull(wait)
        now, base = self._now(), self._current[1].base if self._current else None
        flowing = self._simulated or now - self._heard < _FAILOVER
        eeg_time = self._clock.due if self._clock.due and flowing else now
        markers += self._markers.pull(now, self._to_unix, base, eeg_time)
        for warning in self._origin.warnings[self._told :]:
            log.warning("%s", warning)
        self._told = len(self._origin.warnings)
        return chunk, markers

    def _now(self) -> float:
        """Unix time that never steps."""
        return float(pylsl.local_clock() + self._to_unix)

    def _pull(self, wait: float) -> tuple[Chunk | None, list[Marker]]:
        if not self._current:
            time.sleep(min(wait, _STREAM_WAIT))
            return None, []
        feed, intake = self._current
        most = least = round(_MOST_AT_ONCE * intake.rate)
        if intake.waiting:
            wait = min(wait, _BURST_WAIT)
        else:
            least = samples_to_tick(self._clock.index, intake.rate)
        try:
            values, stamps = feed.inlet.pull_chunk(wait, most, min_samples=least, as_numpy=True)
            if len(stamps):
                self._heard = self._now()
                intake.add(values, stamps, self._heard)
        except LostError:
            self._inlets.close(feed)
            self._current, self._heard, self._lost = None, self._now(), True
        return intake.take(self._now(), self._to_unix + feed.offset())

    def _fail_over(self) -> None:
        """Switch to another stream of the same name that sends, if the one in use is silent."""
        for feed in self._inlets.all():
            if (self._current and feed is self._current[0]) or not feed.inlet.samples_available():
                continue
            if not self._current or self._now() - self._heard > _FAILOVER:
                self._current = feed, Intake(feed.columns, feed.rate, self._hints, self._origin, self._clock)
                self._heard, self._rival_heard = self._now(), -math.inf
                continue
            feed.inlet.flush()
            if self._now() - self._rival_heard > _FAILOVER:
                self._rival_since = self._now()
            self._rival_heard = self._now()
            if self._heard - self._rival_since > _FAILOVER:
                raise UserError(
                    f"Two streams named '{feed.name}' are sending, and one may be another person's EEG. "
                    "Stop one, or rename it."
                )

    def _resolve(self) -> None:
        self._resolved, streams = self._now(), self._resolver.results()
        if not self._name and self._resolved - self._began > _RESOLVE_TIME:
            names = sorted({readable(s.name) for s in streams if readable(s.type).upper() == "EEG"})
            if len(names) > 1:
                raise UserError(
                    f"There are several EEG streams: {', '.join(names)}. Choose one with stream:=NAME."
                )
            if names:  # for good: after a loss, a stream of another name may be another person's
                self._name, self._origin.name = names[0], f"The stream '{names[0]}'"
        found = [stream for stream in streams if readable(stream.name) == self._name]
        numeric = [stream for stream in found if stream.channel_format() != pylsl.cf_string]
        if found and not numeric:
            raise self._origin.refusal("is not EEG: it carries text. Choose another with stream:=NAME.")
        # muse-lsl gives its motion and pulse streams the EEG's name.
        numeric = [stream for stream in numeric if readable(stream.type).upper() == "EEG"] or numeric
        for stream in numeric:
            rate, fix = stream.nominal_srate(), self._origin.fix("rate", "250")
            limits.check_stream(stream.channel_count(), max(rate, self._hints.rate), self._origin.name, fix)
        self._inlets.want(numeric, self._current[0] if self._current else None)
        self._markers.look(streams, self._name)
        if self._resolved - self._heard > _WARN_AFTER and not self._simulated:
            names = sorted({readable(stream.name) for stream in streams})
            hint = suggest(self._name, names) if names else "No LSL stream is in sight."
            self._origin.warn(
                "sends nothing. Start it in its program."
                if found or self._current
                else f"is not there; waiting for it. {hint}"
            )
