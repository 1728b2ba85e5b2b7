"""The selection dialogue: it narrows the options down to one, and has that confirmed.

docs/dialogue.md describes it from the driver's side.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from neurochair.decoders.base import TICK, Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.schemes.selection.answer import LAG, Answer
from neurochair.schemes.selection.belief import Belief
from neurochair.schemes.selection.options import SLOTS, GroupLabel, Option, grouped, list_labels
from neurochair.schemes.selection.questions import Question, confirming, go_or_wait, narrowing
from neurochair.schemes.selection.settings import SelectionSettings
from neurochair.schemes.selection.signs import Sign

ELSE = "else"

#: Seconds that a screen stays, at least.
SHORTEST_SCREEN = 2.5
_LONGEST_HOLD = 15.0  # seconds. A decoder takes imagery that is held for much longer to be its baseline.
_IDLE = 8.0  # seconds without a sign, after which a parked driver is not in the middle of a choice
_PATIENCE = 3.0  # seconds after the reading pause, before rest is taken for an answer

# The probability that the driver wants to go.
_GOING = 0.6  # at a stop, and once a parked driver has given a sign
_RATHER_GOING, _PARK = 0.5, 0.15
# An option's probability, if they do.
_FAVOURITE = 0.8  # at which it is proposed, or its group opened
_IMPATIENCE = 0.87  # times that, for each narrowing: whoever narrows poorly is asked option by option
_STILL_FAVOURITE, _WORTH_A_WAIT = 0.4, 0.7  # for one that has been proposed
_SUREST = 0.97  # of both together, since the filter always allows for a change of mind

_NO_SIGN = 0.3  # the probability of rest above which a parked driver has not answered
_FORGOTTEN, _FADED = 0.5, 0.05  # of the evidence for the options: on parking, and each second after
_HEEDLESS = 0.15  # the proof below which a driver is taken to stay, though they do not look like rest
_WAITS = 1 / 3  # of imagery's questions, while narrowing
_FEW_SIGNS = 2
_STREAM = 100  # keeps the draws independent of all else that a simulated run draws from the same seed


class Dialogue:
    """One serves a whole drive. `offer` begins a choice, and `hear` takes each of its ticks."""

    question: Question
    #: The seconds that this question gives for reading.
    reading: float
    _answer: Answer

    def __init__(
        self,
        signs: Sequence[Sign],
        settings: SelectionSettings,
        seed: int = 0,
        label: GroupLabel = list_labels,
    ) -> None:
        self.signs, self._settings, self._label = signs, settings, label
        self._random = np.random.default_rng([seed, _STREAM])
        #: Whether the decoders can tell rest from the signs.
        self.knows_rest = True
        self.parked = False
        #: The count of questions, and how the last one ended.
        self.number, self.reason = 0, ""
        self.belief = Belief()
        self._pending: Sequence[Option] = ()
        self._said_yes: set[int] = set()  # the signs that have, at this stop
        # For each sign, the seconds and the number of the times that it said yes.
        self._yes_seconds, self._yeses = dict.fromkeys(signs, 0.0), dict.fromkeys(signs, 0.0)

    @property
    def is_idle(self) -> bool:
        """Whether the question stands for as long as the driver rests."""
        begun = self._narrowings or self.question.proposal or self.is_waiting
        return self.parked and self.knows_rest and not begun

    @property
    def is_waiting(self) -> bool:
        return min(self.question.signs) == len(self.signs)

    @property
    def progress(self) -> float:
        """The share of the proof that has been given, in bits. The last yes is still to come."""
        return min(max(math.log(self.belief.proof, self._settings.proof), 0.0), _SUREST)

    def clearest(self, signs: Sequence[Sign]) -> Sign:
        """The one that this driver has given most clearly."""
        return max(signs, key=lambda sign: self._yeses.get(sign, 0) / (self._yes_seconds.get(sign, 0) + 1))

    def offer(self, options: Sequence[Option], time: float, parked: bool, not_before: float = 0.0) -> None:
        """A second offer at one stop keeps its martingale, or each would be a new chance of a false start."""
        self._options, self._pending, self.parked = options, (), parked
        self._leaves = [leaf for option in options for leaf in option.leaves()]
        weights = {leaf.name: leaf.weight for leaf in self._leaves}
        self.belief.offer(weights, 0.0 if parked else _GOING)
        self._narrowings, self.reason = 0, ""
        self._open(None)
        self._ask(self._narrow(), time, not_before)

    def renew(self, options: Sequence[Option]) -> None:
        """These replace the options, once the driver is not in the middle of a choice."""
        self._pending = options

    def hear(self, time: float, predictions: Mapping[Kind, Prediction]) -> Option | None:
        """Gives an option once it is confirmed."""
        self._answer.hear(predictions)
        if self.belief.proof < 1:  # The budget lets a driver try again whose EEG was heedless for a while.
            self.belief.proof += self._settings.proof * self._settings.false_starts / 3600 * TICK
        if not self._has_ended(time):
            return None
        likelihoods = self._answer.likelihoods
        if self.is_idle and likelihoods[-1] > _NO_SIGN:
            self._stand_by(time)
            return None
        if self.is_idle:
            self.belief.going = _GOING
        question = self.question
        self.belief.update(question.draws_for(self.belief.names), question.drawn, likelihoods)
        names = [*(sign.name for sign in self.signs), REST]
        heard = f"Heard {names[self._answer.likeliest]} ({likelihoods.max():.0%})."
        if question.proposal and (yes := question.signs[0]) < len(self.signs):
            self._yeses[self.signs[yes]] += likelihoods[yes]
            self._yes_seconds[self.signs[yes]] += time - self._answer.start
            if yes == self._answer.likeliest:
                self._said_yes.add(yes)
                if self._is_proven(question.proposal):
                    self.reason = f"{heard} Chose {self._verdict(question.proposal)}"
                    self.belief.proof, self._said_yes = 1.0, set()
                    return question.proposal
        following, self.reason = self._next()
        self.reason = f"{heard} {self.reason}"
        self._ask(following, time)
        return None

    def share(self, option: Option) -> float:
        """The probability of an option or a group, if the driver wants to go at all."""
        names = {leaf.name for leaf in option.leaves()}
        return float(sum(self.belief.shares[[name in names for name in self.belief.names]]))

    @property
    def _needs_waits(self) -> bool:
        return self.knows_rest and any(sign.kind == "mi" for sign in self.signs)

    def _stand_by(self, time: float) -> None:
        """A parked driver has given no sign. Once they have left off, no yes of theirs counts any longer."""
        if has_left_off := time >= self._asked_at + _IDLE:
            self.belief.proof, self._said_yes = min(self.belief.proof, 1.0), set()
        if has_left_off and self._pending:
            self.offer(self._pending, time, parked=True)
        elif self._needs_waits and time >= self._asked_at + _LONGEST_HOLD:
            self.reason = "Heard no sign."
            self._ask(self.question.or_wait(len(self.signs), 1.0, self._random), time)
        else:
            self._answer = Answer(self.signs, time - LAG)
            self.belief.forget(_FADED)

    def _has_ended(self, time: float) -> bool:
        # Half a tick of slack, since ticks fall on whole samples.
        answer, time = self._answer, time + TICK / 2
        if time < self._asked_at + SHORTEST_SCREEN:
            return False
        resting = answer.likeliest == len(self.signs)
        if resting and self.is_idle:  # Rest must not pile up against the answer that may follow it.
            return time >= answer.start + LAG + 1
        patient = resting and time < answer.start + _PATIENCE
        return time >= answer.start + self._settings.interval or (answer.is_clear and not patient)

    def _is_proven(self, option: Option) -> bool:
        sure = self.belief.going * self.share(option) >= min(self._settings.sure, _SUREST)
        varied = len(self._said_yes) >= min(len(self.signs), 2)  # A decoder that is stuck never is.
        return sure and varied and self.belief.proof >= self._settings.proof

    def _verdict(self, option: Option) -> str:
        belief, proof = self.belief.going * self.share(option), self.belief.proof
        return f"{option.label}: belief {belief:.0%}, proof {proof:.3g} of {self._settings.proof:g}."

    def _next(self) -> tuple[Question, str]:
        """The next question, and why."""
        belief = self.belief
        if belief.going < _PARK:
            self.parked, self._narrowings = True, 0
            belief.forget(_FORGOTTEN)
            self._open(None)
            return self._narrow(), f"The driver seems to stay ({1 - belief.going:.0%})."
        narrowed = not (self.question.proposal or self.is_waiting)
        self._narrowings += narrowed and self._answer.likeliest < len(self.signs)
        heedless = belief.proof < _HEEDLESS
        self.parked = heedless or (self.parked and belief.going < _SUREST)
        enough = _FAVOURITE * _IMPATIENCE ** max(self._narrowings - 1, 0)
        leaves = list(self._leaves)
        best = leaves.pop(int(belief.shares.argmax()))
        if best == self.question.proposal:
            enough = min(enough, _STILL_FAVOURITE)
        if self._narrowings and belief.going >= _RATHER_GOING and self.share(best) >= enough:
            return self._confirm(best, leaves), f"Confirming {self._verdict(best)}"
        tile = max(self._tiles, key=self.share)
        if tile.members and belief.going >= _RATHER_GOING and self.share(tile) >= enough:
            self._open(None if tile.name == ELSE else tile)
            return self._narrow(), f"Opened {tile.label} ({self.share(tile):.0%})."
        question = self._narrow()
        if self._needs_waits and self._narrowings and not self.is_waiting:
            question = question.or_wait(len(self.signs), _WAITS, self._random)
        return question, f"The favourite is {tile.label} ({belief.going * self.share(tile):.0%})."

    def _open(self, group: Option | None) -> None:
        """Lay out a group's members, or else all the options."""
        if not group:
            self._tiles = grouped(self._options, SLOTS, self._label)
            return
        within = list(group.leaves())
        others = tuple(leaf for leaf in self._leaves if leaf not in within)
        self._tiles = grouped(within if len(within) < SLOTS else group.members, SLOTS - 1, self._label)
        self._tiles += [Option(ELSE, "Something else", members=others)] * bool(others)

    def _narrow(self) -> Question:
        shares = np.array([self.share(tile) for tile in self._tiles])
        return narrowing(self._tiles, shares, self.signs, self._random)

    def _confirm(self, proposal: Option, others: Sequence[Option]) -> Question:
        if len(self.signs) > _FEW_SIGNS or not self.knows_rest:
            return confirming(proposal, others, self.signs, self._random)
        after_a_yes = self.question.proposal == proposal and not self.is_waiting
        waits = after_a_yes and self.share(proposal) >= _WORTH_A_WAIT
        return go_or_wait(proposal, others, self.signs, waits, self._random)

    def _ask(self, question: Question, time: float, not_before: float = 0.0) -> None:
        self.question, self.number, self._asked_at = question, self.number + 1, time
        self.reading = max(self._settings.reading, not_before - time)
        self._answer = Answer(self.signs, time + self.reading)
