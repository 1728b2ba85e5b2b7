"""Prints an error once, though several nodes of a launch read the same file and find it."""

import os
import sys
from contextlib import ExitStack, suppress

LEDGER = "NEUROCHAIR_COMPLAINTS"  # The variable that names a file of what has been said so far.


def complain(message: str) -> None:
    import fcntl  # Windows has none, and runs no nodes.

    line, said = f"error: {message}\n", ""
    with ExitStack() as stack:
        with suppress(KeyError, OSError):
            ledger = stack.enter_context(open(os.environ[LEDGER], "a+", encoding="utf-8"))  # noqa: PTH123
            # Held while printing: a node that left in silence meanwhile would end the launch.
            fcntl.flock(ledger, fcntl.LOCK_EX)
            ledger.seek(0)
            said = ledger.read()
            stack.callback(ledger.write, line)
        if line not in said:
            print(line, end="", file=sys.stderr, flush=True)
