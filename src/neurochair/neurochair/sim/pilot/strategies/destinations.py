"""Ask for the place of the task, brake if the chair sets off for another, and rest on arrival."""

from collections.abc import Sequence

from neurochair.schemes.base import Choice
from neurochair.schemes.destinations.offers import option_name
from neurochair.schemes.selection.scheme import HALT
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.pilot.strategies.selection import SelectionStrategy


class DestinationsStrategy(SelectionStrategy):
    def prefer(self, view: View, choices: Sequence[Choice]) -> str:
        arrived = view.ahead[0].holds(view.world, view.pose)
        return _wanted(view) if not arrived and any(c.name == _wanted(view) for c in choices) else HALT

    def goes_on(self, view: View) -> bool:
        return view.screen.choices[0].name == _wanted(view)


def _wanted(view: View) -> str:
    return option_name(view.ahead[0].reach[0])
