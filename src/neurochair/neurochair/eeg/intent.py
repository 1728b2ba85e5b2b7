"""The interface between the pilot's intent and its simulated EEG."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol

from neurochair.eeg.markers import IMAGERY, REST, Marker, frequency_of
from neurochair.eeg.signal import Samples

Origin = Literal["real", "composite", "synthetic"]

REACTION = 0.4  # seconds from seeing to doing


class Intent(NamedTuple):
    """What a person is doing: a movement imagined, a flicker looked at (`13Hz`), a stimulus attended."""

    imagery: str = REST
    gaze: str = REST
    attention: str = ""


RESTING = Intent()


def intent_for(selector: str) -> Intent:
    """What a person does to pick a choice with this selector."""
    if selector == REST or selector in IMAGERY:
        return Intent(imagery=selector)
    return Intent(gaze=selector) if frequency_of(selector) else Intent(attention=selector)


class Brain(Protocol):
    channels: tuple[str, ...]
    rate: float
    origin: Origin

    def emit(self, intent: Intent, count: int, flashes: Sequence[Marker] = ()) -> Samples:
        """The next `count` samples. `flashes` fall within them, in seconds since the very first sample."""
