"""Gazebo Harmonic and its bridge: the user's own where they are installed, else a pinned one and ours."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from bootstrap import SetupError, say, workspace
from bootstrap.environment import Environment
from bootstrap.steps import Steps

PINS = Path(__file__).with_name("gazebo.txt")
RELAY_SOURCE = Path(__file__).with_name("gz_relay.cpp")
RELAY = "NEUROCHAIR_GZ_RELAY"  # Set, it makes gazebo.launch.yaml start our bridge in place of ros_gz's.
SIZE = "about 850 MB to download, and 3.2 GB on disk"
HARMONIC = 8
INSTALLERS = ("micromamba", "mamba", "conda")
RATTLER = "py-rattler>=0.15,<1"

_LIBRARIES = ("transport13", "msgs10", "math7", "utils2")  # Harmonic's, on which the relay is built
# It needs its own Ruby, which must shadow nobody else's. Foreign libraries would break it.
_GZ = """\
#!/bin/sh
unset LD_LIBRARY_PATH PYTHONPATH GZ_CONFIG_PATH GEM_HOME GEM_PATH QT_PLUGIN_PATH QML2_IMPORT_PATH
export PATH={prefix}/bin:"$PATH" OGRE2_RESOURCE_PATH={prefix}/lib/OGRE-Next
exec {prefix}/bin/ruby {prefix}/bin/gz "$@"
"""


def prepare(environment: Environment) -> None:
    """Set up whatever is missing of Gazebo, its bridge and the bridge's messages."""
    bridged, prefixes = _has_package(environment, "ros_gz_bridge"), _own_prefixes(environment)
    if not (prefixes and (bridged or _include_folders(prefixes))):
        prefixes = [_install(environment)]
        _put_on_path(environment, prefixes[0])
    if not _has_package(environment, "ros_gz_interfaces"):
        workspace.add_interface(environment, "ros_gz_interfaces")
    if bridged:
        environment.variables.pop(RELAY, None)
        return
    environment.require_extra("gazebo")
    relay = environment.folder / "gazebo" / "gz_relay"
    inputs = RELAY_SOURCE.read_bytes(), prefixes
    environment.steps.ensure("relay", inputs, lambda: _build_relay(environment, prefixes, relay))
    environment.variables[RELAY] = str(relay)


def offer(environment: Environment) -> None:
    """Let a command see what an earlier `prepare` set up. This installs nothing."""
    relay, cache = environment.folder / "gazebo" / "gz_relay", _cache()
    if Steps(cache / "setup").finished("gazebo", _inputs(cache)) and not _own_prefixes(environment):
        _put_on_path(environment, cache / "env")
    if (interfaces := environment.folder / "ros_gz_interfaces").is_dir():
        workspace.use(environment, interfaces)
    if relay.exists() and not _has_package(environment, "ros_gz_bridge"):
        environment.variables[RELAY] = str(relay)


