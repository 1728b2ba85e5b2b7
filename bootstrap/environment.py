"""The virtual environment, and the variables under which commands run in it."""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

from bootstrap import ROOT, say, system
from bootstrap.steps import Steps

# Our matrices are small: threads cost more than they save, and several processes share the cores.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Environment:
    """A virtual environment. Given a sourced ROS 2's Python, it sees that Python's packages too."""

    def __init__(self, folder: Path, ros_python: Path | None = None) -> None:
        self.folder = folder
        self.ros_python = ros_python
        self.steps = Steps(folder / "setup")
        self.bin = folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = self.bin / ("python.exe" if os.name == "nt" else "python")

        self.variables = dict(os.environ, VIRTUAL_ENV=str(folder))
        self.variables.pop("PYTHONHOME", None)
        self.prepend("PATH", self.bin)
        self.prepend("PYTHONPATH", *python_packages())
        if not any(name in os.environ for name in THREAD_VARIABLES):
            self.variables.update(dict.fromkeys(THREAD_VARIABLES, "1"))

    @property
    def site_packages(self) -> Path:
        return next(self.folder.glob("Lib/site-packages" if os.name == "nt" else "lib/python*/site-packages"))

    def prepend(self, name: str, *folders: Path) -> None:
        """Put `folders` first on a search path."""
        entries = [*map(str, folders), *self.variables.get(name, "").split(os.pathsep)]
        self.variables[name] = os.pathsep.join(dict.fromkeys(filter(None, entries)))

    def prepare(self, extra: str = "") -> None:
        """Create the environment, and install what pyproject.toml asks for, with one of its extras."""
        if not self.python.exists():
            self.steps.forget()
        # An environment holds its own path, so a moved one is made anew.
        self.steps.ensure("venv", (self.folder, self.ros_python), self._create)
        self.steps.ensure("sources", python_packages(), self._link_sources)
        self.require("libraries", _project()["dependencies"])
        if extra:
            self.require_extra(extra)

    def require_extra(self, extra: str) -> None:
        self.require(f"{extra} tools", _project()["optional-dependencies"][extra])

    def pip_install(self, what: str, *arguments: str | Path) -> None:
        say(f"installing {what} (once only; this can take a few minutes)")
        with self.steps.attempt(f"pip {what}") as interrupted:
            # pip would take a half-written package for an installed one.
            repair = ["--ignore-installed"] if interrupted else []
            self._python(f"install {what}", "-m", "pip", "install", "--no-input", *repair, *arguments)

    def ask(self, code: str) -> str:
        """Return the last line that `code` prints in this environment."""
        return self._python(f"run {self.python}", "-c", code).splitlines()[-1]

    def _python(self, purpose: str, *arguments: str | Path) -> str:
        # What is on PYTHONPATH today may be gone tomorrow, so pip must not count it as installed.
        variables = {name: value for name, value in self.variables.items() if name != "PYTHONPATH"}
        return self.steps.call(purpose, [self.python, "-P", *arguments], variables)

    def require(self, what: str, requirements: list[str]) -> None:
        self.steps.ensure(
            what, requirements, lambda: self.pip_install(what, *requirements, *self._ros_numpy())
        )

    def _ros_numpy(self) -> list[str]:
        """Hold NumPy at the version that a sourced ROS 2's messages were compiled against."""
        if not self.ros_python:
            return []
        version = _output(self.ros_python, "import numpy; print(numpy.__version__)")
        return [f"numpy=={version}"] if version else []

    def _create(self) -> None:
        say(f"creating {self.folder}")
        self.steps.forget()
        for entry in self.folder.iterdir():
            if entry.is_symlink() or entry.is_file():
                entry.unlink()
            elif entry != self.steps.folder:
                shutil.rmtree(entry)
        # sys.executable may be the very environment that was just emptied.
        base = self.ros_python or Path(getattr(sys, "_base_executable", sys.executable))
        if not _output(base, "import ensurepip; print(ensurepip.version())"):
            library = Path(_output(base, "import sysconfig; print(sysconfig.get_path('stdlib'))"))
            system.require({f"{library.name}-venv": str(library / "ensurepip" / "__init__.py")})
        options = ["--system-site-packages"] if self.ros_python else []
        self.steps.call(
            f"create {self.folder}", [base, "-I", "-m", "venv", *options, self.folder], os.environ
        )
        (self.folder / "COLCON_IGNORE").touch()

    def _link_sources(self) -> None:
        """Let editors, and the environment's own `python`, import the checkout."""
        lines = [os.path.relpath(package, self.site_packages) + "\n" for package in python_packages()]
        (self.site_packages / "neurochair.pth").write_text("".join(lines))
        write_script(self.bin / "neurochair", "neurochair.cli")


def _project() -> Any:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def python_packages() -> list[Path]:
    return sorted(path.parent for path in ROOT.glob("src/*/setup.py"))


def write_script(path: Path, module: str) -> None:
    """Write an executable that calls `module.main`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/usr/bin/env python3\nfrom {module} import main\n\nraise SystemExit(main())\n")
    path.chmod(0o755)


def _output(python: Path, code: str) -> str:
    return subprocess.run(
        [python, "-P", "-c", code], capture_output=True, text=True, check=False
    ).stdout.strip()
