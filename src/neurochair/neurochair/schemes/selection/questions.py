"""The two kinds of question: narrowing among the tiles, and a yes or no whose side is random."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.signal import Array
from neurochair.schemes.selection.options import SLOTS, Option
from neurochair.schemes.selection.signs import Sign

#: The name of the tile that declines a proposal, and how the label of the other begins.
NO, YES = "no", "Yes: "


@dataclass(frozen=True)
class Question:
    """Signs go by their number. The one after the last is rest."""

    tiles: Sequence[Option]
    slots: Sequence[int]
    #: (draws, tiles): each tile's sign, in each of the equally likely draws.
    draws: NDArray[np.int_]
    drawn: int
    #: The option that a yes confirms. None while narrowing.
    proposal: Option | None = None

    @property
    def signs(self) -> list[int]:
        return list(self.draws[self.drawn].tolist())

    def or_wait(self, rest: int, share: float, random: np.random.Generator) -> "Question":
        """In a `share` of the draws there is nothing to select, and the driver only relaxes."""
        asking = self.draws.repeat(round((1 - share) / share), axis=0)
        draws = np.vstack([asking, np.full_like(self.draws, rest)])
        return replace(self, draws=draws, drawn=int(random.integers(len(draws))))

    def draws_for(self, names: Sequence[str]) -> NDArray[np.int_]:
        """(draws, options), for the options within the tiles."""
        tile_of = {leaf.name: number for number, tile in enumerate(self.tiles) for leaf in tile.leaves()}
        return self.draws[:, [tile_of[name] for name in names]]


def narrowing(
    tiles: Sequence[Option], shares: Array, signs: Sequence[Sign], random: np.random.Generator
) -> Question:
    """Cuts the row into runs that are as equally likely as can be, so that the answer tells most.

    A hand keeps to its own side. A stimulus is on the tile itself, so the driver need not care which it is.
    Those are drawn, and the answer then counts towards the proof too.
    """
    count, first = len(tiles), 1 + (SLOTS - len(tiles)) // 2
    cuts = combinations(range(1, count), min(len(signs), count) - 1)
    splits = [np.searchsorted(cut, np.arange(count), side="right") for cut in cuts]
    runs = min(splits, key=lambda split: float((np.bincount(split, shares) ** 2).sum()))
    if any(sign.kind == "mi" for sign in signs):
        draws = np.round(runs * (len(signs) - 1) / max(runs[-1], 1)).astype(int)[None]
    else:
        draws = (runs + np.arange(len(signs))[:, None]) % len(signs)
    slots = range(first, first + count) if count != 2 else (2, 4)
    return Question(tiles, slots, draws, int(random.integers(len(draws))))


def confirming(
    proposal: Option, others: Sequence[Option], signs: Sequence[Sign], random: np.random.Generator
) -> Question:
    """Yes takes a sign at random, and no another."""
    yes = np.arange(len(signs))
    no = (yes + random.integers(1, len(signs))) % len(signs)
    return _yes_or_no(proposal, others, np.column_stack([yes, no]), len(signs), random)


def go_or_wait(
    proposal: Option,
    others: Sequence[Option],
    signs: Sequence[Sign],
    waits: bool,
    random: np.random.Generator,
) -> Question:
    """For a driver with few signs. No is rest, and with `waits` some draws only ask them to relax.

    Many people's imagery differs far more from rest than from hand to hand. A wait tests that difference.
    """
    yes = np.arange(len(signs) + waits)
    return _yes_or_no(
        proposal, others, np.column_stack([yes, np.full_like(yes, len(signs))]), len(signs), random
    )


def _yes_or_no(
    proposal: Option,
    others: Sequence[Option],
    draws: NDArray[np.int_],
    signs: int,
    random: np.random.Generator,
) -> Question:
    """Each sign has its own place, as in calibration. So yes moves, and a fixed stare does not follow it."""
    drawn, places = int(random.integers(len(draws))), [*np.linspace(1, SLOTS, signs).round().astype(int), 0]
    tiles = proposal._replace(label=YES + proposal.label), Option(NO, "No", members=tuple(others))
    return Question(tiles, [int(places[sign]) for sign in draws[drawn]], draws, drawn, proposal)
