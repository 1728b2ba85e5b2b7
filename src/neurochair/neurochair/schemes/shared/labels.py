"""The ways as the driver is offered them: from left to right, each with a name of its own."""

import cmath
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain, count

from neurochair.navigation.surroundings import Surroundings
from neurochair.schemes.selection.options import Option, group_of
from neurochair.schemes.shared.ways import Way, WayKind

GO_ON = "Go on"

_ORDINALS = ("First", "Second", "Third", "Fourth", "Fifth")


def option_for(name: str, label: str, way: Way, around: Surroundings) -> Option:
    distance, bearing = cmath.polar(complex(around.local(way.target)))
    return Option(name, label, round(bearing, 3), round(distance, 2), way.weight)


def options_for(ways: Mapping[str, Way], around: Surroundings, broken_off: Way | None) -> list[Option]:
    """The spots of floor in one direction form a group."""
    namesakes = defaultdict[str, list[Option]](list)
    for name, way in ways.items():
        label = GO_ON if way is broken_off else way.label(around)
        namesakes[label].append(option_for(name, label, way, around))
    options = []
    for label, alike in namesakes.items():
        if len(alike) > 1 and ways[alike[0].name].sort is WayKind.FLOOR:
            options.append(group_of(_left_to_right(_told_apart(alike, "spot")), label))
        else:
            options += _told_apart(alike, ways[alike[0].name].sort)
    return _left_to_right(options)


def group_label(members: Sequence[Option]) -> str:
    return f"{max(members, key=lambda member: member.total_weight).label}, or near it"


def _left_to_right(options: list[Option]) -> list[Option]:
    return sorted(options, key=lambda option: -option.bearing)


def _told_apart(alike: list[Option], noun: str) -> list[Option]:
    """Counted from the nearest: "First door on the left"."""
    if len(alike) == 1:
        return alike
    side = alike[0].label.partition(" ")[2]
    ordinals = chain(_ORDINALS, (f"{number}th" for number in count(len(_ORDINALS) + 1)))
    nearest_first = sorted(alike, key=lambda option: option.distance)
    return [option._replace(label=f"{next(ordinals)} {noun} {side}") for option in nearest_first]
