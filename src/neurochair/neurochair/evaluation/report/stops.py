"""Each time that the chair was held, slowed or touched, and why."""

from itertools import pairwise
from typing import NamedTuple

from neurochair.core.errors import printable
from neurochair.evaluation.report.run import Run

GUARD, CONTACT = "guard", "contact"

_BRIEF = 1.0  # seconds. The guard's holds, and touches, are one if they are closer together than this.


class Stop(NamedTuple):
    """Times count from the first sample. `kind` is safety's state, `guard` or `contact`."""

    start: float
    end: float
    kind: str
    reason: str


def stops_of(run: Run) -> list[Stop]:
    """The wait before the first arming is no stop, unless the chair never was armed."""
    armed = next((index for index, (_, status) in enumerate(run.safety) if status.state == "armed"), None)
    changes = [
        (sent, GUARD if status.state == "armed" else status.state.replace("_", " "), status.reason)
        for sent, status in run.safety[armed:]
    ]
    # Every run ends with the safety node's leaving. That is its end, and no stop in it.
    ended = bool(changes) and changes[-1][2] == "The safety node has ended."
    end = changes.pop()[0] if ended else run.bag.end
    touches = [
        (sent, CONTACT, f"Touching {printable(', '.join(names))}." if names else "")
        for sent, names in run.touches
    ]
    return sorted([*_spans(run, changes, end), *_spans(run, touches, end)])


def _spans(run: Run, changes: list[tuple[float, str, str]], last: float) -> list[Stop]:
    stops: list[Stop] = []
    times = run.when([*(sent for sent, _, _ in changes), last]).tolist()
    for (_, kind, reason), (start, end) in zip(changes, pairwise(times), strict=True):
        is_state = kind not in {GUARD, CONTACT}
        if not (reason or is_state):
            continue
        before = stops[-1] if stops and stops[-1].kind == kind else None
        # Just after a fault, safety may name a cause further upstream. That later reason is kept.
        renamed = before and is_state and before.end == start < before.start + _BRIEF
        repeated = before and not is_state and before.reason == reason and start - before.end < _BRIEF
        stops.append(Stop(stops.pop().start if renamed or repeated else start, max(start, end), kind, reason))
    return stops
