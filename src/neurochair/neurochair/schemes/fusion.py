"""Synchronises the decoders' predictions by tick, and gives each tick to a scheme."""

import secrets
from dataclasses import dataclass, replace

from neurochair.core.geometry import STOP, Pose
from neurochair.core.scan import Scan
from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.artefact_monitor import ArtefactMonitor
from neurochair.schemes.base import NO_GUIDANCE, Action, Guidance, Observation, Scheme, Screen

HALTED = Screen("halted", "The chair is stopped.")
#: The command with which fusion itself halts the chair.
ARTEFACT = "artefact"

_MOST_WAITING = 100  # ticks kept for a decoder that lags


@dataclass(frozen=True)
class Decision:
    seen: Observation
    action: Action
    #: Counts the times that the chair has been armed, each of which starts the scheme afresh; 0 if it is not.
    arming: int = 0
    #: The scheme's seed since that arming.
    seed: int = 0


class Fusion:
    """A tick is decided once every decoder has answered, so the order of their messages cannot matter."""

    revision = 2  # as a scheme's. Since 2, a lasting artefact halts the chair.

    def __init__(self, scheme: Scheme) -> None:
        self.kinds = tuple(scheme.needs())
        self._scheme = scheme
        scheme.prepare()
        self._armed = False
        self._armings = 0
        self._artefacts = ArtefactMonitor()
        self._waiting: dict[float, dict[Kind, Prediction]] = {}

    def push(
        self, prediction: Prediction, pose: Pose, scan: Scan | None = None, guidance: Guidance = NO_GUIDANCE
    ) -> Decision | None:
        """Pose, scan and guidance count only with the prediction that completes a tick."""
        tick = self._waiting.setdefault(prediction.time, {})
        tick[prediction.kind] = prediction
        if len(self._waiting) > _MOST_WAITING:
            del self._waiting[next(iter(self._waiting))]
        if any(kind not in tick for kind in self.kinds):
            return None
        self._waiting = {time: rest for time, rest in self._waiting.items() if time > prediction.time}

        seen = Observation(prediction.time, {kind: tick[kind] for kind in self.kinds}, pose, scan, guidance)
        artefact = self._artefacts.update(seen.predictions.values())
        if self._armed:
            return Decision(seen, self._decide(seen, artefact), self._armings, self._scheme.seed)
        return Decision(seen, _standing(self._scheme.idle(seen), HALTED))

    def arm(self, armed: bool, seed: int | None = None) -> None:
        """Follow the safety node. What was asked for before a stop is not carried out after it.

        Each arming draws a seed from the system's entropy, unless a simulation or a replay gives one.
        """
        if armed and not self._armed:
            self._scheme.seed = secrets.randbits(64) if seed is None else seed
        if not (armed and self._armed):
            self._scheme.reset()
        self._armings += armed and not self._armed
        self._armed = armed

    def _decide(self, seen: Observation, artefact: str) -> Action:
        """During an artefact the driver cannot brake. The move is dropped, so none resumes with clean EEG."""
        action = self._scheme.step(seen)
        # New words would break into the driver's answer, and a spoilt tick counts for nothing in it anyway.
        if not artefact or (action.screen.question and not self._artefacts.persists):
            return action
        prompt = f"Stopped, because the EEG shows {artefact}. Relax, or have the electrodes checked."
        screen = replace(action.screen, prompt=prompt)
        if action.velocity == STOP and action.goal is None:
            return replace(action, screen=screen)
        self._scheme.halt()
        return _standing(action, screen, ARTEFACT)


def _standing(action: Action, screen: Screen, *commands: str) -> Action:
    """Keeps what the scheme has found out, and drops all that would move the chair."""
    return Action(screen, commands=commands, pose=action.pose, new_place=action.new_place)
