"""The selection dialogue, screen by screen: what was asked, what was believed, and what came of it."""

from collections.abc import Sequence
from typing import NamedTuple

from neurochair.eeg.markers import frequency_of
from neurochair.evaluation.report.run import Run
from neurochair.schemes.base import Choice, Screen

#: The columns: the driver's five slots, and then whatever is outside the row, as rest is.
SLOTS = (1, 2, 3, 4, 5, 0)

_SIGNS = {"left": "left hand", "right": "right hand"}


class Tile(NamedTuple):
    label: str
    sign: str
    belief: float
    members: Sequence[str]


class Turn(NamedTuple):
    """A question, or a screen between questions, whose `number` is 0. Times count from the first sample."""

    number: int
    start: float
    end: float
    reading: float
    prompt: str
    #: For each of the `SLOTS`.
    tiles: Sequence[Sequence[Tile]]
    #: The next screen's `reason`, unless that is an old one.
    outcome: str


def turns_of(run: Run) -> list[Turn]:
    """From the first question on. There is none for another scheme, or in a bag of the first release."""
    screens = [shown.screen for shown in run.screens]
    starts = run.since_start([shown.time for shown in run.screens]).tolist()
    first = next((index for index, screen in enumerate(screens) if screen.question), len(screens))
    turns = []
    for index, screen in enumerate(screens[first:], first):
        last = index + 1 == len(screens)
        end, reason = (run.span[1], "") if last else (starts[index + 1], screens[index + 1].reason)
        tiles = [[_tile(c, screen) for c in screen.choices if _column(c) == slot] for slot in SLOTS]
        outcome = reason if screen.question or reason != screen.reason else ""
        turns.append(Turn(screen.question, starts[index], end, screen.reading, screen.prompt, tiles, outcome))
    return turns


def _column(choice: Choice) -> int:
    return choice.slot if choice.slot in SLOTS else 0


def _tile(choice: Choice, screen: Screen) -> Tile:
    if choice.selector in screen.flashing:
        sign = f"flash {choice.selector}"
    elif hertz := frequency_of(choice.selector):
        sign = f"{hertz:g} Hz"
    else:
        sign = _SIGNS.get(choice.selector, choice.selector)
    members = [member.label for member in screen.grouped if member.group == choice.name and member.label]
    return Tile(choice.label, sign, choice.belief, members)
