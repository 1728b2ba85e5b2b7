"""How the simulated pilot drives each scheme. A strategy is registered under its scheme's name."""

from neurochair.core.errors import UserError
from neurochair.core.plugins import Registry
from neurochair.schemes import SCHEMES
from neurochair.schemes.base import Scheme
from neurochair.sim.pilot.strategies.base import Strategy

_BUILT_IN = {name: f"{__name__}.{name}:{name.title()}Strategy" for name in SCHEMES}
_REGISTRY = Registry[Strategy]("strategy", "neurochair.strategies", f"{__name__}.base:Strategy", _BUILT_IN)


def strategy_for(name: str, scheme: Scheme) -> Strategy:
    if name not in _REGISTRY.names():
        raise UserError(
            f"The simulated pilot has no strategy for the {name} scheme. Add an entry point '{name}' to "
            f"the group {_REGISTRY.group} of the scheme's package."
        )
    strategy = _REGISTRY.load(name)(scheme.settings)
    strategy.needs = scheme.needs()
    return strategy
