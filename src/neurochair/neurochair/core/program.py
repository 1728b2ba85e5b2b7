"""How our command-line programs log, report a user's mistake and end."""

import logging
import os
import signal
import sys
from collections.abc import Callable

from neurochair.core.errors import USER_MISTAKE, UserError


def run_program(main: Callable[[], int]) -> int:
    """Call `main`, and return the exit status."""
    logging.basicConfig(format="warning: %(message)s", level=logging.WARNING)
    # As an exception, so that SIGTERM removes partial files and ends workers, as Ctrl-C does.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        status = main()
        sys.stdout.flush()
    except UserError as error:
        print(f"error: {error}", file=sys.stderr)
        return USER_MISTAKE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
