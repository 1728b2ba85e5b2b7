"""The cued calibration protocols, for people and the pilot: a short one a paradigm, and each paper's own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from numpy.random import Generator

from neurochair.calibration.stimuli import FLASH_INTERVAL
from neurochair.decoders.base import Kind
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import REST
from neurochair.schemes.base import Scheme

_IMAGINE = {
    "left": "Imagine squeezing your left hand",
    "right": "Imagine squeezing your right hand",
    "feet": "Imagine moving your feet",
}
_HUANG_TASKS = {"go": "right hand, and hold", "left": "left hand, briefly", "right": "right hand, briefly"}
_COUNT = "Count the flashes of the marked button"
_HANDS = ("left", "right")


@dataclass(frozen=True)
class Step:
    """One phase of a trial. Its `marker`, if any, is stamped at its onset, and lasts `marked` seconds."""

    seconds: float
    picture: str = ""
    words: str = ""
    intent: Intent = RESTING
    marker: str = ""
    marked: float = 0.0
    flash_interval: float = 0.0  # 0 while nothing flashes
    flickering: bool = False
    tone: float = 0.0  # Hz


Trial = tuple[Step, ...]


class ClassSet(NamedTuple):
    """The classes to calibrate: motor imagery tasks, P300 stimuli and SSVEP frequencies."""

    imagery: tuple[str, ...] = ()
    buttons: tuple[str, ...] = ()
    flickers: tuple[str, ...] = ()
    flash_interval: float = FLASH_INTERVAL

    @classmethod
    def of(cls, scheme: Scheme) -> "ClassSet":
        def classes(kind: Kind) -> tuple[str, ...]:
            return tuple(scheme.stand_ins.get(n, n) for n in scheme.needs().get(kind, ()) if n != REST)

        interval = getattr(scheme.settings, "flash_interval", FLASH_INTERVAL)
        return cls(classes("mi"), classes("p300"), classes("ssvep"), interval)


@dataclass(frozen=True)
class Protocol:
    title: str
    instructions: str
    decoders: Mapping[Kind, str]
    cues: Callable[[ClassSet], tuple[str, ...]]
    trial: Callable[[str, ClassSet, Random | Generator], Trial]
    repeats: int
    scheme: str = ""  # whose paper it comes from

    def trials(self, repertoire: ClassSet, repeats: int, random: Random) -> list[Trial]:
        """Block-randomised, so that a run cut short is still balanced."""
        cues = self.cues(repertoire)
        order = [cue for _ in range(repeats) for cue in random.sample(cues, len(cues))]
        return [self.trial(cue, repertoire, random) for cue in order]


def _rest(seconds: float, *, flickering: bool = False) -> Step:
    words = "Relax, and look at the cross"
    return Step(seconds, "cross", words, marker=REST, marked=seconds, flickering=flickering)


def _imagine(name: str, seconds: float, flash_interval: float = 0.0) -> Step:
    words = _IMAGINE.get(name, f"Imagine: {name}")
    return Step(seconds, name, words, Intent(name), name, seconds, flash_interval)


def _imagery(name: str, _: ClassSet, random: Random | Generator) -> Trial:
    return _rest(random.uniform(3.5, 5.0)), _imagine(name, 4.0)


def _selection(button: str, classes: ClassSet, _: object) -> Trial:
    """Ten rounds of flashes, as in Su et al. (2011). It ends just before an eleventh could begin."""
    intent, interval = Intent(attention=button), classes.flash_interval
    seconds = round(10 * len(classes.buttons) * interval - 0.01, 3)
    return (
        Step(2.0, "", "Find the marked button", intent),
        Step(seconds, "", _COUNT, intent, f"selection/{button}", seconds, interval),
        Step(1.0, "", _COUNT, intent),  # for the response to the last flash
    )


def _look(flicker: str, seconds: float) -> Step:
    words = "Look at the marked flicker"
    return Step(seconds, "", words, Intent(gaze=flicker), flicker, seconds, flickering=True)


def _gaze(flicker: str, *_: object) -> Trial:
    """The flickers go on through the rest, as they do while driving."""
    return _rest(3.0, flickering=True), _look(flicker, 4.0)


def _tanaka(name: str, *_: object) -> Trial:
    """The paper decides on one second. The half before it, to react in, and the pause are ours."""
    return Step(0.75, "cross"), _imagine(name, 1.6)


def _long(name: str, classes: ClassSet, _: object) -> Trial:
    """The buttons flash in every trial. The first is attended while the limbs rest."""
    attending = Step(4.0, "down", _COUNT, Intent(attention=classes.buttons[0]), REST, 4.0, FLASH_INTERVAL)
    return Step(2.25), Step(1.75, "cross"), attending if name == REST else _imagine(name, 4.0, FLASH_INTERVAL)


def _huang(name: str, *_: object) -> Trial:
    """`go` holds the right hand through the windows T1 and T2; a turn lets go after T1."""
    hand = "right" if name == "go" else name
    first = _IMAGINE.get(hand, "Do nothing")
    second = {"go": "Keep on", REST: first}.get(name, "Let go")
    return (
        Step(2.0, "pause", f"Next: {_HUANG_TASKS.get(name, 'nothing')}", tone=440),
        Step(1.5, "t1", first, Intent(hand), name, 4.0, tone=880),
        Step(2.5, "t2", second, Intent(hand) if name == "go" else RESTING, tone=660),
    )


def _dong(name: str, *_: object) -> Trial:
    return (
        Step(2.0, "cross", tone=880),
        Step(1.0, name, f"Get ready: {name} hand"),
        Step(0.25, name, _IMAGINE[name], Intent(name), name, 3.0),
        Step(2.75, "cross", _IMAGINE[name], Intent(name)),
        Step(2.0, "", "Relax"),
    )


def _dong_gaze(flicker: str, *_: object) -> Trial:
    return _rest(4.0), _look(flicker, 7.0)


_FEEL = "Feel the movement, but do not make it. Keep your eyes on the middle of the screen."
_FLASHES = "Look at the marked button, and count its flashes silently. Ignore the others."
_FLICKERS = "Look straight at the marked flicker. Between trials, look at the cross."
_LONG = f"{_FEEL} When the arrow points down, count the flashes of the top button instead."
_HUANG = f"Start at green (1). At blue (2), let go or keep on, as you are told. Rest at white. {_FEEL}"

PROTOCOLS = {
    "imagery": Protocol("Short imagery", _FEEL, {"mi": "mi"}, lambda r: r.imagery, _imagery, 15),
    "p300": Protocol("Short P300", _FLASHES, {"p300": "p300"}, lambda r: r.buttons, _selection, 2),
    "ssvep": Protocol("Short SSVEP", _FLICKERS, {"ssvep": "ssvep"}, lambda r: r.flickers, _gaze, 6),
    "tanaka": Protocol("Tanaka's imagery", _FEEL, {"mi": "tanaka"}, lambda _: _HANDS, _tanaka, 100, "tanaka"),
    "long": Protocol(
        "Long's imagery and P300",
        _LONG,
        {"mi": "long-mi", "p300": "long-speed"},
        lambda _: (*_HANDS, "feet", REST),
        _long,
        30,
        "long",
    ),
    "su-mi": Protocol(
        "Su's imagery", _FEEL, {"mi": "su-mi"}, lambda _: _HANDS, lambda n, *_: (_imagine(n, 2.0),), 40, "su"
    ),
    "su-p300": Protocol("Su's P300", _FLASHES, {"p300": "su-p300"}, lambda r: r.buttons, _selection, 8, "su"),
    "huang": Protocol(
        "Huang's timed imagery",
        _HUANG,
        {"mi": "huang"},
        lambda _: ("go", *_HANDS, REST, REST, REST),
        _huang,
        32,
        "huang",
    ),
    "dong-mi": Protocol("Dong's imagery", _FEEL, {"mi": "dong-mi"}, lambda _: _HANDS, _dong, 10, "dong"),
    "dong-ssvep": Protocol(
        "Dong's SSVEP", _FLICKERS, {"ssvep": "dong-ssvep"}, lambda r: r.flickers, _dong_gaze, 6, "dong"
    ),
}
