"""Finding and opening LSL streams without ever waiting for them: a frozen sender may never answer."""

import contextlib
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pylsl
from pylsl.util import LostError
from pylsl.util import TimeoutError as LslTimeoutError

from neurochair.eeg.columns import Column

_OPEN_TIMEOUT = 2.0  # seconds for each step of opening
_BUFFER = 10  # seconds that LSL keeps for a reader who falls behind


@dataclass(eq=False)
class Inlet:
    """An open stream."""

    uid: str
    name: str
    rate: float
    columns: list[Column]
    inlet: pylsl.StreamInlet
    correction: float

    def offset(self) -> float:
        """From the sender's LSL clock to ours."""
        with contextlib.suppress(LostError, LslTimeoutError):
            self.correction = self.inlet.time_correction(0.0)
        return self.correction


class Inlets:
    """The open ones among the streams that are wanted."""

    def __init__(self) -> None:
        self._open: dict[str, Inlet] = {}
        self._opening: dict[str, threading.Thread] = {}

    def all(self) -> list[Inlet]:
        return list(self._open.copy().values())

    def want(self, streams: Sequence[pylsl.StreamInfo], keep: Inlet | None = None) -> None:
        """Begin to open those that are new, and close those that are gone, except `keep`."""
        self._opening = {uid: thread for uid, thread in self._opening.items() if thread.is_alive()}
        wanted = {info.uid(): info for info in streams}
        for feed in self.all():
            if feed.uid not in wanted and feed is not keep:
                self.close(feed)
        for uid in wanted.keys() - self._opening.keys() - self._open.copy().keys():
            self._opening[uid] = _in_background(self._connect, wanted[uid])

    def close(self, feed: Inlet) -> None:
        del self._open[feed.uid]
        _in_background(_release_later, feed)

    def _connect(self, info: pylsl.StreamInfo) -> None:
        with contextlib.suppress(LostError, LslTimeoutError):
            inlet = pylsl.StreamInlet(info, max_buflen=_BUFFER, recover=False)
            # The first estimate of the other clock takes a while. Do it now, before samples queue behind it.
            correction = inlet.time_correction(_OPEN_TIMEOUT)
            columns = _columns(inlet.info(_OPEN_TIMEOUT))
            inlet.open_stream(_OPEN_TIMEOUT)
            name = readable(info.name)
            self._open[info.uid()] = Inlet(info.uid(), name, info.nominal_srate(), columns, inlet, correction)


def readable(field: Callable[..., str], *arguments: str) -> str:
    """pylsl takes all text for UTF-8, and programs for Windows send Latin-1."""
    try:
        return field(*arguments)
    except UnicodeDecodeError as error:
        return error.object.decode("latin-1")


def _columns(info: pylsl.StreamInfo) -> list[Column]:
    columns: list[Column] = []
    node, count = info.desc().child("channels").child("channel"), info.channel_count()
    while not node.empty() and len(columns) <= count:
        label, name, unit, kind = (readable(node.child_value, k) for k in ("label", "name", "unit", "type"))
        columns.append(Column(label or name, unit, kind))
        node = node.next_sibling("channel")
    return columns if len(columns) == count else [Column("")] * count


def _release_later(_feed: Inlet) -> None:
    """An inlet's destructor joins its threads, so the reading thread must not drop the last reference."""
    time.sleep(1)


def _in_background(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread
