"""The Python API. See docs/api.md."""

from collections.abc import Sequence

from neurochair.sim.closed_loop import run_many
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Options, Scenario


def drive(scheme: str, world: str, models: Sequence[str] = (), runs: int = 1) -> list[Outcome]:
    """Drive in the built-in simulator, once for each seed."""
    return list(run_many(Scenario(Options(scheme, world, models)), range(runs)))
