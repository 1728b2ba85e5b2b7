"""Speed, each figure beside its baseline in the same run. `neurochair_nodes.bench` has the graph's part."""

from typing import NamedTuple


class Figure(NamedTuple):
    """A measurement that should be at most `limit` times its baseline."""

    name: str
    unit: str
    value: float
    baseline_name: str
    baseline: float
    limit: float

    @property
    def ratio(self) -> float:
        return self.value / self.baseline
