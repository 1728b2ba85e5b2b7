"""The places as options for the selection dialogue."""

from collections.abc import Mapping

from neurochair.core.geometry import Pose
from neurochair.navigation.places import Goal
from neurochair.schemes.selection.options import Option

#: The group of all places but the one to which a trip was broken off.
ANOTHER = "another"

_PREFIX = "place/"
_HERE = 0.5  # m


def option_name(place: str) -> str:
    """A place may be called anything, even `stop` or `no`."""
    return _PREFIX + place


def place_name(option: Option) -> str:
    return option.name.removeprefix(_PREFIX)


def place_at(places: Mapping[str, Goal], pose: Pose) -> str | None:
    """The one where the chair stands."""
    near = {name: gap for name, goal in places.items() if (gap := pose.distance_to(goal.point)) <= _HERE}
    return min(near, key=near.__getitem__, default=None)


def option_for(name: str, goal: Goal, pose: Pose) -> Option:
    """Bearing and distance are as the crow flies."""
    bearing, distance = pose.bearing_to(goal.point), pose.distance_to(goal.point)
    return Option(option_name(name), name, round(bearing, 3), round(distance, 2))


def places_on_offer(places: Mapping[str, Goal], pose: Pose) -> list[Option]:
    """In the file's order, so that a driver comes to know where to look."""
    here = place_at(places, pose)
    return [option_for(name, goal, pose) for name, goal in places.items() if name != here]


def go_on_or_another(places: Mapping[str, Goal], pose: Pose, place: str, chance: float) -> list[Option]:
    """After a trip to `place` was broken off. `chance` is that of going on, if the driver goes anywhere."""
    go_on = option_for(place, places[place], pose)._replace(label=f"Go on to {place}", weight=chance)
    others = [option for option in places_on_offer(places, pose) if option.name != go_on.name]
    others = [other._replace(weight=(1 - chance) / len(others)) for other in others]
    if len(others) > 1:
        others = [Option(ANOTHER, "Another place", members=tuple(others))]
    return [go_on, *others]
