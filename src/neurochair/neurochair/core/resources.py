"""Find the launch files, configuration and worlds, however the suite was installed."""

import os
from pathlib import Path

from neurochair.core.errors import UserError

BRINGUP_PACKAGE = "neurochair_bringup"


def share(*parts: str) -> Path:
    """Return a path below the folder that holds `launch/`, `config/` and `worlds/`."""
    package = Path(__file__).resolve().parents[1]
    wheel = package / "share"
    checkout = package.parent.parent.parent
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    installed = [Path(prefix, "share", BRINGUP_PACKAGE) for prefix in prefixes]
    for root in (wheel, checkout, *installed):
        if (root / "worlds").is_dir():
            return root.joinpath(*parts)
    raise UserError(
        f"cannot find the suite's worlds and launch files: build {BRINGUP_PACKAGE} and source the workspace"
    )
