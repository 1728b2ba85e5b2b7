"""A Bayes filter over the driver's intent: one of the ways, or none.

Each question assigns the ways to the selectors at random. A way's likelihood ratio is its selector's score
over the mean of those assigned. For EEG that ignores the screen, that ratio is a martingale, whatever the
decoder's class bias or lag. By Ville's inequality, the odds of going rise N-fold at most once in N.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.signal import Array

# Transition and lapse probabilities, for one question.
_CHANGE_OF_MIND = 0.01
_SLIP = 0.05  # that an answer is unrelated to the question, however clear it looks
_STAYING_SWITCH = 0.02  # between resting and heedless


class Belief:
    """The posterior. Beside the ways, a driver may be `resting`, or `heedless`: any class at random."""

    def __init__(self, weights: Sequence[float], going: float, heedless: float) -> None:
        """`going` is the chance that they want a way; `heedless`, that of being so if they do not."""
        self._weights = list(weights)
        going *= bool(weights)
        self.ways: Array = going * self._prior
        self.resting, self.heedless = (1 - going) * (1 - heedless), (1 - going) * heedless
        self._heedless_share = heedless

    @property
    def staying(self) -> float:
        return self.resting + self.heedless

    def wants_to_stay(self, sure: float) -> bool:
        """Answers for an unlikely way also count against all the likely ones, and so for staying.

        Unless they look like rest, staying must therefore win against an even prior on the ways too.
        """
        evenly = float((self.ways / self._prior).mean()) if self._weights else 0.0
        restful = self.resting > self.heedless
        return self.staying >= sure and (restful or self.staying >= sure * (self.staying + evenly))

    @property
    def _prior(self) -> Array:
        return np.asarray(np.array(self._weights) / sum(self._weights))

    def add(self, weight: float) -> None:
        """A way that has opened starts with its share of the belief in all ways but the likeliest."""
        self._weights.append(weight)
        share = float(self._prior[-1] * (self.ways.sum() - self.ways.max(initial=0)))
        self.ways = np.append(self.ways * (1 - share / (self.ways.sum() or 1)), share)

    def doubt(self, heedless: float) -> None:
        """From now on, a driver who stays is heedless with this chance."""
        self._heedless_share = heedless
        self.resting, self.heedless = self.staying * (1 - heedless), self.staying * heedless

    def deal(self, selectors: int, random: np.random.Generator) -> NDArray[np.int_]:
        """Assign a selector to each way. Groups are about equally likely, which maximises the information."""
        loads, groups = np.zeros(selectors), np.zeros(len(self.ways), int)
        # Chance breaks ties, or ways that are equally likely would never be parted.
        for way in np.argsort(-self.ways * random.uniform(0.7, 1, len(self.ways)), kind="stable"):
            groups[way] = loads.argmin()
            loads[groups[way]] += self.ways[way]
        return np.asarray(random.permutation(selectors)[groups])

    def update(
        self, asked: Sequence[int], dealt: int, scores: Array, rest: int | None, waking: float
    ) -> None:
        """`rest` is the number of that selector, if it is one. `waking` is the chance of a new wish to go."""
        gains = np.exp(scores - scores.max())
        gains = _SLIP + (1 - _SLIP) * gains / gains[:dealt].mean()
        # A way that opened after the question was put neither gains nor loses.
        ways = self.ways * np.pad(gains[list(asked)], (0, len(self.ways) - len(asked)), constant_values=1)
        resting = self.resting * (1.0 if rest is None else float(gains[rest]))
        total = float(ways.sum()) + resting + self.heedless
        ways, resting, heedless = ways / total, resting / total, self.heedless / total

        changing, staying = _CHANGE_OF_MIND * float(ways.sum()), resting + heedless
        self.ways = ways * (1 - _CHANGE_OF_MIND) + (changing / 2 + waking * staying) * self._prior
        heedless += _STAYING_SWITCH * (self._heedless_share * staying - heedless)
        share = heedless / staying if staying else self._heedless_share
        staying = 1 - float(self.ways.sum())
        self.resting, self.heedless = staying * (1 - share), staying * share