def pins() -> list[str]:
    return [line for line in PINS.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


def _cache() -> Path:
    """Clones share it. Each set of pins has its own, so that they cannot undo each other's work."""
    root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
    return root / "neurochair" / f"gazebo-{hashlib.sha256(ascii(pins()).encode()).hexdigest()[:8]}"


def _inputs(cache: Path) -> object:
    return pins(), cache  # A conda environment holds its own path.


def _has_package(environment: Environment, name: str) -> bool:
    prefixes = map(Path, filter(None, environment.variables.get("AMENT_PREFIX_PATH", "").split(os.pathsep)))
    return any((prefix / "share/ament_index/resource_index/packages" / name).exists() for prefix in prefixes)


def _own_prefixes(environment: Environment) -> list[Path]:
    """Where the user's own Harmonic lies, if there is one. ROS 2 gives each of its libraries a prefix."""
    folders = environment.variables.get("PATH", "").split(os.pathsep)
    search = os.pathsep.join(f for f in folders if not Path(f).is_relative_to(environment.folder))
    if not (gz := shutil.which("gz", path=search)):
        return []
    # Gazebo Classic has a `gz` too, and so has the bridge without the simulator.
    said = subprocess.run([gz, "sim", "--versions"], capture_output=True, text=True, check=False).stdout
    if not any(int(major) >= HARMONIC for major in re.findall(r"^(\d+)\.\d+\.\d+", said, re.MULTILINE)):
        return []
    shares = filter(None, os.environ.get("GZ_CONFIG_PATH", "").split(os.pathsep))
    built = filter(None, os.environ.get("CMAKE_PREFIX_PATH", "").split(os.pathsep))
    found = [Path(gz).resolve().parents[1], *(Path(s).parent.parent for s in shares), *map(Path, built)]
    return [
        prefix for prefix in dict.fromkeys(found) if prefix == found[0] or (prefix / "include/gz").is_dir()
    ]


def _include_folders(prefixes: list[Path]) -> list[Path]:
    """Those that the relay needs, or none if one is missing."""
    folders = [prefix / "include/gz" / library for library in _LIBRARIES for prefix in prefixes]
    folders = [folder for folder in folders if folder.is_dir()]
    return folders if {folder.name for folder in folders} == {*_LIBRARIES} else []


def _install(environment: Environment) -> Path:
    cache = _cache()
    steps, prefix = Steps(cache / "setup"), cache / "env"

    def create() -> None:
        say(f"installing Gazebo Harmonic from conda-forge in {cache}: {SIZE} (once only)")
        command: list[str | Path]
        if installer := next(filter(None, map(shutil.which, INSTALLERS)), None):
            options = "--yes", "--override-channels", "--channel", "conda-forge"
            command = [installer, "create", *options, "--prefix", prefix]
        else:
            environment.require("py-rattler", [RATTLER])
            command = [environment.python, "-I", Path(__file__).with_name("rattler_install.py"), prefix]
        # Half an environment is of no use. The installer's own cache keeps what was downloaded.
        shutil.rmtree(prefix, ignore_errors=True)
        steps.call("install Gazebo Harmonic", [*command, *pins()], os.environ)

    with steps.locked():
        if not (prefix / "bin/gz").exists():
            steps.forget()
        steps.ensure("gazebo", _inputs(cache), create)
    return prefix


def _put_on_path(environment: Environment, prefix: Path) -> None:
    script, text = environment.folder / "gazebo/bin/gz", _GZ.format(prefix=shlex.quote(str(prefix)))

    def write() -> None:
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text(text, encoding="utf-8")
        script.chmod(0o755)

    environment.steps.ensure("gz", text, write)
    environment.prepend("PATH", script.parent)


def _build_relay(environment: Environment, prefixes: list[Path], relay: Path) -> None:
    say("building the bridge to Gazebo (up to a minute)")
    if not (includes := _include_folders(prefixes)):
        raise SetupError(f"the Gazebo in {prefixes[0]} has lost its headers: delete it, and run this again")
    # The compiler finds /usr by itself, and is confused by being told.
    roots = [prefix for prefix in prefixes if prefix != Path("/usr")]
    relay.parent.mkdir(exist_ok=True)
    command: list[str | Path] = [
        *("c++", "-std=c++17", "-pthread", RELAY_SOURCE, "-o", relay),
        *(f"-I{folder}" for folder in [*includes, *(root / "include" for root in roots)]),
        *(word for root in roots for word in (f"-L{root}/lib", "-Xlinker", f"-rpath={root}/lib")),
        # RPATH, unlike RUNPATH, comes before the ROS 2 libraries on LD_LIBRARY_PATH.
        *("-Wl,--disable-new-dtags", "-Wl,--copy-dt-needed-entries"),
        *("-lgz-transport13", "-lgz-msgs10", "-lprotobuf"),
    ]
    environment.steps.call("build the bridge to Gazebo", command, os.environ)
