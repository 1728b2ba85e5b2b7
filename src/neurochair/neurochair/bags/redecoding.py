"""Decodes a bag's EEG as a decoder's node did: the same chunks, with markers as late as they came."""

from collections import deque
from collections.abc import Iterable, Sequence

from neurochair.bags.messages import Intake
from neurochair.decoders.base import Decoder
from neurochair.decoders.streaming import Decoding, Prediction
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk


class Redecoding:
    """Markers reach the decoder through `Decoding` alone, which strips them of their class labels."""

    def __init__(
        self, decoder: Decoder, intakes: Sequence[Intake], markers: Iterable[Marker], source: str
    ) -> None:
        """Without any `intakes`, each of the `markers` is taken to have come in time."""
        #: Whether the node took EEG that the bag lacks.
        self.lacking = False
        self._decoding = Decoding(decoder, source)
        self._intakes = deque(intakes)
        if not intakes:
            self._decoding.mark(markers)

    def push(self, chunk: Chunk) -> list[Prediction]:
        while self._intakes and self._intakes[0].time <= chunk.start:
            intake = self._intakes.popleft()
            self.lacking |= intake.time < chunk.start
            self._decoding.mark(intake.markers)
        if self._intakes and self._intakes[0].previous < chunk.start:
            return []  # The node never got this chunk.
        return self._decoding.push(chunk)
