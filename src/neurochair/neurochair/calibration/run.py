"""One run of a protocol. The display reports each step's onset, and only complete trials are kept."""

import math
from collections.abc import Sequence
from enum import StrEnum

from neurochair.calibration.journal import Journal
from neurochair.calibration.protocols import Step, Trial
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk

_TAIL = 1.0  # seconds of EEG that are kept after the last trial, which its filters and epochs need
_LATEST = 0.5  # seconds by which a step may overrun before its trial is spoilt


class Phase(StrEnum):
    PAUSED = "paused"
    RUNNING = "running"
    CLOSING = "closing"  # every trial has been shown, and the EEG of the last is on its way
    DONE = "done"


class Run:
    """Times are on the EEG's clock. A pause spoils the trial that it falls in, which is then shown again."""

    def __init__(self, trials: Sequence[Trial], journal: Journal) -> None:
        self.trials, self.journal = trials, journal
        self.done = 0
        self.phase, self.reason = Phase.PAUSED, ""
        #: Counts the resumptions, so that a report from before a pause cannot pass for one after it.
        self.take = 0
        self._shown: list[float] = []  # when each step of this trial began
        self._markers: list[Marker] = []
        self._keep_until = -math.inf
        self._expected: int | None = None

    @property
    def intent(self) -> Intent:
        """The cued task."""
        return self._step.intent if self._step else RESTING

    @property
    def _step(self) -> Step | None:
        return self.trials[self.done][len(self._shown) - 1] if self._shown else None

    def resume(self) -> None:
        if self.phase is Phase.PAUSED:
            self.phase, self.reason, self.take = Phase.RUNNING, "", self.take + 1

    def pause(self, reason: str = "") -> None:
        if self.phase is Phase.RUNNING:
            self.phase, self.reason = Phase.PAUSED, reason
            self._shown, self._markers = [], []

    def lose_eeg(self) -> None:
        if self.phase is Phase.CLOSING:
            self.end()
        self.pause("The EEG has stopped. Check the amplifier.")

    def end(self) -> None:
        """Keep the trials so far."""
        self.pause()
        self.phase = Phase.DONE

    def show(self, take: int, trial: int, step: int, time: float) -> None:
        """A step has appeared. The number after a trial's last step says that the trial is over."""
        if self.phase is not Phase.RUNNING or take != self.take:
            return
        late = self._step and abs(time - self._shown[-1] - self._step.seconds) > _LATEST
        if late or (trial, step) != (self.done, len(self._shown)):
            self.pause("The screen fell behind.")
        elif step < len(self.trials[trial]):
            self._shown.append(time)
            if (shown := self.trials[trial][step]).marker:
                self._markers.append(Marker(time, shown.marker, shown.marked))
        else:
            self.journal.add_trial(self._markers)
            self._shown, self._markers, self._keep_until = [], [], time + _TAIL
            self.done += 1
            if self.done == len(self.trials):
                self.phase = Phase.CLOSING

    def flash(self, stimulus: str, time: float) -> None:
        if self._step and self._step.flash_interval:
            answer = "target" if stimulus == self.intent.attention else "nontarget"
            self._markers.append(Marker(time, f"{answer}/{stimulus}"))

    def hear(self, chunk: Chunk) -> None:
        if self._expected not in {None, chunk.index} and self._shown:
            self.pause("Some EEG was lost.")
        self._expected = chunk.index + len(chunk)
        if self.phase is Phase.RUNNING or (self.phase is not Phase.DONE and chunk.start < self._keep_until):
            self.journal.add_eeg(chunk)
        elif self.phase is Phase.CLOSING:
            self.phase = Phase.DONE
