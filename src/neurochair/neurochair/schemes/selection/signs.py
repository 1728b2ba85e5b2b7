"""The signs with which a driver answers: the classes of their models, other than rest."""

from collections.abc import Mapping
from typing import NamedTuple

from neurochair.decoders.base import Kind
from neurochair.eeg.markers import REST
from neurochair.schemes.selection.options import SLOTS

_ENOUGH = 3  # signs. A slower kind of signal is not asked for once there are so many.
_SIDES = {"left": -1, "right": 1}


class Sign(NamedTuple):
    kind: Kind
    name: str


def signs_of(classes: Mapping[Kind, tuple[str, ...]]) -> list[Sign]:
    return [Sign(kind, name) for kind, names in classes.items() for name in names if name != REST]


def answering_signs(classes: Mapping[Kind, tuple[str, ...]]) -> list[Sign]:
    """From left to right. `classes` has the quickest kind first."""
    signs: list[Sign] = []
    for kind, names in classes.items():
        if len(signs) < _ENOUGH:
            signs += signs_of({kind: names})
    return sorted(signs[:SLOTS], key=lambda sign: _SIDES.get(sign.name, 0))


def stimuli(signs: list[Sign], kind: Kind) -> tuple[str, ...]:
    return tuple(sign.name for sign in signs if sign.kind == kind)


def instruction(signs: list[Sign]) -> str:
    """How to pick a tile."""
    kinds = {sign.kind for sign in signs}
    if kinds == {"ssvep"}:
        return "Look at its tile."
    if kinds == {"p300"}:
        return "Count the flashes of its tile."
    return "Imagine the movement that is shown at its tile." if kinds == {"mi"} else "Do as its tile says."
