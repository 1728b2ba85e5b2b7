"""`neurochair safety`. The ROS client is a program of the nodes' package, which the core never imports."""

import subprocess
import sys
from argparse import Namespace

from neurochair import launching
from neurochair.core.errors import UserError


def run(arguments: Namespace) -> int:
    launching.require_ros("Reaching the safety node")
    command = [sys.executable, "-P", "-m", "neurochair_nodes.safety_client"]
    client = subprocess.run(
        [*command, arguments.action, arguments.namespace], capture_output=True, errors="replace", check=False
    )
    print(client.stdout, end="", flush=True)
    print(client.stderr, end="", file=sys.stderr)
    if client.returncode < 0:
        raise UserError(
            f"Signal {-client.returncode} ended the call. To stop the chair, press its stop button."
        )
    return client.returncode
