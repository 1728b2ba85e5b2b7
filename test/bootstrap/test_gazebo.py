"""Which Gazebo and which bridge `./run` chooses. The installer and the compiler only note their arguments."""

import os
import re
import shutil
from pathlib import Path

import pytest

from bootstrap import SetupError, gazebo
from bootstrap.environment import Environment

pytestmark = pytest.mark.skipif(os.name != "posix", reason="written for POSIX paths and shell scripts")

HEADERS = [f"include/gz/{name}" for name in ("transport13", "msgs10", "math7", "utils2")]
INSTALLER = f"""
[ -e "$HOME/offline" ] && exit 1
until [ "$1" = --prefix ]; do shift; done
mkdir -p "$2" && cd "$2" && mkdir -p bin {" ".join(HEADERS)} && : > bin/gz && echo installed >> "$HOME/log"
"""


class Machine:
    def __init__(self, home):
        self.home = home
        (home / "bin").mkdir()
        (home / "bin/mkdir").symlink_to(shutil.which("mkdir"))
        (home / "log").touch()
        self.program("mamba", INSTALLER)
        self.program("c++", 'echo "$@" > "$HOME/compiled"; : > "$5"')
        self.package("ros_gz_interfaces")

    def program(self, name, text):
        (self.home / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (self.home / "bin" / name).chmod(0o755)

    def package(self, name):
        (self.home / "share/ament_index/resource_index/packages" / name).mkdir(parents=True)

    def clone(self, name="a clone"):
        environment = Environment(self.home / name)
        environment.steps.folder.mkdir(parents=True, exist_ok=True)
        environment.require_extra = lambda _: None
        return environment

    @property
    def installations(self):
        return len((self.home / "log").read_text().split())


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine(tmp_path)
    for name in ("XDG_CACHE_HOME", "GZ_CONFIG_PATH", "CMAKE_PREFIX_PATH", gazebo.RELAY):
        monkeypatch.delenv(name, raising=False)
    for name, folder in {"HOME": tmp_path, "AMENT_PREFIX_PATH": tmp_path, "PATH": tmp_path / "bin"}.items():
        monkeypatch.setenv(name, str(folder))
    return machine


def gz_of(environment):
    return Path(shutil.which("gz", path=environment.variables["PATH"]))


@pytest.mark.parametrize(
    ("version", "headers", "ros_gz", "pinned"),
    [
        ("8.9.0", False, True, False),
        ("8.9.0", True, False, False),
        ("8.9.0", False, False, True),
        ("7.9.0", True, False, True),
        (None, False, True, True),
        (None, False, False, True),
    ],
)
def test_the_users_own_come_first(machine, version, headers, ros_gz, pinned):
    if version:
        machine.program("gz", f"echo {version}")
    for folder in HEADERS * headers:
        (machine.home / folder).mkdir(parents=True)
    if ros_gz:
        machine.package("ros_gz_bridge")
    gazebo.prepare(environment := machine.clone())
    assert machine.installations == pinned
    assert gz_of(environment).is_relative_to(environment.folder) == pinned
    assert (gazebo.RELAY in environment.variables) == (not ros_gz)
    if not ros_gz:
        assert (".cache" in (machine.home / "compiled").read_text()) == pinned


def test_the_size_is_told_first_a_failure_resumes_and_clones_share_the_result(machine, capsys):
    (machine.home / "offline").touch()
    with pytest.raises(SetupError, match="could not install Gazebo Harmonic"):
        gazebo.prepare(machine.clone())
    assert re.search(r"\d+ MB to download", capsys.readouterr().err)
    gazebo.offer(environment := machine.clone())
    assert not shutil.which("gz", path=environment.variables["PATH"])

    (machine.home / "offline").unlink()
    gazebo.prepare(machine.clone())
    gazebo.prepare(machine.clone("another"))
    gazebo.offer(environment := machine.clone())
    assert machine.installations == 1
    assert gz_of(environment).is_relative_to(environment.folder)
    assert gazebo.RELAY in environment.variables

    shutil.rmtree(next(machine.home.glob(".cache/neurochair/*/env")))
    gazebo.prepare(machine.clone())
    assert machine.installations == 2


def test_every_pin_has_a_version_and_no_address():
    assert all(re.fullmatch(r"[\w-]+==[\d.]+", pin) for pin in gazebo.pins())
