"""The ways as the driver is offered them: from left to right, each with a name of its own."""

import cmath
from collections import defaultdict
from collections.abc import Mapping, Sequence

from neurochair.navigation.surroundings import Surroundings
from neurochair.schemes.selection.options import Option
from neurochair.schemes.shared.ways import Way

GO_ON = "Go on"

_FURTHER = ("second", "third", "fourth", "fifth")


def option_for(name: str, label: str, way: Way, around: Surroundings) -> Option:
    distance, bearing = cmath.polar(complex(around.local(way.target)))
    return Option(name, label, round(bearing, 3), round(distance, 2), way.weight)


def options_for(ways: Mapping[str, Way], around: Surroundings, broken_off: Way | None) -> list[Option]:
    namesakes = defaultdict[str, list[Option]](list)
    for name, way in ways.items():
        label = GO_ON if way is broken_off else way.label(around)
        namesakes[label].append(option_for(name, label, way, around))
    options = [option for alike in namesakes.values() for option in _told_apart(alike)]
    return sorted(options, key=lambda option: -option.bearing)


def group_label(members: Sequence[Option]) -> str:
    return f"{max(members, key=lambda member: member.weight).label}, or near it"


def _told_apart(alike: list[Option]) -> list[Option]:
    """Counted from the nearest: "First door on the left"."""
    if len(alike) == 1:
        return alike
    ordinals = ["first", *_FURTHER, *(f"{number}th" for number in range(len(_FURTHER) + 2, len(alike) + 1))]
    label = alike[0].label.lower()
    nearest_first = sorted(alike, key=lambda option: option.distance)
    return [
        option._replace(label=f"{ordinal} {label}".capitalize())
        for ordinal, option in zip(ordinals, nearest_first, strict=False)
    ]
