"""Lab Streaming Layer: confining it to this computer, and giving EEG to it as an amplifier does."""

import contextlib
import os
import socket
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pylsl

from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk

# A query to the loopback address reaches only one outlet of several; naming it as a peer reaches all.
_THIS_COMPUTER = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
[lab]
KnownPeers = {127.0.0.1}
[tuning]
MulticastMinRTT = 0.05
TimeProbeInterval = 0.01
[log]
level = -3
"""


def stay_on_this_computer() -> None:
    """Call before any other use of LSL. The user's own configuration, named by LSLAPICFG, wins."""
    if "LSLAPICFG" not in os.environ:
        pylsl.set_config_content(_THIS_COMPUTER)


def marker_stream_name(eeg_stream: str) -> str:
    return f"{eeg_stream}-markers"


class Outlet:
    """An EEG stream and its marker stream. Times given to it count from its creation."""

    def __init__(self, name: str, channels: Sequence[str], rate: float) -> None:
        stay_on_this_computer()
        info = pylsl.StreamInfo(name, "EEG", len(channels), rate, "float32", name)
        info.set_channel_labels(list(channels))
        info.set_channel_units("microvolts")
        markers = marker_stream_name(name)
        self._eeg = _on_loopback(info)
        self._markers = _on_loopback(
            pylsl.StreamInfo(markers, "Markers", 1, pylsl.IRREGULAR_RATE, "string", markers)
        )
        self.count_from_now()

    def count_from_now(self) -> None:
        self._origin = pylsl.local_clock()

    @property
    def has_listeners(self) -> bool:
        return bool(self._eeg.have_consumers() and self._markers.have_consumers())

    def push(self, chunk: Chunk, markers: Iterable[Marker] = ()) -> None:
        for marker in markers:
            self._markers.push_sample([marker.name], self._origin + marker.time)
        if len(chunk):
            newest = self._origin + chunk.start + (len(chunk) - 1) / chunk.rate
            self._eeg.push_chunk(np.ascontiguousarray(chunk.samples.T), newest)


def _on_loopback(info: pylsl.StreamInfo) -> pylsl.StreamOutlet:
    """liblsl serves data on every interface, whatever its configuration. On Linux that can be undone."""
    before = _own_sockets()
    outlet = pylsl.StreamOutlet(info)
    for link, descriptor in _own_sockets().items():
        if link not in before and "LSLAPICFG" not in os.environ:
            with contextlib.suppress(OSError), socket.socket(fileno=os.dup(descriptor)) as opened:
                opened.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"lo")
    return outlet


def _own_sockets() -> dict[str, int]:
    sockets = {}
    for entry in Path("/proc/self/fd").glob("*"):
        with contextlib.suppress(OSError):
            if (link := str(entry.readlink())).startswith("socket:"):
                sockets[link] = int(entry.name)
    return sockets
