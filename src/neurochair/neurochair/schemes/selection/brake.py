"""The driver's brake: a CUSUM test (Page, 1954) for each signal, on its log-likelihood ratio against rest."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import REST

Selector = tuple[Kind, str]


class _Cusum(NamedTuple):
    threshold: float  # nats
    #: The most that a tick counts. Rest has bursts as strong as an intent, but they are shorter.
    clip: float
    #: The share of the likeliest other intent's evidence that is taken off. Restlessness raises them all.
    rivalry: float


_CUSUM: Mapping[Kind, _Cusum] = {"mi": _Cusum(2.7, 0.3, 0.5), "ssvep": _Cusum(2.0, 1.0, 0.0)}
_UNNAMED = 1.6  # times the threshold, for a signal other than the one that the screen names
_FIRMER, _FIRMEST = 1.25, 1.5  # times the threshold: for each false alarm, and at most
_LIKELY = 0.5  # the probability at which the named stimulus of a P300 model brakes

# Seconds from the start of a leg, for which the answer that chose it may still be decoded.
_LINGERS_SURELY, _LINGERS_AT_MOST = 1.4, 2.5


class Brake:
    """Serves one leg. Any of `selectors` stops the chair, and `named` does so soonest.

    A signal that is still there from choosing the way counts only once it has lapsed, or has been held for
    too long to be an echo. All others count from the first tick. A decoder that gives no
    log-likelihoods brakes by its commands. Each of this driver's `false_alarms` raises the thresholds.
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
        self._sums = dict.fromkeys(selectors, 0.0)
        self._lingering = set(lingering)
        self._began = began

    def update(self, time: float, predictions: Mapping[Kind, Prediction]) -> bool:
        """Takes a tick, and returns whether to stop."""
        pressed = [self._hear(time - self._began, predictions[kind], name) for kind, name in self._sums]
        return any(pressed)

    def _hear(self, elapsed: float, prediction: Prediction, name: str) -> bool:
        selector, evidence = (prediction.kind, name), prediction.log_likelihoods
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
            pressed = self._accumulate(selector, evidence)
        elif selector == self.named:
            pressed = prediction.command == name or (prediction.kind == "p300" and present)
        else:
            pressed = prediction.command == name and REST in prediction.probabilities
        return pressed and name not in self._lingering

    def _accumulate(self, selector: Selector, evidence: Mapping[str, float]) -> bool:
        kind, name = selector
        threshold, clip, rivalry = _CUSUM[kind]
        rival = max((value for other, value in evidence.items() if other != name), default=0.0)
        step = max(-clip, min(clip, evidence[name] - rivalry * rival))
        self._sums[selector] = max(0.0, self._sums[selector] + step)
        return self._sums[selector] > threshold * self._firmness * (1 if selector == self.named else _UNNAMED)
