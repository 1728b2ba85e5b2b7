"""The base class of control schemes: state machines on the EEG's clock, blind to the driver's goal."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.core.settings import Settings
from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.navigation.places import Goal
from neurochair.safety.limits import SafetySettings

if TYPE_CHECKING:
    from neurochair.navigation.building import Building

#: Of the goal in the last `Action`: empty until Nav2 has accepted it. One that Nav2 refuses has `failed`.
GoalStatus = Literal["", "active", "succeeded", "failed"]


@dataclass(frozen=True)
class Guidance:
    """What reaches a scheme with a map from outside: from TF, from the operator and from Nav2.

    Ages are in seconds on the chair's clock. The scheme judges what is stale, so that a replay does too.
    """

    #: The chair in the map's frame, by the newest transform on TF (from AMCL). None if there never was one.
    pose: Pose | None = None
    pose_age: float = 0.0
    #: The operator's requests, each given for one tick only: where the chair is, and a name for that place.
    initial_pose: Pose | None = None
    add_place: str | None = None
    #: The newest that Nav2 has asked for.
    velocity: Velocity | None = None
    velocity_age: float = 0.0
    status: GoalStatus = ""


NO_GUIDANCE = Guidance()


@dataclass(frozen=True)
class Observation:
    """One tick: each decoder's prediction for the same instant, and the newest odometry and scan."""

    time: float
    predictions: Mapping[Kind, Prediction]
    pose: Pose
    scan: Scan | None = None
    guidance: Guidance = NO_GUIDANCE


class Choice(NamedTuple):
    """An option that the driver can select. The fields are described in `msg/Choice.msg`."""

    name: str
    label: str
    selector: str
    bearing: float = 0.0
    distance: float = 0.0
    belief: float = 0.0
    slot: int = 0
    group: str = ""


@dataclass(frozen=True)
class Screen:
    """What the driver is shown. The fields are described in `msg/Screen.msg`."""

    state: str
    prompt: str = ""
    flashing: tuple[str, ...] = ()
    flash_interval: float = 0.12
    flickering: tuple[str, ...] = ()
    cueing: bool = False
    choices: tuple[Choice, ...] = ()
    grouped: tuple[Choice, ...] = ()
    question: int = 0
    reading: float = 0.0
    answering: float = 0.0
    progress: float = 0.0
    reason: str = ""


class NewPlace(NamedTuple):
    """The outcome of a request to add a place: its goal, or else a sentence on why it was refused."""

    name: str
    goal: Goal | None = None
    refusal: str = ""


@dataclass(frozen=True)
class Action:
    """A scheme's output for a tick. `commands` are those decided just now."""

    screen: Screen
    velocity: Velocity = STOP
    commands: tuple[str, ...] = ()
    #: The chair in the map's frame. None without a map, and while the chair does not know where it is.
    pose: Pose | None = None
    #: Given at every tick for as long as Nav2 is to drive there. None withdraws it.
    goal: Goal | None = None
    #: Given at the tick of the request. The scheme's `building` then has the place.
    new_place: NewPlace | None = None


class Scheme(ABC):
    """A scheme with settings declares `settings: ItsSettings` and sets `Options = ItsSettings`."""

    Options: ClassVar[type[Settings]] = Settings
    #: The world to drive in when the user names none: a bundled one, or the path of an SDF file.
    arena: ClassVar[str] = "grid"
    #: The decoders to calibrate when the user gives no model. A kind that is not here gets our default.
    decoders: ClassVar[Mapping[Kind, str]] = {}
    #: For a class that only the scheme's own decoder gives, the class that serves in its place.
    stand_ins: ClassVar[Mapping[str, str]] = {}
    #: Whether it steers by the lidar. Such a scheme is given scans, and always runs behind the guard.
    scans: ClassVar[bool] = False
    #: Whether it drives on a map. Such a scheme is given a `building`, and `Guidance`.
    maps: ClassVar[bool] = False
    #: Raise it when the same ticks give other actions than before, so that `replay` can say so.
    revision: ClassVar[int] = 1
    #: For whatever it draws at random. Fusion sets it at each arming, before `reset`, and records it.
    seed = 0
    #: The map and the places, set before `prepare`. None where the scheme is only asked what it needs.
    building: "Building | None" = None

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or self.Options()
        #: The chair's size and top speeds, for a scheme that does the steering.
        self.chair = SafetySettings()
        self.reset()

    def adopt(self, given: Mapping[Kind, tuple[str, ...]]) -> None:  # noqa: B027 - most needs are fixed
        """Fit `needs` to the classes of the user's models. One that is yet to be calibrated has none."""

    def prepare(self) -> None:  # noqa: B027 - most have nothing to load
        """Do now whatever is too slow for a tick, such as a late import. Only fusion calls it."""

    def warnings(self) -> list[str]:
        """What the user must be told at start-up, about the scheme with these models."""
        return []

    @abstractmethod
    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        """The classes that each kind of decoder must give. For `p300`, the stimuli that will flash."""

    @abstractmethod
    def reset(self) -> None:
        """Forget everything, and stand still until the driver asks for something."""

    def halt(self) -> None:
        """Fusion has stopped the chair. Drop the move, and stand until the driver asks for another."""
        self.reset()

    def idle(self, seen: Observation) -> Action:
        """Take a tick while the chair is disarmed. Only the action's `pose` and `new_place` count."""
        return Action(Screen(""))

    @abstractmethod
    def step(self, seen: Observation) -> Action: ...
