"""Starting Gazebo Harmonic, pacing it, and reading its reports as the built-in simulator would give them."""

import ctypes
import math
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.sim.sdf import Reader
from neurochair.sim.sdf_uris import resource_path
from neurochair.sim.world import CHAIR, SILL

INSTALL = (
    "Install ros-jazzy-ros-gz and source ROS 2, or use './run launch gazebo' in a checkout, which sets it "
    "up. The built-in simulator needs no Gazebo."
)
HARMONIC = 8
SYSTEMS = ("Physics", "Contact", "Sensors")
#: The variable by which `./run` names the gz-transport relay that it built, where ros_gz is missing.
RELAY = "NEUROCHAIR_GZ_RELAY"

_RELEASE = 0.2  # s. A contact that is not reported for this long has ended; a shorter gap is a bounce.
_PR_SET_PDEATHSIG = 1


def version() -> str:
    """Of the `gz sim` that would run, which is the newest. Refuses one older than Harmonic."""
    # Gazebo Classic has a `gz` too, and so has the bridge without the simulator.
    said = ""
    if shutil.which("gz"):
        said = subprocess.run(["gz", "sim", "--versions"], capture_output=True, text=True, check=False).stdout
    found = [tuple(map(int, parts)) for parts in re.findall(r"^(\d+)\.(\d+)\.(\d+)", said, re.MULTILINE)]
    if not found or max(found)[0] < HARMONIC:
        raise UserError(f"Gazebo Harmonic (`gz sim`, version {HARMONIC} or newer) was not found. {INSTALL}")
    return ".".join(map(str, max(found)))


def require_chair_and_systems(path: Path) -> None:
    scope = Reader().read(path, "world")
    if not any(CHAIR in (model.name, model.element.name) for model in scope.models.values()):
        raise scope.element.error(f"has no chair, and Gazebo adds none. Include model://{CHAIR}.")
    loaded = {plugin.get("name").rpartition("::")[2] for plugin in scope.element.find_all("plugin")}
    if missing := [system for system in SYSTEMS if system not in loaded]:
        raise scope.element.error(
            f"lacks systems that the chair needs in Gazebo: {', '.join(missing)}. "
            f"Copy the <plugin> lines of {share('worlds', 'grid.sdf')}."
        )


def require_display() -> None:
    if sys.platform == "linux" and not (os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")):
        raise UserError(
            "There is no display for Gazebo's window. Add --headless, or headless:=true to a launch."
        )


def commands(world: Path, *, headless: bool) -> list[list[str]]:
    """The server, which starts paused, and the window. Started as one, they would leave our process group."""
    server = ["gz", "sim", "-s", *["--headless-rendering"] * headless, str(world)]
    return [server] if headless else [server, ["gz", "sim", "-g"]]


def command(world: Path, *, headless: bool) -> list[str]:
    """One command that runs `world` freely, without lockstep."""
    version()
    require_chair_and_systems(world)
    return ["gz", "sim", "-r", *(["-s", "--headless-rendering"] if headless else []), str(world)]


def environment(world: Path) -> dict[str, str]:
    """Makes Gazebo seek `model://` where the built-in simulator does, in the same order."""
    paths = os.pathsep.join(map(str, resource_path(world)))
    return {"GZ_IP": "127.0.0.1", **os.environ, "GZ_SIM_RESOURCE_PATH": paths}


def start(words: Sequence[str], variables: Mapping[str, str], **options: Any) -> subprocess.Popen[bytes]:
    """Call it from the main thread. Linux kills the process when that ends, however it ends."""
    parent, prctl = os.getpid(), getattr(ctypes.CDLL(None), "prctl", None)

    def die_with_parent() -> None:
        if prctl:
            prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)

    # It takes no lock that another thread could hold.
    return subprocess.Popen(words, env=variables, preexec_fn=die_with_parent, **options)  # noqa: PLW1509


class Stepper:
    """Turns limits on simulated time into targets for the world control service's `run_to_sim_time`.

    Gazebo pauses itself at a target, so a late request delays the world and never lets it overshoot. But it
    runs on for ever if given a target that it has already reached, so each one lies beyond the last.
    """

    def __init__(self, step: float, stride: float) -> None:
        """No target lies more than `stride` seconds ahead."""
        self._step, self._stride = step, stride
        self._target = self._time = 0  # in steps

    def target(self, time: float, limit: float) -> float | None:
        """The time to run to, 0 to pause, or None to leave the world as it is."""
        before, self._time = self._time, round(time / self._step)
        if not before <= self._time <= self._target:  # Someone pressed reset, or play.
            self._target = self._time
            return 0.0
        reach = math.floor(min(limit, time + self._stride) / self._step + 1e-6)
        # Each request costs as much as several steps, so none is made until half the stride is used up.
        if reach <= self._target or (self._target - self._time) * self._step > self._stride / 2:
            return None
        self._target = reach
        return reach * self._step

    def lost(self) -> None:
        """The last request may not have arrived. If it has not, the world needs a later target to go on."""
        self._target = self._time


class Touches:
    """What the chair touches. Gazebo reports a contact at every step while it lasts, and never its end."""

    def __init__(self) -> None:
        self._reported: dict[str, float] = {}

    def feel(self, time: float, other: str, heights: Iterable[float]) -> None:
        """`other` is the collision that the chair met, as MODEL::LINK::COLLISION, at points of `heights`."""
        if any(height > SILL for height in heights):
            self._reported[other.partition("::")[0]] = time

    def names(self, time: float) -> list[str]:
        # A report from far in the future was made before the world was reset.
        self._reported = {name: at for name, at in self._reported.items() if abs(time - at) < _RELEASE}
        return sorted(self._reported)
