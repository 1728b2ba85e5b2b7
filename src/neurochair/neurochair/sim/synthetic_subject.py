"""A synthetic subject for calibration without an amplifier. It streams its EEG through an LSL outlet."""

import secrets
import time
from collections import deque

from neurochair.eeg.intent import REACTION, RESTING, Intent
from neurochair.eeg.live.lsl import Outlet
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk
from neurochair.eeg.synthetic import CHANNELS, RATE, SyntheticBrain, SyntheticSettings
from neurochair.pipeline.config import Config


class SyntheticSubject:
    def __init__(self, stream: str, config: Config) -> None:
        self.become(config)
        self._outlet = Outlet(stream, CHANNELS, RATE)
        self._began, self._began_unix = time.monotonic(), time.time()
        self._emitted = 0
        self._intent = self._asked = RESTING
        self._forming: deque[tuple[float, Intent]] = deque()
        self._flashes: list[Marker] = []

    def become(self, config: Config) -> None:
        """The same person as the pilot with these settings, on another day."""
        strength = config.get("synthetic", SyntheticSettings)
        self._brain, self._age = SyntheticBrain(2**33 + secrets.randbits(32), strength), 0

    def see_flash(self, stimulus: str, unix_time: float) -> None:
        born = self._began_unix + (self._emitted - self._age) / RATE
        self._flashes.append(Marker(unix_time - born, f"flash/{stimulus}"))

    def catch_up(self, asked: Intent) -> None:
        """Give out the EEG up to now. What is `asked` for is done after the time it takes to react."""
        now = time.monotonic()
        if asked != self._asked:
            self._asked = asked
            self._forming.append((now + REACTION, asked))
        count = int((now - self._began) * RATE) - self._emitted
        if not count:
            return
        samples = self._brain.emit(self._intent, count, self._flashes)
        self._outlet.push(Chunk(samples, CHANNELS, RATE, self._emitted / RATE, self._emitted))
        self._emitted, self._age, self._flashes = self._emitted + count, self._age + count, []
        while self._forming and self._forming[0][0] <= now:
            self._intent = self._forming.popleft()[1]
