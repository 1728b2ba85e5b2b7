"""The chair's chip in ucsim, with its pins on a topic."""

import threading
import time
from pathlib import Path

from neurochair_msgs import msg
from std_srvs.srv import SetBool, Trigger

from neurochair.base.chip import Pins
from neurochair.base.emulator import Emulator, default_path
from neurochair.core.settings import Settings, setting
from neurochair_nodes import convert
from neurochair_nodes.parameters import declare
from neurochair_nodes.runtime import EVERY, ChairNode, spin

_PERIOD = 0.1


class Parameters(Settings):
    path: str = setting("", "Where to offer the serial port; empty for where port:=emulator looks")


class EmulatorNode(ChairNode):
    def __init__(self) -> None:
        super().__init__("emulator")
        path = declare(self, Parameters).path
        self._pins = self.create_publisher(msg.Pins, "chair/pins", EVERY)
        self._publishing = threading.RLock()
        with self._publishing:  # its thread must not publish before this is assigned
            self._emulator = Emulator(Path(path) if path else self.own(default_path()), self._publish)
        self.create_service(Trigger, "emulator/reset", self._reset)
        self.create_service(SetBool, "emulator/stop_button", self._press)
        self.every(_PERIOD, self._repeat)
        self.get_logger().info(f"The firmware is running, on {self._emulator.path}.")

    def last_words(self) -> None:
        self._emulator.close()

    def _reset(self, _request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._emulator.reset()
        response.success = True
        return response

    def _press(self, request: SetBool.Request, response: SetBool.Response) -> SetBool.Response:
        self._emulator.press_stop_button(request.data)
        response.success = True
        return response

    def _repeat(self) -> None:
        if self._emulator.failure:
            raise self._emulator.failure
        with self._publishing:
            self._publish(self._emulator.pins)

    def _publish(self, pins: Pins) -> None:
        """The emulator's thread calls this too, and old pins must not overtake new ones."""
        with self._publishing:
            self._pins.publish(
                msg.Pins(
                    header=convert.header(time.time()),
                    ports=list(pins),
                    driving=pins.driving,
                    speed=pins.speed,
                    turn=pins.turn,
                    lights=pins.lights,
                    horn=pins.horn,
                    heartbeat=self._emulator.heartbeat,
                )
            )


def main() -> None:
    spin(EmulatorNode)
