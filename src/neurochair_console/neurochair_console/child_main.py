"""`python -m neurochair_console.child_main ARGS` is `neurochair ARGS`, but ends when its input closes.

Its input is a pipe from the console, so it cannot outlive even a console that was killed.
"""

import os
import signal
import sys
import threading

from neurochair.cli import main


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_end_with_input, daemon=True).start()
    sys.exit(main())
