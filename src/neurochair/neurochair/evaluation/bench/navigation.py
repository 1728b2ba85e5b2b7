"""What a tick of `shared` costs, with its searches, and what localisation costs, in the random flats."""

from collections.abc import Iterator
from itertools import count
from time import thread_time

import numpy as np
from scipy.ndimage import distance_transform_edt

from neurochair.core.geometry import Velocity
from neurochair.core.resources import share
from neurochair.decoders.base import TICK
from neurochair.evaluation.bench import Figure
from neurochair.navigation.localisation import Localiser
from neurochair.schemes.base import Action, Observation, Scheme
from neurochair.sim.building import building_of
from neurochair.sim.closed_loop import run_once
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import load_world

_DRIVEN = 10  # simulated seconds for each that is asked for
_CELLS = 512  # each way: the local costmap at its largest


def measure(seconds: float) -> Iterator[Figure]:
    costs: list[float] = []
    for seed in count():
        scenario = Scenario(Options("shared", f"flat:{seed}", config=str(share("config", "noisy.yaml"))))
        _time_steps(scenario.lineup.scheme, costs)
        run_once(scenario, seed)
        if len(costs) * TICK >= _DRIVEN * seconds:
            break
    slow, slowest = np.percentile(costs, [99, 100]).tolist()
    yield Figure("navigator: a tick, 99th percentile", "ms", slow, "a distance transform", _baseline(), 1.5)
    yield Figure("navigator: the slowest tick", "ms", slowest, "the tick", 1e3 * TICK, 0.25)
    yield from _localisation(seconds)


def _localisation(seconds: float) -> Iterator[Figure]:
    """The chair is sought without a guess, and then turns on the spot."""
    world = load_world("flat:0")
    chair, localiser = Simulator(world), Localiser(building_of(world).grid)

    def tick() -> float:
        chair.step(TICK)
        scan, began = chair.scan(), thread_time()
        localiser.update(scan, chair.odometry, chair.time)
        return 1e3 * (thread_time() - began)

    searching, tracking = [], []
    while localiser.searching:
        searching.append(tick())
    for _ in range(1 + round(seconds / TICK)):
        chair.command(Velocity(0, 0.5))
        tracking.append(tick())
    yield Figure(
        "localiser: a tick under way", "ms", float(np.median(tracking)), "the tick", 1e3 * TICK, 0.02
    )
    yield Figure("localiser: a search's slowest tick", "ms", max(searching), "the tick", 1e3 * TICK, 0.25)


def _time_steps(scheme: Scheme, costs: list[float]) -> None:
    step = scheme.step

    def timed(seen: Observation) -> Action:
        began, action = thread_time(), step(seen)
        costs.append(1e3 * (thread_time() - began))
        return action

    scheme.step = timed  # type: ignore[method-assign]


def _baseline() -> float:
    """Milliseconds in which SciPy inflates a costmap, which any grid planner must do."""
    free, costs = np.random.default_rng(0).random((_CELLS, _CELLS)) > 0.005, []
    for _ in range(5):
        began = thread_time()
        distance_transform_edt(free)
        costs.append(1e3 * (thread_time() - began))
    return min(costs)
