"""A command latch, for schemes that repeat a command at their own pace rather than the decoder's."""

from neurochair.decoders.base import TICK
from neurochair.decoders.streaming import Prediction


class HeldCommand:
    """A class is held from the decoder's command for it until it is no longer the likeliest.

    So a decoder that commands seldom, and only when it is sure, still turns a chair continuously.
    """

    def __init__(self, interval: float) -> None:
        self._interval = interval
        self._name = ""
        self._due = float("-inf")

    def update(self, prediction: Prediction) -> str:
        """The held class, at most once every `interval` seconds; else nothing."""
        shares = prediction.probabilities
        if prediction.command:
            self._name = prediction.command
        elif prediction.doubt or shares.get(self._name, 0) < max(shares.values(), default=0):
            self._name = ""
        # Half a tick of slack, since ticks fall on whole samples.
        if not self._name or prediction.time < self._due - TICK / 2:
            return ""
        self._due = prediction.time + self._interval
        return self._name
