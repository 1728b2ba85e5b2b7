"""`neurochair calibrate`."""

from argparse import Namespace

from neurochair import launching
from neurochair.core.resources import share


def run(arguments: Namespace) -> int:
    launching.require_ros("The console")
    values = {
        "console": str(arguments.console),
        "console_host": arguments.host,
        "calibrations": str(arguments.folder.expanduser().absolute()),
        "scheme": arguments.scheme,
        "config": arguments.config,
    }
    return launching.run(share("launch", "console.launch.yaml"), values)
