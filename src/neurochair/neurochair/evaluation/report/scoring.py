"""A run's figures: those that it printed, or else what its bag still allows."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from neurochair.bags.bag import Bag
from neurochair.bags.contents import Motion
from neurochair.sim.bag_notes import Course, describe_outcome

#: As `drive --json` has them. Each is None where the bag cannot tell.
FIGURES = ("success", "collisions", "time_s", "path_m", "path_ratio", "commands", "slow_s", "wrong_speed_s")

Figures = dict[str, float | None]


class Score(NamedTuple):
    figures: Figures
    #: What follows the words "the chair"; empty if the run had no goal.
    ending: str
    #: How the figures were got.
    basis: str


class Scorer:
    """Follows a run as its referee did, for a bag that ends before the verdict. A real chair has none."""

    def __init__(self, course: Course | None) -> None:
        self._referee = course.referee() if course else None
        self._armed: bool | None = None
        self._commands = 0
        self._metres = 0.0
        self._first: Motion | None = None
        self._last: Motion | None = None

    def take(self, topic: str, value: Any) -> None:
        if topic == "safety/status":
            self._armed = value.state == "armed"
        self._commands += topic == "commands"
        if self._referee and not self._referee.ending:
            if topic == "commands":
                self._referee.hear(value.name)
            elif topic == "contacts":
                self._referee.feel(value)

    def move(self, motion: Motion) -> None:
        if self._armed and not self._first:
            self._first = motion
        if self._first and self._last:
            self._metres += self._last.pose.distance_to(motion.pose.point)
        self._last = motion
        if self._referee and self._first:
            self._referee.begin(motion.time)
            self._referee.see(*motion)

    def score(self, bag: Bag) -> Score:
        unknown: Figures = dict.fromkeys(FIGURES)
        if outcome := bag.notes.outcome:
            return Score(
                unknown | outcome.figures, outcome.ending, "These are the figures that the run printed."
            )
        if self._referee and self._first:
            outcome = describe_outcome(self._referee.outcome())
            basis = "The bag ends before the referee's verdict, so these were worked out from its messages."
            return Score(
                unknown | outcome.figures, outcome.ending or "had not arrived when the bag ends", basis
            )
        figures: Figures = {"commands": self._commands if "commands" in bag.counts else None}
        if self._first and self._last:
            figures |= {"time_s": self._last.time - self._first.time, "path_m": self._metres}
        basis = "No referee judged this run. Time and path count from the first arming, by odometry."
        return Score(unknown | figures, "", basis)


def means(runs: Sequence[Mapping[str, float | None]]) -> Figures:
    """Each over the runs that have it, rounded as `drive` rounds."""
    known = {key: [value for run in runs if (value := run.get(key)) is not None] for key in FIGURES}
    return {key: round(fmean(values), 4) if values else None for key, values in known.items()}
