"""The base's safety interlock: it moves only while safety says armed, and only on safety's own commands."""

import math
from collections.abc import Callable, Collection
from typing import NamedTuple

#: Seconds. Safety reports twice a second. Its death is noticed sooner, by the silence on `cmd_vel`.
STATUS_TIMEOUT = 1.25

_LONGEST_GAP = 10  # commands that may be lost in a row, which takes about as long as the command timeout


class Publishers(NamedTuple):
    """The names of the nodes that publish `cmd_vel`."""

    safety: Collection[str]
    others: Collection[str]


class Interlock:
    """Unless `required`, it lets everything pass until a safety node has been heard.

    Being disarmed is no trouble, since safety arms only a base that is ready.
    """

    def __init__(self, publishers: Callable[[], Publishers], *, required: bool) -> None:
        self._publishers, self._engaged = publishers, required
        self._armed, self._heard_at = False, -math.inf
        self._sequence: int | None = None
        self._intrusion = self._bypass = ""

    def hear_status(self, *, armed: bool, now: float) -> None:
        self._engaged, self._armed, self._heard_at = True, armed, now
        if not armed:
            self._intrusion = ""
        safety, others = self._publishers()
        self._bypass = "" if safety else _foreign(others) or "The safety node does not publish cmd_vel."

    def hear_command(self, sequence: int | None) -> None:
        """Jazzy's rclpy does not say who sent a message. But each publisher numbers its own, so a break in
        the `sequence` shows a second one. Where the middleware gives no numbers, its presence is enough.
        """
        before, self._sequence = self._sequence, sequence
        if not self._engaged or self._intrusion:
            return
        if sequence is None:
            self._intrusion = _foreign(self._publishers().others)
        elif before is not None and not 0 < sequence - before <= _LONGEST_GAP:
            second = "A second publisher, such as another safety node, has sent cmd_vel. End it."
            self._intrusion = _foreign(self._publishers().others) or (second if sequence <= before else "")

    def trouble(self, now: float) -> str:
        """Why the base is not ready. An intrusion lasts until safety has left the armed state."""
        if self._engaged and now - self._heard_at > STATUS_TIMEOUT:
            return "No status from the safety node."
        return self._intrusion or self._bypass

    def permits(self, now: float) -> bool:
        return not self._engaged or (self._armed and not self.trouble(now))


def _foreign(nodes: Collection[str]) -> str:
    if not nodes:
        return ""
    names = ", ".join(sorted(nodes))
    return f"cmd_vel is published by {names}, past the safety node. End that, or remap its cmd_vel."
