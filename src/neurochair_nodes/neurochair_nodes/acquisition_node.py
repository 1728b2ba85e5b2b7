"""EEG and markers from an LSL stream or a file."""

import time
from pathlib import Path
from typing import get_args

from neurochair_msgs.msg import Eeg, Marker, Screen

from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Kind
from neurochair.eeg.hints import Hints
from neurochair.eeg.limits import HIGHEST_RATE
from neurochair.eeg.live.sources import FileSource, LslSource, Source
from neurochair.eeg.markers import relabel
from neurochair_nodes import convert
from neurochair_nodes.endpoints import endpoints
from neurochair_nodes.parameters import Words, declare
from neurochair_nodes.runtime import EVERY, LATCHED, ChairNode, spin

_WAIT = 0.15  # seconds: longer than a tick, and short enough to notice Ctrl-C
_IDLE = 0.02


class Parameters(Settings):
    stream: str = setting("", "The LSL stream of EEG; empty for the only one there is")
    marker_stream: str = setting("", "The LSL stream of markers; empty for STREAM-markers, or the only one")
    file: str = setting("", "A recording to play in place of a stream")
    labels: Words = setting((), "Rules that rename markers, such as T1=left")
    speed: float = setting(1.0, "How fast to play the file", "times real time", 0.1, 100)
    channels: Words = setting((), "Names for the stream's electrodes, in order; - leaves one out")
    ignore: Words = setting((), "Electrodes of the stream to leave out")
    unit: str = setting("", "The unit of the stream's values, such as mV or 0.02235uV; empty to find it out")
    rate: float = setting(0.0, "The stream's true sampling rate; 0 to find it out", "Hz", 0, HIGHEST_RATE)
    simulated: bool = setting(
        False, "Whether the stream is the pilot's, which pauses whenever its world does"
    )
    wait_for_fusion: bool = setting(
        False, "Start only once every decoder listens, so that all see the same EEG"
    )


class Acquisition(ChairNode):
    def __init__(self) -> None:
        super().__init__("acquisition")
        parameters = declare(self, Parameters)
        self._source = _open(parameters)
        self._stream, self._labels = parameters.stream, () if parameters.file else parameters.labels
        relabel((), self._labels, self._stream)  # a faulty rule is refused now, not at the first marker
        self._eeg = self.create_publisher(Eeg, "eeg", EVERY)
        self._markers = self.create_publisher(Marker, "markers", EVERY)
        self._fusion_ready = not parameters.wait_for_fusion
        self._started = False
        self.create_subscription(Screen, "screen", self._on_screen, LATCHED)
        # No timer sets the pace. The source blocks until a tick is whole, and is then asked again at once.
        self._again = self.create_guard_condition(self._relay)
        self._again.trigger()

    def _on_screen(self, _message: Screen) -> None:
        """Fusion shows its first screen once its decoders are up."""
        self._fusion_ready = True

    def _relay(self) -> None:
        self._again.trigger()
        self._started = self._started or (
            self._fusion_ready and self._decoders_found() and self._all_connected()
        )
        if not self._started:
            time.sleep(_IDLE)
            return
        chunk, markers = self._source.poll(_WAIT)
        for marker in relabel(markers, self._labels, self._stream) if markers else ():
            self._markers.publish(convert.to_marker(marker))
        if chunk:
            self._eeg.publish(convert.to_eeg(chunk))

    def _all_connected(self) -> bool:
        return bool(self._eeg.get_subscription_count() >= self.count_subscribers(self._eeg.topic_name))

    def _decoders_found(self) -> bool:
        """DDS discovery is pairwise, so fusion may have found a decoder seconds before this node does."""
        fusion = {end.node for end in endpoints(self, self.resolve_topic_name("screen")) if end.publishes}
        for kind in get_args(Kind):
            ends = endpoints(self, self.resolve_topic_name(f"predictions/{kind}"))
            if any(end.node in fusion for end in ends) and not any(end.publishes for end in ends):
                return False
        return True


def _open(parameters: Parameters) -> Source:
    hints = parameters.model_dump(include=set(Hints.model_fields), exclude_defaults=True)
    if not parameters.file:
        streams = parameters.stream, parameters.marker_stream
        return LslSource(*streams, Hints.parse(hints, "acquisition"), simulated=parameters.simulated)
    if hints:
        raise UserError(f"{min(hints)}:= is for streams. For a file, write it in {parameters.file}.yaml.")
    from neurochair.bags.reading import read_recording

    return FileSource(read_recording(Path(parameters.file), parameters.labels), parameters.speed)


def main() -> None:
    spin(Acquisition)
