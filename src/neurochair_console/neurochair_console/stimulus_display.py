"""The display watchdog: which page shows the stimuli, and whether the driver can see them."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from neurochair.eeg.markers import frequency_of
from neurochair_console.page_messages import Beat, View

PATIENCE = 0.5  # seconds: a page that shows state older than this is cut off
_LAPSE = 0.3  # seconds for which a complaint lasts at least, so that safety is sure to hear it
_MOST_DROPPED = 0.25
# Half of the refresh rate is shown as light and dark frames in turn. 59.94 Hz may pass for 60.
_NEAR_HALF = 0.004


class Stimuli(NamedTuple):
    flashes: bool = False
    flickers: Sequence[str] = ()
    timed: bool = True  # false where they are only for show, and no EEG answers them

    @property
    def hazardous(self) -> bool:
        return self.flashes or bool(self.flickers)


def why_unfit(beat: Beat, stimuli: Stimuli) -> str:
    """What keeps a page from showing these, as the end of a sentence; or nothing."""
    if not beat.visible:
        return "is hidden"
    if not stimuli.hazardous:
        return ""
    if not beat.accepted:
        return "waits for the warning about epilepsy to be accepted"
    if not beat.refresh:
        return "has not measured its refresh rate yet"
    highest = max((frequency_of(name) or 0.0 for name in stimuli.flickers), default=0.0)
    if highest > beat.refresh / 2 * (1 + _NEAR_HALF):
        return (
            f"cannot show {highest:g} Hz at {beat.refresh:.1f} frames a second. "
            f"Use a faster screen, or flickers up to {math.floor(beat.refresh / 2)} Hz"
        )
    if stimuli.timed and beat.dropped > _MOST_DROPPED:
        return "drops too many frames to show its stimuli. Close other programs"
    return ""


class StimulusDisplay:
    """One page holds it, and only that one shows stimuli. `now` is on the steady clock.

    Any thread may ask for the `complaint`. It goes stale by itself, so a hung server stops the chair.
    """

    def __init__(self, view: View, name: str, *, optional: bool = False) -> None:
        """An `optional` display, as the pilot's is, is watched only while a page stays on its view."""
        self.holder: Hashable | None = None
        self._view, self._name = view, name
        self._optional = self._excused = optional
        self._verdict = f"is not open. Open the {view} view", math.inf  # and until when it holds
        self._lapse = "", -math.inf

    def hear(self, page: Hashable, beat: Beat, stimuli: Stimuli, now: float) -> None:
        if beat.view != self._view:
            if page == self.holder:
                self._excused = self._optional
            self.leave(page, now, "was left for another view")
            return
        fault = why_unfit(beat, stimuli)
        if self.holder is None or (self._fault(now) and beat.visible and self._yields(fault, now)):
            self.holder = page
        if page == self.holder:
            self._judge(fault, min(beat.seen, now) + PATIENCE, now)
            self._excused = self._excused and bool(self._fault(now))

    def leave(self, page: Hashable, now: float, how: str = "was closed") -> None:
        if page == self.holder:
            self.holder = None
            self._judge(how, math.inf, now)

    def complaint(self, now: float) -> str:
        """Why the person cannot be relied on to see their screen; or nothing."""
        if self._excused:
            return ""
        lapse, until = self._lapse
        return self._sentence(self._fault(now) or (lapse if now < until else ""))

    def obstacle(self, now: float) -> str:
        """Why the holder must show no stimuli just now, even where the display is optional."""
        return self._sentence(self._fault(now))

    def _yields(self, rival_fault: str, now: float) -> bool:
        """A faulty holder gives way to a sound page, or to any visible one if it is gone itself."""
        return not rival_fault or now > self._verdict[1]

    def _fault(self, now: float) -> str:
        fault, until = self._verdict
        return fault or ("is cut off from the console" if now > until else "")

    def _judge(self, fault: str, until: float, now: float) -> None:
        if fault and not self._excused:
            self._lapse = fault, now + _LAPSE
        self._verdict = fault, until

    def _sentence(self, fault: str) -> str:
        return f"{self._name} {fault}." if fault else ""
