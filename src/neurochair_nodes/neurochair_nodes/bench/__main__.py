"""`python -m neurochair_nodes.bench PART SECONDS` prints each figure of that part as a line of JSON."""

import json
import sys
from importlib import import_module

from neurochair.core.parent_watchdog import end_with_launcher
from neurochair.core.program import run_program


def main(part: str, seconds: str) -> int:
    end_with_launcher()
    for figure in import_module(f"{__package__}.{part}").measure(float(seconds)):
        print(json.dumps(figure._asdict()), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(run_program(lambda: main(*sys.argv[1:])))
