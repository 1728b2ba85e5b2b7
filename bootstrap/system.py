"""System packages, installed with apt when they are missing."""

import os
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

from bootstrap import SetupError, say

# Each apt package, with the command or the absolute path that shows it to be there.
BUILD_PACKAGES = {"cmake": "cmake", "g++": "c++", "make": "make"}
EMULATOR_PACKAGES = {"make": "make", "sdcc": "sdcc", "sdcc-ucsim": "s51"}
TEST_PACKAGES = {
    **EMULATOR_PACKAGES,
    "chromium": "chromium",
    "iproute2": "ip",
    "ngspice": "ngspice",
}


def require(packages: Mapping[str, str]) -> None:
    """Install those of `packages` that are missing."""
    names = _missing(packages)
    if not names:
        return
    if shutil.which("apt-get"):
        say(f"installing system packages: {' '.join(names)}")
        _apt("update")
        _apt("install", "--yes", "--no-install-recommends", *names)
    if names := _missing(packages):
        raise SetupError(
            f"these system packages are missing and could not be installed: {' '.join(names)}. "
            "Install them with your package manager"
        )


def _missing(packages: Mapping[str, str]) -> list[str]:
    return [name for name, sign in packages.items() if not _present(sign)]


def _present(sign: str) -> bool:
    return Path(sign).exists() if Path(sign).is_absolute() else bool(shutil.which(sign))


def _apt(*arguments: str) -> None:
    command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    if os.geteuid() != 0:
        if not shutil.which("sudo"):
            return
        # With no terminal nobody can type a password, so sudo must not wait for one.
        command = ["sudo", *([] if os.isatty(0) else ["--non-interactive"]), *command]
    subprocess.call([*command, *arguments], stdin=subprocess.DEVNULL, stdout=sys.stderr)
