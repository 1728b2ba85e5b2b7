"""One queue of small jobs for all cores. Their results are kept, and serve only the code that made them."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from joblib import Memory, Parallel, delayed
from tqdm import tqdm

from neurochair.core.resources import share

_PACKAGE = Path(__file__).parent.parent
#: The parts of the package that only start runs or present them.
_PRESENTING = {"api", "bench", "cli", "launching", "report", "share"}
_PRESENTING |= {"arrival_plot.py", "assessment.py", "intervals.py", "targets.py", "world_plot.py"}


class Job(NamedTuple):
    """The call `function(*arguments, folder)`, where `folder` holds the trained models."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class JobQueue:
    def __init__(self, folder: Path, data: Iterable[Path]) -> None:
        """`data` are the files that jobs read. Other code or data get another folder within `folder`."""
        self._folder = folder / fingerprint(_code(), data)
        self._memory = Memory(self._folder, verbose=0)
        self._done: dict[Job, Any] = {}

    def results(self, jobs: Sequence[Job], title: str = "") -> list[Any]:
        """In the order of `jobs`. None is done twice, and each is stored as soon as it ends."""
        if new := [job for job in dict.fromkeys(jobs) if job not in self._done]:
            functions = {job.function for job in new}
            cached = {function: self._memory.cache(function, ignore=["folder"]) for function in functions}
            calls = (delayed(cached[job.function])(*job.arguments, self._folder) for job in new)
            results = Parallel(-1, batch_size=1, return_as="generator")(calls)
            progress = tqdm(results, title, len(new), leave=False, disable=None)
            self._done.update(zip(new, progress, strict=True))
        return [self._done[job] for job in jobs]


def fingerprint(code: Iterable[Path], data: Iterable[Path]) -> str:
    """Of the content of `code`, and of the names, sizes and dates of `data`, which may be large.

    A scheme's `revision` alone would miss a change to the pilot, the navigator or a world.
    """
    digest = hashlib.sha256()
    for file in sorted(code):
        digest.update(file.read_bytes())
    for file in sorted(data):
        digest.update(repr((file.name, file.stat().st_size, file.stat().st_mtime_ns)).encode())
    return digest.hexdigest()[:12]


def _code() -> list[Path]:
    source = (f for f in _PACKAGE.rglob("*.py") if _PRESENTING.isdisjoint(f.relative_to(_PACKAGE).parts))
    return [*source, *(f for name in ("config", "worlds") for f in share(name).rglob("*") if f.is_file())]
