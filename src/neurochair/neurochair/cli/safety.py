"""`neurochair safety`."""

import sys
from argparse import Namespace

from neurochair import launching
from neurochair.core.errors import UserError, printable

REFUSED = 1


def run(arguments: Namespace) -> int:
    if obstacle := launching.why_no_ros():
        raise UserError(f"Reaching the safety node needs ROS 2: {obstacle.rstrip('.')}.")
    from neurochair_nodes import safety_client

    if arguments.action == "status":
        print(printable(": ".join(filter(None, safety_client.status(arguments.namespace)))))
        return 0
    if arguments.action == "scanners":
        for frame, words in safety_client.scanners(arguments.namespace).items():
            print(printable(f"{frame}: {words}"))
        return 0
    service = "emergency_stop" if arguments.action == "stop" else arguments.action
    agreed, words = safety_client.call(service, arguments.namespace)
    if not agreed:
        print(f"refused: {printable(words)}", file=sys.stderr)
        return REFUSED
    state, _, caution = words.partition(". ")
    print(printable(state), flush=True)  # alone on stdout, where scripts read it
    if caution:
        print(f"warning: {printable(caution)}", file=sys.stderr)
    return 0
