"""Keeps looking for ways while the chair stands. A door may open, or someone may have stood in it."""

from collections.abc import Sequence

from neurochair.navigation.jobs import Background
from neurochair.navigation.navigator import Navigator
from neurochair.schemes.shared.ways import Way, survey

# Seconds between surveys: when the view has changed, and when it has not.
_SOONEST, _LATEST = 2.0, 15.0


class Lookout:
    """Serves one stop."""

    def __init__(self, navigator: Navigator, came_by: Way | None = None) -> None:
        self._navigator, self._came_by = navigator, came_by
        self._survey: Background[list[Way]] | None = Background(survey(navigator, came_by))
        self.has_looked = False
        self._view = navigator.map.around
        self._surveyed_at = self._checked_at = 0.0

    def look(self, known: Sequence[Way], time: float) -> list[Way]:
        """Takes a tick. At one in which a survey ends, returns its ways that are not `known`."""
        around = self._navigator.map.around
        if not self._survey and time - self._checked_at >= _SOONEST:
            self._checked_at = time
            if time - self._surveyed_at >= _LATEST or around.differs_from(self._view):
                self._view = around
                self._survey = Background(survey(self._navigator, self._came_by, tuple(known)))
        ways = self._survey.step() if self._survey else None
        if ways is not None:
            self._survey, self.has_looked = None, True
            self._surveyed_at = self._checked_at = time
        return ways or []
