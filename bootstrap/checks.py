"""`./run test`: pytest, ruff and mypy. All of them run, and any of them can fail it."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from bootstrap import ROOT, say
from bootstrap.environment import Environment

LINTERS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",))

GAZEBO = "--gazebo"

_NICENESS = 15
# Gazebo finds its peers by multicast, so its tests get a network that has only loopback.
_LOOPBACK = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'


def run_checks(environment: Environment, pytest_arguments: list[str]) -> int:
    pytest = ["pytest", "-c", str(ROOT / "pyproject.toml")]
    if not _names_tests(pytest_arguments):
        pytest.append(str(ROOT / "test"))
    if set(pytest_arguments) - {GAZEBO}:
        statuses = {"pytest": _run(environment, [*pytest, *pytest_arguments], Path.cwd())}
    else:
        statuses = _run_whole_suite(environment, pytest, gazebo=bool(pytest_arguments))
    statuses |= {" ".join(linter): _run(environment, list(linter), ROOT) for linter in LINTERS}
    failed = [name for name, status in statuses.items() if status]
    say(f"failed: {', '.join(failed)}" if failed else "pytest, ruff and mypy passed")
    return 1 if failed else 0


def _run_whole_suite(environment: Environment, pytest: list[str], *, gazebo: bool) -> dict[str, int]:
    """A starved graph stops the chair, as it should. So other tests get only what the live ones leave."""
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        _started(environment, [*pytest, "-m", "not live"], ROOT, stdout=log, start_new_session=True) as rest,
    ):
        _put_last(rest.pid)
        statuses = {"pytest -m live": _run(environment, [*pytest, "-m", "live"], ROOT)}
        if gazebo:
            statuses["pytest -m gazebo"] = _run(environment, [*pytest, GAZEBO, "-m", "gazebo"], ROOT)
        statuses["pytest"] = rest.wait()
        log.seek(0)
        print(log.read(), end="", flush=True)
    return statuses


def _put_last(process: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process, _NICENESS)
            # Linux shares the processor among sessions first, and only then by each process's priority.
            Path(f"/proc/{process}/autogroup").write_text(str(_NICENESS))


def _names_tests(arguments: list[str]) -> bool:
    return any(
        Path(argument.partition("::")[0]).exists()
        for option, argument in pairwise(["", *arguments])
        if option not in ("-k", "-m", "--basetemp", "--deselect", "--ignore", "--junitxml")
    )


@contextmanager
def _started(
    environment: Environment, arguments: list[str], folder: Path, **options: Any
) -> Iterator[subprocess.Popen[bytes]]:
    command = [str(environment.python), "-P", "-m", *arguments]
    if GAZEBO in arguments:
        as_root = ["--map-root-user"] if os.geteuid() else []
        command = ["unshare", "--net", *as_root, "sh", "-c", _LOOPBACK, "sh", *command]
    with subprocess.Popen(command, env=environment.variables, cwd=folder, **options) as check:
        try:
            yield check
        finally:
            check.terminate()


def _run(environment: Environment, arguments: list[str], folder: Path) -> int:
    with _started(environment, arguments, folder) as check:
        try:
            return check.wait()
        except KeyboardInterrupt:
            check.wait()  # It has had the Ctrl-C too, and is tidying up.
            raise
