"""The driver's brake: a CUSUM test (Page, 1954) for each signal, on its log-likelihood ratio against rest."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST
from neurochair.schemes.selection.answer import flash_ratios

Selector = tuple[Kind, str]


class _Cusum(NamedTuple):
    #: Nats, at which the chair slows to a creep, and at which it stops.
    slows: float
    stops: float
    #: Times those, for a signal other than the one that the screen names.
    unnamed: float
    #: The most that a tick or a flash counts. Rest has bursts as strong as an intent, but they are shorter.
    clip: float
    #: The share of the likeliest other intent's evidence that is taken off. Restlessness raises them all.
    rivalry: float


_CUSUM: Mapping[Kind, _Cusum] = {
    "mi": _Cusum(2.1, 2.7, 1.6, 0.3, 0.5),
    "ssvep": _Cusum(1.8, 2.65, 1.6, 1.5, 0.5),
    "p300": _Cusum(2.6, 3.5, 2.0, 2.5, 0.0),
}
_FIRMER, _FIRMEST = 1.25, 1.5  # times the threshold: for each false alarm, and at most

# Seconds from the start of a leg, for which the answer that chose it may still be decoded.
_LINGERS_SURELY, _LINGERS_AT_MOST = 1.4, 2.5
_LIKELY = 0.5  # the probability at which a decoder without log-likelihoods still hears it


class Brake:
    """Serves one leg. Any of `selectors` stops the chair, and `named` does so soonest.

    A signal that is still there from choosing the way counts only once it has lapsed, or has been held for
    too long to be an echo. All others count from the first tick. A decoder that gives no
    log-likelihoods brakes by its commands. Each of this driver's `false_alarms` raises the stopping one.
    """

    def __init__(
        self,
        selectors: Sequence[Selector],
        named: Selector,
        lingering: Collection[str],
        began: float,
        false_alarms: int = 0,
    ) -> None:
        self._firmness = min(_FIRMER**false_alarms, _FIRMEST)
        self.named = named
        #: Whether there is evidence enough to slow down. Unlike a false stop, that costs no new choice.
        self.slowing = False
        self._sums = dict.fromkeys(selectors, 0.0)
        self._lingering = set(lingering)
        self._began = began

    def update(self, time: float, predictions: Mapping[Kind, Prediction]) -> bool:
        """Takes a tick, and returns whether to stop."""
        self.slowing = False
        pressed = [self._hear(time - self._began, predictions[kind], name) for kind, name in self._sums]
        return any(pressed)

    def _hear(self, elapsed: float, prediction: Prediction, name: str) -> bool:
        selector, evidence = (prediction.kind, name), prediction.log_likelihoods
        if prediction.kind == "p300":  # A flash's score owes nothing to those before it.
            since = self._began + _LINGERS_SURELY * (name in self._lingering)
            return self._accumulate(selector, flash_ratios(prediction, name, since))
        present = evidence[name] > 0 if evidence else prediction.probabilities.get(name, 0) > _LIKELY
        if present and not elapsed:
            self._lingering.add(name)
        if name in self._lingering:
            if elapsed < _LINGERS_SURELY:
                return False
            if not present:
                self._sums[selector] = 0.0
            if not present or elapsed >= _LINGERS_AT_MOST:
                self._lingering.remove(name)
        if evidence and prediction.kind in _CUSUM:
            rival = max((value for other, value in evidence.items() if other != name), default=0.0)
            pressed = self._accumulate(selector, [evidence[name] - _CUSUM[prediction.kind].rivalry * rival])
        else:
            pressed = prediction.command == name and (
                selector == self.named or REST in prediction.probabilities
            )
        return pressed and name not in self._lingering

    def _accumulate(self, selector: Selector, ratios: Iterable[float]) -> bool:
        slows, stops, unnamed, clip, _ = _CUSUM[selector[0]]
        for ratio in ratios:
            self._sums[selector] = max(0.0, self._sums[selector] + max(-clip, min(clip, ratio)))
        total = self._sums[selector] / (1 if selector == self.named else unnamed)
        self.slowing |= total > slows and selector[1] not in self._lingering
        return total > stops * self._firmness
