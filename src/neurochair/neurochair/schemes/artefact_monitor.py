"""Debounces the decoders' artefact reports, to tell a lasting artefact from a blink."""

from collections.abc import Iterable

from neurochair.decoders.streaming import Prediction

# Ticks.
_LASTING = 12  # spoilt ones in an episode. A blink spoils about half as many, with the filters' ringing.
_PERSISTENT = 50
_RECOVERY = 10  # clean ones in a row that end it: the decoders' window, for which they stay deaf


class ArtefactMonitor:
    """Bursts that leave a decoder no time to recover add up, since it hears nothing between them either."""

    def __init__(self) -> None:
        self._spoilt = self._clean = 0
        self._artefact = ""

    @property
    def persists(self) -> bool:
        return self._spoilt >= _PERSISTENT

    def update(self, predictions: Iterable[Prediction]) -> str:
        """Takes a tick. Names the artefact from when it has lasted until the decoders have recovered."""
        if artefact := next((p.artefact for p in predictions if p.artefact), ""):
            self._spoilt, self._clean = self._spoilt + 1, 0
            if self._spoilt == _LASTING:
                self._artefact = artefact
        else:
            self._clean += 1
            if self._clean == _RECOVERY:
                self._spoilt, self._artefact = 0, ""
        return self._artefact
