"""`neurochair calibrate`."""

from argparse import Namespace

from neurochair import launching
from neurochair.core.errors import UserError
from neurochair.core.resources import share


def run(arguments: Namespace) -> int:
    if obstacle := launching.why_no_ros():
        raise UserError(f"The console needs ROS 2: {obstacle.rstrip('.')}.")
    values = {
        "console": str(arguments.console),
        "console_host": arguments.host,
        "calibrations": str(arguments.folder.expanduser().absolute()),
        "scheme": arguments.scheme,
        "config": arguments.config,
    }
    return launching.run(share("launch", "console.launch.yaml"), values)
