"""The selection dialogue: asks, question after question, which of some ways the driver wants."""

from collections import deque
from collections.abc import Mapping, Sequence
from copy import deepcopy

import numpy as np

from neurochair.decoders.base import TICK, Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Array
from neurochair.schemes.shared.legacy.answers import LAG, AnswerScorer, Question
from neurochair.schemes.shared.legacy.belief import Belief

_ENOUGH_SELECTORS = 3
_TELLING_ANSWERS = 10  # the last before a way is taken; earlier ones may have been rest
_STREAM = 100  # keeps the deals independent of all else that a simulated run draws from the same seed


class Dialogue:
    """One serves a whole drive, and learns the decoder's class bias as it goes."""

    #: The posterior from a prior that suits the place. It assigns the selectors, and says when to park.
    belief: Belief
    #: From the same answers, but a prior that is against going at every stop. It says when to start.
    sceptic: Belief
    #: A parked chair's ways are not dealt to rest, if enough selectors remain. Resting would favour them.
    parked = False

    def __init__(
        self, selectors: Sequence[tuple[Kind, str]], interval: float, waking: float, seed: int = 0
    ) -> None:
        """Rest is the last selector, if any. `waking` is the chance, each second, of a new wish to go."""
        self._names = [name for _, name in selectors]
        self._scorer = AnswerScorer(selectors)
        self._interval, self._waking = interval, waking
        self._random = np.random.default_rng([seed, _STREAM])
        self._open: list[Question] = []
        self._answered: deque[tuple[Sequence[int], Array]] = deque(maxlen=_TELLING_ANSWERS)

    @property
    def selectors(self) -> list[str]:
        """What picks each way just now. One that has opened since the question was put must wait."""
        return [self._names[number] for number in self._open[-1].asked]

    @property
    def clarity(self) -> dict[str, float]:
        """How well each selector has served this driver so far."""
        return dict(zip(self._names, self._scorer.clarity.tolist(), strict=True))

    def begin(self, belief: Belief, time: float, sceptic: Belief | None = None) -> None:
        self.belief, self.sceptic, self._open = belief, sceptic or deepcopy(belief), []
        self._answered.clear()
        self._ask(time)

    def add(self, weight: float) -> None:
        """A way has opened."""
        self.belief.add(weight)
        self.sceptic.add(weight)

    def conclude(self, way: int, time: float) -> set[str]:
        """Learn from the way that is taken. Returns its last selectors, which the driver may still give."""
        answers = [(asked[way], scores) for asked, scores in self._answered if way < len(asked)]
        for meant, scores in answers:
            self._scorer.confirm(scores, meant)
        shown = [q.asked[way] for q in self._open if q.began < time and way < len(q.asked)]
        return {self._names[number] for number in [meant for meant, _ in answers[-1:]] + shown}

    def hear(self, time: float, predictions: Mapping[Kind, Prediction]) -> bool:
        """Returns whether the belief or the question has changed.

        Decoders lag, so the next question is already shown while the last is still being heard.
        """
        for question in self._open:
            question.heard.append(predictions)
        oldest = self._open[0]
        early = len(self._open) == 1 and oldest.clear_gaze()
        # Half a tick of slack, since ticks fall on whole samples.
        if answered := early or time + TICK / 2 >= oldest.ends + LAG:
            scores = self._scorer.score(self._open.pop(0), early=early)
            rest = self._names.index(REST) if REST in self._names else None
            waking = self._waking * (min(time, oldest.ends) - oldest.began)
            for belief in (self.belief, self.sceptic):
                belief.update(oldest.asked, oldest.dealt, scores, rest, waking)
            self._answered.append((oldest.asked, scores))
            self._scorer.learn(scores, 1 - self.belief.resting)
        if due := not self._open or time + TICK / 2 >= self._open[-1].ends:
            self._ask(time)
        return answered or due

    def _ask(self, time: float) -> None:
        active = sum(name != REST for name in self._names)
        dealt = active if self.parked and active >= _ENOUGH_SELECTORS else len(self._names)
        asked = self.belief.deal(dealt, self._random).tolist()
        self._open.append(Question(asked, dealt, time, time + self._interval))
