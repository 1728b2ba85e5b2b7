"""How the pilot drives each scheme: `drivers/<scheme>.py` holds a class named `Driver`."""

from pkgutil import resolve_name

from neurochair.core.errors import UserError
from neurochair.schemes.base import Scheme
from neurochair.sim.pilot.strategies.base import Strategy


def strategy_for(name: str, scheme: Scheme) -> Strategy:
    try:
        driver: type[Strategy] = resolve_name(f"{__name__}.{name}:{name.title()}Strategy")
    except ModuleNotFoundError:
        raise UserError(f"The pilot cannot drive the {name} scheme: it has no drivers/{name}.py.") from None
    strategy = driver(scheme.settings)
    strategy.needs = scheme.needs()
    return strategy
