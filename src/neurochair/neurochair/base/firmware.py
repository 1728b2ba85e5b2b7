"""Find the firmware's source, and compile it."""

import os
import shutil
import subprocess
from pathlib import Path

from neurochair.core.errors import UserError
from neurochair.core.resources import share

_PACKAGE = "neurochair_firmware"


def require_program(name: str) -> str:
    if found := shutil.which(name):
        return found
    raise UserError(
        f"The emulator needs Linux and the program {name}. Run: sudo apt install make sdcc sdcc-ucsim"
    )


def source_folder() -> Path:
    """In a checkout or a wheel, or else installed by colcon."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    for folder in (share("src", _PACKAGE), *(Path(prefix, "share", _PACKAGE) for prefix in prefixes)):
        if (folder / "Makefile").is_file():
            return folder
    raise UserError(f"Cannot find the firmware's source. Build {_PACKAGE}, and source the workspace.")


def build(folder: Path) -> Path:
    """Compile a copy of the source in `folder`, and give the image. That is too quick to be worth a cache."""
    require_program("sdcc")
    for pattern in ("*.[ch]", "Makefile"):
        for file in source_folder().glob(pattern):
            shutil.copy(file, folder)
    command = [require_program("make"), "BUILD=build"]
    made = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if made.returncode:
        raise UserError(f"The firmware does not compile:\n{made.stderr.strip()}")
    return folder / "build" / "chair.ihx"
