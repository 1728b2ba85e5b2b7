"""How long whole commands take, from the start of the interpreter to its exit."""

import json
import subprocess
import sys
from collections.abc import Iterator
from time import perf_counter

from neurochair.evaluation.bench import Figure
from neurochair.schemes import SCHEMES

_RUNS = 5
_REPEATS = 5


def measure(_seconds: float) -> Iterator[Figure]:
    helping, bare = (
        1e3 * min(_timed(*words)[0] for _ in range(_REPEATS))
        for words in (("-m", "neurochair", "--help"), ("-c", "import argparse, logging, pathlib"))
    )
    yield Figure("--help", "ms", helping, "Python, with argparse", bare, 2)
    for scheme in SCHEMES:
        took, output = _timed("-m", "neurochair", "drive", "--scheme", scheme, "--runs", str(_RUNS), "--json")
        driven = _RUNS * json.loads(output.splitlines()[-1])["time_s"]
        yield Figure(f"drive: {_RUNS} runs of {scheme}", "s", took, "the time driven", driven, 1 / 30)


def _timed(*arguments: str) -> tuple[float, str]:
    began = perf_counter()
    result = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)
    return perf_counter() - began, result.stdout
