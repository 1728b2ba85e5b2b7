"""`neurochair check-chair`."""

import tempfile
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from neurochair.base.chair_check import ChairCheck
from neurochair.base.driver import BaseDriver
from neurochair.base.emulator import EMULATOR, Emulator
from neurochair.base.joystick import Calibration
from neurochair.base.port import Port
from neurochair.pipeline.config import Config

FAILED = 1


def run(arguments: Namespace) -> int:
    calibration = Config.load(arguments.config).get("chair", Calibration)
    with ExitStack() as stack:
        path = arguments.port
        if path == EMULATOR:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="neurochair-"))
            path = str(stack.enter_context(Emulator(Path(folder, "port"))).path)
        driver = stack.enter_context(BaseDriver(Port(path), calibration))
        advice = ChairCheck(driver, calibration).run()
    print(
        advice or "Neutral and all four directions are right. Next, try the stop button and measure speeds."
    )
    return FAILED if advice else 0
