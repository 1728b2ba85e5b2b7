"""The simulated driver. It publishes no topic: its EEG leaves through an LSL outlet, like an amplifier's."""

from dataclasses import replace
from typing import Literal

from neurochair_msgs.msg import Screen

from neurochair.core.geometry import Pose, Velocity
from neurochair.core.settings import setting
from neurochair.eeg.live.lsl import Outlet
from neurochair.schemes.fusion import HALTED
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.pilot.strategies.shared import SPARES
from neurochair.sim.routes import routes_in
from neurochair.sim.scenario import Options, Scenario
from neurochair_nodes import convert
from neurochair_nodes.ground_truth import GroundTruthNode, Run
from neurochair_nodes.parameters import ModelParameters, Words, declare
from neurochair_nodes.runtime import LATCHED, spin


class Parameters(ModelParameters, Run):
    stream: str = setting("neurochair-pilot", "The name of the LSL stream to offer")
    pilot_eeg: Words = setting((), "Recordings to play; none for synthetic EEG")
    labels: Words = setting((), "Rules that rename their markers, such as T1=left")
    scramble: bool = setting(False, "The control: play EEG of a random class, whatever the intent")
    pace: Literal["ideal", "human"] = setting("ideal", "ideal is quick and never slips; human is as a person")
    map: str = setting("", "The map that the scheme drives by, if it is not the world's own")
    keepout: str = setting("", "Its keep-out mask")


class PilotNode(GroundTruthNode):
    def __init__(self) -> None:
        super().__init__("pilot")
        p = declare(self, Parameters)
        options = Options(p.scheme, p.world, p.models, p.pilot_eeg, p.labels, p.scramble, p.config)
        options = replace(options, places=p.places, start=p.start, goal=p.goal)
        scenario = Scenario(replace(options, pilot=p.pace, map=p.map, keepout=p.keepout))
        self._world, self._pilot = scenario.world, scenario.pilot(p.seed)
        for spare in (0.0, SPARES[0]):  # Built at the first choice, the routes would hold up the EEG.
            routes_in(self._world, spare)
        self._outlet = Outlet(p.stream, self._pilot.brain.channels, self._pilot.brain.rate)
        self._screen = HALTED
        self._began: float | None = None
        self.get_logger().info(f"Offering {scenario.cast.origin} EEG as the LSL stream '{p.stream}'.")
        self.create_subscription(Screen, "screen", self._on_screen, LATCHED)
        self.watch(scenario.referee(p.seed))

    def _on_screen(self, message: Screen) -> None:
        self._screen = convert.from_screen(message)

    def on_pose(self, time: float, pose: Pose, velocity: Velocity) -> None:
        if self._began is None:
            self._began = time
            self._outlet.count_from_now()  # The world may have taken seconds to start.
        view = View(time - self._began, pose, velocity, self._screen, self._world, self.referee.ahead)
        self._outlet.push(*self._pilot.step(view))


def main() -> None:
    spin(PilotNode)
