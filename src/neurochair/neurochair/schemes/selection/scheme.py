"""The base of the schemes in which the driver selects and the chair steers: their screens and brake."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from neurochair.core.geometry import Velocity
from neurochair.decoders.base import Kind
from neurochair.eeg.markers import REST
from neurochair.schemes.base import Action, Choice, Observation, Scheme, Screen
from neurochair.schemes.selection.brake import Brake
from neurochair.schemes.selection.dialogue import Dialogue
from neurochair.schemes.selection.options import SLOTS, Option, list_labels
from neurochair.schemes.selection.questions import NO
from neurochair.schemes.selection.settings import SelectionSettings
from neurochair.schemes.selection.signs import answering_signs, instruction, signs_of, stimuli

__all__ = ["CHOOSING", "HALT", "MOVING", "PARKED", "SETTLING", "SelectionScheme", "SelectionSettings"]

#: The screen's states.
SETTLING, PARKED, CHOOSING, MOVING = "settling", "parked", "choosing", "moving"
#: The choice that stops the chair or keeps it still, and the command with which it parks.
HALT = "stop"
BRAKE = "brake"

_SETTLE = 4.0  # seconds

#: For a model that is yet to be calibrated. A P300 model serves any stimuli. The quickest kind is first.
_CLASSES: Mapping[Kind, tuple[str, ...]] = {
    "ssvep": (REST, "13Hz", "17Hz", "21Hz"),
    "p300": tuple("ABCDE"),
    "mi": (REST, "left", "right"),
}
_CREEP = 0.25  # of the speed
_GO_ON, _NO_BRAKE = "Relax to go on.", "You have no brake: your model knows no rest."


class SelectionScheme(Scheme):
    """A subclass calls `offer` at a stop, and `choose` at each tick until that gives an option.

    Then it drives at a `paced` velocity, shows `journey`, and calls `stopped` at each tick.
    """

    scans = True
    Options = SelectionSettings
    settings: SelectionSettings

    _classes: Mapping[Kind, tuple[str, ...]] = {"ssvep": _CLASSES["ssvep"]}

    def adopt(self, given: Mapping[Kind, tuple[str, ...]]) -> None:
        classes = {
            k: usual if k == "p300" else given[k] or usual for k, usual in _CLASSES.items() if k in given
        }
        self._classes = classes or self._classes
        self.reset()

    def needs(self) -> Mapping[Kind, tuple[str, ...]]:
        return self._classes

    def warnings(self) -> list[str]:
        warning = (
            f"The {' and '.join(self._classes)} model knows no rest, so the driver has no brake: the chair "
            "stops only at the end of each leg. Train on recordings that have 'rest'."
        )
        return [] if self._brakes else [warning]

    def reset(self) -> None:
        self._signs = answering_signs(self._classes)
        self._dialogue = Dialogue(self._signs, self.settings, self.seed, self.group_label)
        self._learn_rest(self._classes)
        self._brake: Brake | None = None
        self._taken: Option | None = None
        self._halted = self._braked = False
        self._false_alarms = 0
        self._settled_at = 0.0

    def halt(self) -> None:
        self._halted = True

    def group_label(self, members: Sequence[Option]) -> str:
        return list_labels(members)

    def resumes(self, option: Option, broken_off: Option) -> bool:
        """Whether the driver has taken up again what the brake broke off."""
        return option.name == broken_off.name

    def settle(self, time: float) -> None:
        """Call it at the first tick. No evidence counts while the decoders find their baselines."""
        self._settled_at = time + _SETTLE

    def offer(self, options: Sequence[Option], time: float, heading: str, parked: bool = False) -> None:
        """`options` are from left to right."""
        self._heading = heading
        self._dialogue.offer(options, time, parked, self._settled_at)
        self._shown = self._question()

    def renew(self, options: Sequence[Option]) -> None:
        """These replace the options, once the driver is not in the middle of a choice."""
        self._dialogue.renew(options)

    def choose(self, seen: Observation) -> tuple[Option | None, Action]:
        dialogue, was_parked = self._dialogue, self._dialogue.parked
        if dialogue.number == 1:  # A model that was calibrated only after `adopt` may know no rest.
            said = seen.predictions
            self._learn_rest({k: tuple(said[k].probabilities) or c for k, c in self._classes.items()})
        if option := dialogue.hear(seen.time, seen.predictions):
            self._set_off(option, seen.time)
            return option, Action(self.journey(option))
        if dialogue.number != self._shown.question:
            self._shown = self._question()
        return None, Action(self._shown, commands=(HALT,) * (dialogue.parked and not was_parked))

    def stopped(self, seen: Observation) -> tuple[str, ...] | None:
        """Takes a tick under way. None to go on; or else the commands with which the chair has stopped."""
        self._braked = bool(self._brake and self._brake.update(seen.time, seen.predictions))
        halted, self._halted = self._halted, False
        return (BRAKE,) if self._braked else () if halted else None

    def paced(self, velocity: Velocity) -> Velocity:
        """The same arc at a creep, while the driver may be braking."""
        share = _CREEP if self._brake and self._brake.slowing else 1.0
        return Velocity(share * velocity.linear, share * velocity.angular)

    def journey(self, option: Option) -> Screen:
        choices = [Choice(option.name, "Go on", REST, option.bearing, option.distance, belief=1.0)]
        if self._brake:
            choices.append(Choice(HALT, "Stop here", self._brake.named[1], slot=(SLOTS + 1) // 2))
        prompt = f"On the way: {option.label}. {_GO_ON if self._brake else _NO_BRAKE}"
        return replace(self._screen(MOVING, prompt, choices), reason=self._dialogue.reason)

    def notice(self, state: str, prompt: str) -> Screen:
        """A screen that asks nothing."""
        return self._screen(state, prompt, [Choice(HALT, "Stay here", REST, belief=1.0)])

    def _learn_rest(self, classes: Mapping[Kind, tuple[str, ...]]) -> None:
        """A decoder that knows no rest commands all the time, so it cannot stop the chair."""
        restful = {kind for kind, names in classes.items() if kind == "p300" or REST in names}
        self._brakes = [sign for sign in signs_of(self._classes) if sign.kind in restful]
        self._dialogue.knows_rest = all(sign.kind in restful for sign in self._signs)

    def _set_off(self, option: Option, time: float) -> None:
        self._false_alarms += bool(self._braked and self._taken and self.resumes(option, self._taken))
        self._taken, self._halted = option, False
        if self._brakes:
            yes = self._signs[self._dialogue.question.signs[0]].name
            shown = [sign for sign in self._brakes if sign in self._signs] or self._brakes
            self._brake = Brake(self._brakes, self._dialogue.clearest(shown), [yes], time, self._false_alarms)

    def _question(self) -> Screen:
        dialogue, question = self._dialogue, self._dialogue.question
        going, choices, members = dialogue.belief.going, [], []

        def shown(option: Option, selector: str) -> Choice:
            belief = round(going * dialogue.share(option), 3)
            return Choice(option.name, option.label, selector, option.bearing, option.distance, belief)

        for tile, sign, slot in zip(question.tiles, question.signs, question.slots, strict=True):
            if sign < len(self._signs):
                selector = self._signs[sign].name
                choices.append(shown(tile, selector)._replace(slot=slot))
                if tile.members and tile.name != NO:
                    members += [shown(leaf, selector)._replace(group=tile.name) for leaf in tile.leaves()]
        heading = f"{question.proposal.label}?" if question.proposal else self._heading
        if dialogue.is_waiting:
            prompt, stay = f"{heading} Wait a moment.", "Wait"
        elif question.proposal:
            prompt, stay = heading, "Stay here" if len(choices) == len(question.tiles) else "No"
        else:
            prompt, stay = f"{heading} {instruction(self._signs)}", "Stay here"
        choices.sort(key=lambda choice: choice.slot)
        choices.append(Choice(HALT, stay, REST, belief=round(1 - going, 3)))
        prompt += f" {_NO_BRAKE}" * (not self._brakes)
        return replace(
            self._screen(PARKED if dialogue.parked else CHOOSING, prompt, choices),
            grouped=tuple(members),
            question=dialogue.number,
            reading=round(dialogue.reading, 2),
            answering=0.0 if dialogue.is_idle else self.settings.interval,
            progress=round(dialogue.progress, 2),
            reason=dialogue.reason,
        )

    def _screen(self, state: str, prompt: str, choices: Sequence[Choice]) -> Screen:
        flashing, flickering = stimuli(self._signs, "p300"), stimuli(self._signs, "ssvep")
        return Screen(state, prompt, flashing, flickering=flickering, choices=tuple(choices))
