"""A person's pace and slips, as the `human` pilot has them."""

import math
from collections.abc import Iterator
from typing import Literal

import numpy as np

from neurochair.eeg.intent import REACTION, RESTING, Intent, intent_for
from neurochair.eeg.markers import REST
from neurochair.schemes.base import Screen

Pace = Literal["ideal", "human"]

READING = (1.5, 1.9)  # seconds from a change of the screen to the answer, drawn evenly
SLIPS, SILENCES = 0.05, 0.02  # of questions: answered wrongly, and not at all
_LAPSE = 8.0  # seconds for which either lasts, if the question has no time limit


class HumanPace:
    """Stands between what the pilot means to do and what it does."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._text: object = None
        self._read_at = -math.inf
        self._lapse: float = 1.0
        self._pick = 0.0

    def schedule(self, screen: Screen, time: float, meant: Intent) -> Iterator[tuple[float, Intent]]:
        """What to do, and from when. The pilot rests while it reads."""
        if (text := _text_of(screen)) != self._text:
            self._text, self._read_at = text, time + self._random.uniform(*READING)
            self._lapse, self._pick = self._random.random(2) if screen.question else (1.0, 0.0)
            yield time + REACTION, RESTING
        if time + REACTION >= self._read_at:
            yield time + REACTION, self._answer(screen, meant) if time < self._read_at + _LAPSE else meant

    def _answer(self, screen: Screen, meant: Intent) -> Intent:
        if self._lapse >= SLIPS:
            return meant if self._lapse >= SLIPS + SILENCES else RESTING
        signs = sorted({choice.selector for choice in screen.choices} - {REST})
        wrong = [intent for intent in map(intent_for, signs) if intent != meant]
        return wrong[int(self._pick * len(wrong))] if wrong else RESTING


def _text_of(screen: Screen) -> object:
    """What has to be read. A bar that grows or a mark that moves on the map does not."""
    tiles = [(choice.label, choice.selector, choice.slot) for choice in screen.choices]
    return screen.state, screen.prompt, screen.question, screen.flashing, screen.flickering, tiles
