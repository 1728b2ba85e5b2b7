"""Answers the selection dialogue as a person would: by reading the screen."""

from abc import abstractmethod
from collections.abc import Sequence

from neurochair.core.settings import Settings
from neurochair.eeg.intent import RESTING, Intent, intent_for
from neurochair.eeg.markers import REST
from neurochair.schemes.base import Choice
from neurochair.schemes.selection.questions import NO, YES
from neurochair.schemes.selection.scheme import HALT, MOVING
from neurochair.sim.pilot.strategies.base import Strategy, View


class SelectionStrategy(Strategy):
    """It makes up its mind when it is shown the options, and keeps to that. It reads no belief."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._offered: object = None
        self._wanted = HALT

    @abstractmethod
    def prefer(self, view: View, choices: Sequence[Choice]) -> str:
        """The name of one of the `choices`, or `stop`."""

    @abstractmethod
    def goes_on(self, view: View) -> bool:
        """Under way: whether to leave the brake alone."""

    def intend(self, view: View) -> Intent:
        screen = view.screen
        selectors = {choice.name: choice.selector for choice in (*screen.choices, *screen.grouped)}
        if screen.state == MOVING:
            self._offered = None
            return RESTING if self.goes_on(view) else intent_for(selectors.get(HALT, REST))
        if not screen.question:
            return RESTING
        confirming = any(choice.label.startswith(YES) for choice in screen.choices)
        groups = {HALT, *(member.group for member in screen.grouped)}
        leaves = [choice for choice in (*screen.choices, *screen.grouped) if choice.name not in groups]
        offered = {choice.name for choice in leaves}, len(view.ahead)
        if leaves and not confirming and offered != self._offered:
            self._offered, self._wanted = offered, self.prefer(view, leaves)
        return intent_for(selectors.get(self._wanted, selectors.get(NO, REST)))

    def repertoire(self) -> Sequence[Intent]:
        selectors = (name for names in self.needs.values() for name in names if name != REST)
        return [RESTING, *map(intent_for, selectors)]
