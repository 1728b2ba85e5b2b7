"""The pilot's stimulus presentation: P300 flashes and timed cues, each reported as a marker."""

import numpy as np

from neurochair.eeg.markers import CUE, Marker

FLASH_INTERVAL = 0.12
CUE_INTERVAL = 6.0  # Huang's T1 and T2, and the pause after them


class Flasher:
    """Flashes each of a set of stimuli once a round, in random order."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._stimuli: tuple[str, ...] = ()
        self._round: list[str] = []
        self._last = ""
        self._next = 0.0

    def show(
        self, stimuli: tuple[str, ...], start: float, end: float, interval: float = FLASH_INTERVAL
    ) -> list[Marker]:
        """The flashes from `start` until just before `end`."""
        if stimuli != self._stimuli:
            self._stimuli, self._round, self._next = stimuli, [], start
        flashes = []
        while stimuli and self._next < end:
            if not self._round:
                self._round = [stimuli[i] for i in self._random.permutation(len(stimuli))]
                # A stimulus that flashes twice in a row evokes little P300.
                if self._round[-1] == self._last:
                    self._round.reverse()
            self._last = self._round.pop()
            flashes.append(Marker(self._next, f"flash/{self._last}"))
            self._next += interval
        return flashes


class Metronome:
    """Gives a cue at a steady pace, for as long as it is asked to."""

    def __init__(self) -> None:
        self.last: float | None = None

    def show(self, cueing: bool, start: float, end: float) -> list[Marker]:
        if not cueing:
            self.last = None
            return []
        due = start if self.last is None else self.last + CUE_INTERVAL
        if due >= end:
            return []
        self.last = due
        return [Marker(due, CUE)]
