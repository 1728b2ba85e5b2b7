"""Scores a simulated run on the true pose, tells its progress, and ends it."""

import sys
from pathlib import Path
from time import monotonic

from neurochair_msgs.msg import Command, SafetyStatus

from neurochair.core.errors import UserError
from neurochair.core.files import require_writable, typed_path, write_whole
from neurochair.core.geometry import Pose, Velocity
from neurochair.core.settings import setting
from neurochair.navigation.places import read_places
from neurochair.schemes import scheme_class
from neurochair.sim.bag_notes import describe_outcome, describe_world, sdf_of
from neurochair.sim.pacing import PaceWatch
from neurochair.sim.referee import Referee
from neurochair.sim.task import Task, world_for
from neurochair.sim.world import GOAL, World
from neurochair_nodes.ground_truth import GroundTruthNode, Run
from neurochair_nodes.parameters import declare
from neurochair_nodes.run_metadata import MetadataPublisher
from neurochair_nodes.runtime import Finished, spin

# How long an unattended run may stay in a state, in simulated seconds. Start-up includes calibration.
_PATIENCE = {SafetyStatus.DISARMED: 90.0, SafetyStatus.FAULT: 3.0}
_SAFETY_SILENCE = 3.0
_WITHOUT_A_WORLD = 300.0  # real seconds, after which a simulator that stands still has hung
_RETELL = 2.0


class Parameters(Run):
    scheme: str = setting("", "The control scheme, where it has a task of its own in this world")
    result: str = setting("", "A file for the outcome, as JSON")
    pilot: bool = setting(True, "Whether the pilot drives. Any other EEG cannot wait for a slow simulation")
    end_on_fault: bool = setting(
        False, "End the run when safety stops the chair, since nobody will arm it again"
    )


class RefereeNode(GroundTruthNode):
    def __init__(self) -> None:
        super().__init__("referee")
        self._settings = declare(self, Parameters)
        if self._settings.result:
            require_writable(Path(self._settings.result))
        world = world_for(self._settings.load_world(), self._settings.scheme)
        _require_goal_on_offer(self._settings, world)
        task, seed = Task.load(world, self._settings.scheme), self._settings.seed
        self.watch(Referee(world, task, seed))
        self._notebook = MetadataPublisher(self)
        self._notebook.write("world", describe_world(world, task, seed), sdf_of(world))
        self._time, self._stepped, self._pace = 0.0, monotonic(), PaceWatch()
        self._state, self._since = self.status.state, 0.0
        self._last_status, self._last_heard = self.status, (0.0, self._stepped)
        self._told = "", 0.0
        _tell(f"The route is '{self.referee.route_name}'.")
        self.every(0.1, self._judge)

    def on_pose(self, time: float, pose: Pose, velocity: Velocity) -> None:
        if time != self._time:
            self._since = self._since if self._time else time
            self._time, self._stepped = time, monotonic()
        armed = self.status.state == SafetyStatus.ARMED
        if not armed:
            self._pace.pause()
        elif not self._settings.pilot and (warning := self._pace.check(time, monotonic())):
            self.get_logger().warning(warning)

    def on_command(self, message: Command) -> None:
        super().on_command(message)
        # Some schemes repeat a command five times a second.
        name, told = self._told
        if message.name != name or self.referee.time - told > _RETELL:
            _tell(f"{self.referee.time:6.1f} s  {message.name}")
        self._told = message.name, self.referee.time

    def _judge(self) -> None:
        if self._settings.end_on_fault and not self.referee.ending and (trouble := self._lasting_trouble()):
            self.referee.ending = f"was stopped: {trouble}"
        if not self.referee.ending:
            return
        _tell(f"{self.referee.time:6.1f} s  the chair {self.referee.ending}")
        outcome = self.referee.outcome()
        self._notebook.write("outcome", describe_outcome(outcome))
        if self._settings.result:
            with write_whole(Path(self._settings.result)) as partial:
                partial.write_text(outcome.to_json())
        self._notebook.deliver()
        raise Finished

    def _lasting_trouble(self) -> str:
        now = monotonic()
        if self.status is not self._last_status:
            self._last_status, self._last_heard = self.status, (self._time, now)
        if self.status.state != self._state:
            self._state, self._since = self.status.state, self._time
        if now - self._stepped > _WITHOUT_A_WORLD:
            return "Simulated time stands still."
        if self._state == SafetyStatus.ARMED:
            silence = min(self._time - self._last_heard[0], now - self._last_heard[1])
            return "The safety node fell silent." if silence > _SAFETY_SILENCE else ""
        # After a fault the simulator may be what has died.
        waited = max(self._time - self._since, (now - self._stepped) * (self._state != SafetyStatus.DISARMED))
        return str(self.status.reason) if waited > _PATIENCE.get(self._state, 0.0) else ""


def _require_goal_on_offer(p: Parameters, world: World) -> None:
    """Fusion is never told the goal, and so can offer it only as one of the places in their file."""
    if p.goal and p.scheme and scheme_class(p.scheme).maps:
        named = read_places(typed_path(p.places)).goals.get(GOAL) if p.places else None
        if not named or named.point != world.goals[GOAL].point:
            raise UserError(
                f"The {p.scheme} scheme goes only to named places. Leave out goal:=, and write that point "
                "in the places file."
            )


def _tell(progress: str) -> None:
    print(progress, file=sys.stderr, flush=True)


def main() -> None:
    spin(RefereeNode)
