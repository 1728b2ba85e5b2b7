import json
import os
import platform
import re
import subprocess
import sys

import pytest

from bootstrap import ROOT, SetupError, checks, ros, system
from bootstrap.environment import THREAD_VARIABLES, Environment
from bootstrap.main import needs_gazebo, needs_ros

pytestmark = pytest.mark.skipif(os.name != "posix", reason="written for POSIX paths and exec")


@pytest.mark.parametrize(
    ("words", "needed"),
    [("", False), ("--help", False), ("drive", False), ("demo -h", False), ("demo", True), ("test", True)],
)
def test_only_the_graph_needs_ros(words, needed):
    assert needs_ros(words.split()) == needed


@pytest.mark.parametrize(
    ("words", "needed"),
    [
        *((words, False) for words in ("", "test", "test -k gazebo", "doctor", "launch", "launch sim")),
        *((f"demo {words}", False) for words in ("", "--simulator built-in", "--record gazebo")),
        *((f"demo {words}", True) for words in ("--simulator gazebo", "--simulator=gazebo", "--sim gazebo")),
        *(
            (words, True)
            for words in ("test -x --gazebo", "launch gazebo", "launch launch/gazebo.launch.yaml")
        ),
    ],
)
def test_gazebo_is_set_up_only_when_asked_for(words, needed):
    assert needs_gazebo(words.split()) == needed


@pytest.mark.skipif(ROOT.as_posix() not in sys.prefix, reason="these tests were not started by ./run")
def test_exec_becomes_the_command_and_keeps_its_folder_and_arguments(tmp_path):
    code = "import json, os, sys; print(json.dumps([os.getpid(), os.getcwd(), sys.argv[1:]])); exit(7)"
    command = [sys.executable, ROOT / "run", "exec", "python", "-c", code, "a b", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        assert json.load(process.stdout) == [process.pid, str(tmp_path), ["a b", ""]]
    assert process.returncode == 7


def test_threads_are_one_unless_the_user_chose(tmp_path, monkeypatch):
    for name in THREAD_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    assert Environment(tmp_path).variables["OPENBLAS_NUM_THREADS"] == "1"
    monkeypatch.setenv("OMP_NUM_THREADS", "4")
    assert "OPENBLAS_NUM_THREADS" not in Environment(tmp_path).variables


@pytest.mark.parametrize(
    ("name", "machine"), [("Darwin", "arm64"), ("Windows", "AMD64"), ("Linux", "aarch64")]
)
def test_a_platform_without_wheels_is_named(tmp_path, monkeypatch, name, machine):
    monkeypatch.setattr(platform, "system", lambda: name)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    assert f"not {name} on {machine}" in ros.obstacle(None, Environment(tmp_path))


def test_a_sourced_ros_is_found_with_its_python_and_our_own_wheels_are_not(tmp_path, monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    (tmp_path / "lib/python3.12/site-packages/rclpy").mkdir(parents=True)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/python3.12").touch(mode=0o755)
    assert ros.find_sourced().python == tmp_path / "bin/python3.12"
    (tmp_path / "pyvenv.cfg").touch()
    assert ros.find_sourced() is None


def test_a_sourced_ros_on_an_old_python_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    (tmp_path / "local/lib/python3.10/dist-packages/rclpy").mkdir(parents=True)
    assert "runs on python3.10" in ros.obstacle(ros.find_sourced(), Environment(tmp_path))


def test_a_system_package_that_cannot_be_installed_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SetupError, match=r"could not be installed: cmake\."):
        system.require({"cmake": "cmake", "present": str(tmp_path)})


def test_every_locked_wheel_has_a_version_and_hashes_and_no_address():
    entry = r"[\w-]+==[\w.]+( \\\n    --hash=sha256:[0-9a-f]{64})+\n"
    assert re.fullmatch(f"({entry})+", ros.LOCK.read_text())


@pytest.mark.parametrize("failing", ["pytest", "check", "format", "mypy", "nothing"])
def test_every_check_runs_and_any_one_fails_the_whole(tmp_path, capfd, failing):
    environment = Environment(tmp_path)
    environment.bin.mkdir()
    environment.python.write_text(f'#!/bin/sh\necho "$3"\n[ "$3" != {failing} ] && [ "$4" != {failing} ]\n')
    environment.python.chmod(0o755)
    assert checks.run_checks(environment, []) == (failing != "nothing")
    assert capfd.readouterr().out.split() == ["pytest", "pytest", "ruff", "ruff", "mypy"]
