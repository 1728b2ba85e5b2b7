"""What a driver can choose, and its grouping so that a screen is never crowded."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

#: The tiles in the screen's row. With staying, that makes six options.
SLOTS = 5


class Option(NamedTuple):
    """`weight` is its prior, up to a factor. One with `members` is a group, and weighs as they do."""

    name: str
    label: str
    bearing: float = 0.0
    distance: float = 0.0
    weight: float = 1.0
    members: tuple["Option", ...] = ()

    @property
    def total_weight(self) -> float:
        return sum(leaf.weight for leaf in self.leaves())

    def leaves(self) -> Iterator["Option"]:
        if not self.members:
            yield self
        for member in self.members:
            yield from member.leaves()


GroupLabel = Callable[[Sequence[Option]], str]


def list_labels(members: Sequence[Option]) -> str:
    """A group's label, for options that have short names."""
    *others, last = (member.label for member in members)
    return f"{', '.join(others)} or {last}" if len(others) < 3 else f"From {others[0]} to {last}"


def grouped(options: Sequence[Option], room: int, label: GroupLabel) -> list[Option]:
    """At most `room` tiles, in the same order. The unlikeliest neighbours are put together first."""
    runs = [[option] for option in options]
    weights = [option.total_weight for option in options]
    while len(runs) > room:
        # Among equals the last, so that those that a user has listed first keep tiles of their own.
        at = min(reversed(range(len(runs) - 1)), key=lambda at: weights[at] + weights[at + 1])
        runs[at : at + 2], weights[at : at + 2] = [runs[at] + runs[at + 1]], [weights[at] + weights[at + 1]]
    return [run[0] if len(run) == 1 else group_of(run, label(run)) for run in runs]


def group_of(members: Sequence[Option], label: str) -> Option:
    likeliest = max(members, key=lambda member: member.total_weight)
    return Option(f"group:{members[0].name}", label, likeliest.bearing, members=tuple(members))
