"""A simulated run's world, task, models and EEG source, loaded and checked before it starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from neurochair.core.errors import UserError
from neurochair.decoders.model import Model
from neurochair.eeg.signal import Recording
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import SYNTHETIC, ModelSet
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.building import building_of
from neurochair.sim.pilot.eeg_source import EegSource
from neurochair.sim.pilot.pace import Pace
from neurochair.sim.pilot.pilot import Pilot
from neurochair.sim.pilot.strategies import strategy_for
from neurochair.sim.referee import Referee
from neurochair.sim.simulator import Simulator
from neurochair.sim.task import Task, world_for
from neurochair.sim.world import Coordinates, World, load_world

_RUN_SEEDS = 2**32  # calibration keeps to the seeds below


@dataclass(frozen=True)
class Options:
    """The user's choices, as `drive`, `demo` and the launch files take them."""

    scheme: str
    world: str
    models: Sequence[str | Model] = ()
    pilot_eeg: Sequence[str | Recording] = ()
    labels: Sequence[str] = ()
    scramble: bool = False
    config: str | Mapping[str, Any] = ""
    guard: bool = False
    places: str = ""
    start: Coordinates = ""
    goal: Coordinates = ""
    pilot: Pace = "ideal"
    map: str = ""
    keepout: str = ""


class Scenario:
    def __init__(self, options: Options, world: World | None = None) -> None:
        """`world` is that of the options, if it is loaded already."""
        self.options = options
        self.config = Config.load(options.config, preset=f"{options.scheme}_{options.world}")
        world = world or load_world(options.world, options.places, options.start, options.goal)
        self.world = world_for(world, options.scheme)
        self.task = Task.load(self.world, options.scheme)
        self.lineup = ModelSet(options.scheme, [*options.models, SYNTHETIC], self.config)
        if self.lineup.scheme.maps:
            self.lineup.scheme.building = building_of(world, options.map, options.keepout)
        elif options.map or options.keepout:
            raise UserError(
                f"The {options.scheme} scheme uses no map and keeps out of no zone. "
                "Leave out --map and --keepout, or use --scheme destinations."
            )
        if idle := [kind for kind in self.lineup.kinds if kind not in {*self.lineup.needs, "clench"}]:
            needs = " and ".join(self.lineup.needs)
            raise UserError(
                f"The {options.scheme} scheme has no use for a model of kind {idle[0]}. Give {needs}."
            )
        strategy_for(options.scheme, self.lineup.scheme)  # if there is none, say so before any calibration
        self.cast = EegSource(self.lineup, options.pilot_eeg, options.labels, options.pilot == "ideal")

    def pilot(self, seed: int) -> Pilot:
        strategy = strategy_for(self.options.scheme, self.lineup.scheme)
        brain, options = self.cast.brain(_RUN_SEEDS + seed), self.options
        return Pilot(brain, strategy, seed, scramble=options.scramble, pace=options.pilot)

    def simulator(self, seed: int) -> Simulator:
        return Simulator(self.world, disturbances=self.config.get("simulator", Disturbances), seed=seed)

    def referee(self, seed: int) -> Referee:
        return Referee(self.world, self.task, seed)
