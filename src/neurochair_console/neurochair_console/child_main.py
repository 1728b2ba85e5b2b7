"""`python -m neurochair_console.child_main ARGS` is `neurochair ARGS`, but ends when its input closes.

Its input is a pipe from the console, so it cannot outlive even a console that was killed.
"""

import os
import runpy
import signal
import sys
import threading


def _end_with_input() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_end_with_input, daemon=True).start()
    runpy.run_module("neurochair", run_name="__main__")
