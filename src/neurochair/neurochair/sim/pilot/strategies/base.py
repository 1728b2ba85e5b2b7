"""The simulated pilot's policy: from what a driver can see to the mental task that they perform."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from neurochair.core.geometry import Pose, Velocity
from neurochair.core.settings import Settings
from neurochair.decoders.base import Kind
from neurochair.eeg.intent import Intent
from neurochair.schemes.base import Screen
from neurochair.sim.task import Step
from neurochair.sim.world import World


@dataclass(frozen=True)
class View:
    """`ahead` holds the steps of the task that remain; the first is due now."""

    time: float
    pose: Pose
    velocity: Velocity
    screen: Screen
    world: World
    ahead: Sequence[Step]
    #: When the last timed cue was given, while the screen gives them.
    cued_at: float | None = None


class Strategy(ABC):
    def __init__(self, settings: Settings) -> None:
        """`settings` are the scheme's: a practised driver knows how their chair responds."""
        self.settings = settings
        #: The classes that their decoders were calibrated on.
        self.needs: Mapping[Kind, tuple[str, ...]] = {}

    @abstractmethod
    def intend(self, view: View) -> Intent: ...

    @abstractmethod
    def repertoire(self) -> Sequence[Intent]:
        """Every intent that this driver may have. The scrambled control draws from them at random."""
