"""Runs Gazebo on a world, in lockstep with the graph, and ends when it does."""

import signal
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from rosgraph_msgs.msg import Clock

from neurochair.core.errors import UserError
from neurochair.core.settings import setting
from neurochair.launching.supervisor import ask_to_end, describe_exit
from neurochair.pipeline.config import Config
from neurochair.sim import gazebo, gazebo_world
from neurochair_nodes import convert
from neurochair_nodes.lockstep import pacer_for
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import ANY_NEWEST, ChairNode, Finished, spin
from neurochair_nodes.world_parameters import WorldParameters

_PERIOD = 0.02
_STRIDE = 0.25  # simulated seconds
_GRACE = 3.0  # seconds; `ros2 launch` loses patience with us after 5
_ANSWER = 3.0  # seconds after which a request counts as lost
_LONGEST_SILENCE = 120.0  # seconds; a large world takes long to load on a busy computer


class Parameters(WorldParameters):
    headless: bool = setting(False, "Run Gazebo without its window")
    speed: float = setting(1.0, "How fast the world runs, at most", "times real time", 0.1, 10)
    config: str = setting("", "A YAML file of settings, which may have no `simulator` section")


class GazeboNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("gazebo")
        p = declare(self, Parameters)
        world = p.load_world()
        gazebo_world.check(world, Config.load(p.config))
        gazebo.version()
        if not p.headless:
            gazebo.require_display()
        try:
            from ros_gz_interfaces.srv import ControlWorld
        except ModuleNotFoundError as error:
            raise UserError(f"The ROS 2 package {error.name} was not found. {gazebo.INSTALL}") from None

        self._folder = TemporaryDirectory(prefix="neurochair-")
        copy = Path(self._folder.name, "world.sdf")
        self._step = gazebo_world.write(world, copy, p.speed)
        self._pacer, self._stepper = pacer_for(self), gazebo.Stepper(self._step, _STRIDE)
        self._time: float | None = None
        self._answer: Any = None
        self._asked = self._heard = time.monotonic()

        self._control = self.create_client(ControlWorld, "gazebo/control")
        self.poll(self.create_subscription(Clock, "/clock", self._on_clock, ANY_NEWEST))
        self.every(_PERIOD / max(p.speed, 1), self._pace)
        self.every(0.2, self._watch)
        self._processes = [
            gazebo.start(command, gazebo.environment(world.path))
            for command in gazebo.commands(copy, headless=p.headless)
        ]

    def last_words(self) -> None:
        ask_to_end(dict.fromkeys(self._processes, signal.SIGINT), _GRACE)
        for process in self._processes:
            process.kill()
        self._folder.cleanup()

    def _on_clock(self, message: Clock) -> None:
        self._time, self._heard = convert.from_stamp(message.clock), time.monotonic()

    def _pace(self) -> None:
        self.catch_up()
        now = time.monotonic()
        if self._time is None or not self._answered(now) or not self._control.service_is_ready():
            return
        # The world stops at the last whole step before a limit, and is then waiting for it.
        limit = self._pacer.limit(self._time + 0.99 * self._step, now)
        if (target := self._stepper.target(self._time, limit)) is not None:
            request = self._control.srv_type.Request()
            request.world_control.pause = not target
            request.world_control.run_to_sim_time = convert.to_stamp(max(target - self._step / 2, 0))
            self._answer, self._asked = self._control.call_async(request), now

    def _answered(self, now: float) -> bool:
        """One request at a time, since two could change places."""
        if self._answer is None:
            return True
        if not self._answer.done() and now - self._asked < _ANSWER:
            return False
        if not (self._answer.done() and self._answer.result().success):
            self._control.remove_pending_request(self._answer)
            self._stepper.lost()
        self._answer = None
        return True

    def _watch(self) -> None:
        for process, part in zip(self._processes, ("server", "window"), strict=False):
            if status := process.poll():
                raise UserError(f"Gazebo's {part} {describe_exit(status)}. Its messages, if any, say why.")
            if status == 0:
                raise Finished
        self.catch_up()
        if time.monotonic() - self._heard > _LONGEST_SILENCE:
            raise UserError(
                f"No clock has come from Gazebo for {_LONGEST_SILENCE:g} s: it or its bridge has hung. "
                "They find each other by multicast on GZ_IP, which a firewall must allow."
            )


def main() -> None:
    spin(GazeboNode)
