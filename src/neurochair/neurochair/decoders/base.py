"""The base class of decoders: fitted to labelled recordings, they classify a stream causally."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Protocol, Self

from neurochair.core.settings import Settings
from neurochair.decoders import Kind as Kind  # noqa: PLC0414
from neurochair.eeg.channels import reserved_for, standard_name
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import TICKS_PER_SECOND, Array, Recording

TICK = 1 / TICKS_PER_SECOND


@dataclass(frozen=True, eq=False)
class Block:
    """One tick of a stream: finite samples in µV, (channels, time), in the order of `channels_`.

    `markers` hold no class labels (see `eeg.markers.blind`). Their times are in seconds since the stream's
    first sample. Each comes once: with the block that it falls in, or a later one if it arrived late.
    """

    samples: Array
    markers: tuple[Marker, ...] = ()


class Flash(NamedTuple):
    """A scored flash: when it was shown, which stimulus it was, and the probability that it was attended."""

    time: float
    stimulus: str
    target: float


@dataclass(frozen=True)
class Verdict:
    """A decoder's output for a block. `command` is a class to act on now, or mostly empty."""

    probabilities: Mapping[str, float]
    command: str = ""
    flashes: tuple[Flash, ...] = ()
    #: What spoils this block, such as `muscle`. If that lasts, fusion halts the chair.
    artefact: str = ""
    #: Each class's log-likelihood ratio against rest, from this block alone. It may be empty.
    log_likelihoods: Mapping[str, float] = field(default_factory=dict)


class Stream(Protocol):
    def update(self, block: Block) -> Verdict: ...


class Decoder(ABC):
    """As in scikit-learn, the constructor stores, `fit` checks, and what was learnt ends in `_`.

    Declare each learnt attribute on the class. Each is a NumPy array or a JSON value, because the
    model file stores them as they are; sequences come back from it as lists. A decoder with settings
    declares `settings: ItsSettings` and sets `Options = ItsSettings`.
    """

    kind: ClassVar[Kind]
    Options: ClassVar[type[Settings]] = Settings
    #: Raise it when the same model and EEG give other verdicts than before, so that `replay` can say so.
    revision: ClassVar[int] = 1
    #: The settings that still take effect when they are changed after training.
    adjustable: ClassVar[tuple[str, ...]] = ("false_per_minute",)
    #: Whether the stream is told, by a `cue` marker, when each trial starts.
    cued: ClassVar[bool] = False
    #: Whether a training recording is of no use without them.
    learns_from_markers: ClassVar[bool] = True

    channels_: list[str]
    classes_: list[str]

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or self.Options()

    @property
    def any_channels(self) -> bool:
        """Whether a stream takes whichever of `channels_` the EEG has, as an untrained decoder can."""
        return False

    def channels_among(self, present: Sequence[str]) -> list[str]:
        """The channels to read from EEG that has these."""
        names = {standard_name(label) for label in present}
        wanted = [own if (own := reserved_for(self.kind, name)) in names else name for name in self.channels_]
        return [name for name in wanted if name in names or not self.any_channels] or wanted

    @property
    def scores_flashes(self) -> bool:
        """Whether it tells attended flashes from others. Its probabilities then name the stimuli."""
        return "target" in self.classes_

    @abstractmethod
    def fit(self, recordings: Sequence[Recording]) -> Self:
        """Learn from labelled recordings, whose samples are finite; their rates and channels may differ."""

    @abstractmethod
    def start(self, rate: float) -> Stream:
        """A fresh stream for EEG at `rate`, which need not be the rate of training."""
