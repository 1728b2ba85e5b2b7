"""The LSL streams that could be EEG."""

from typing import Any

import pylsl

from neurochair.eeg.live.inlets import readable
from neurochair.eeg.live.lsl import stay_on_this_computer

_MOST = 50


class Streams:
    def __init__(self) -> None:
        stay_on_this_computer()
        self._resolver = pylsl.ContinuousResolver(forget_after=3.0)

    def found(self) -> list[dict[str, Any]]:
        """Those of numbers at a regular rate, each name once, and first those that say they are EEG."""
        streams = {
            readable(info.name): {
                "name": readable(info.name),
                "type": readable(info.type),
                "channels": info.channel_count(),
                "rate": info.nominal_srate(),
                "host": readable(info.hostname),
            }
            for info in self._resolver.results()
            if 0 < info.nominal_srate() < float("inf") and info.channel_format() != pylsl.cf_string
        }
        return sorted(streams.values(), key=lambda s: (s["type"].upper() != "EEG", s["name"]))[:_MOST]
