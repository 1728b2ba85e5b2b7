import os
from dataclasses import replace

import pytest

from neurochair.core.errors import UserError
from neurochair.core.resources import share
from neurochair.launching.plan import plan
from neurochair.sim import gazebo, gazebo_world
from neurochair.sim.world import load_world

GRID = share("worlds", "grid.sdf")


@pytest.fixture
def install_gz(tmp_path, monkeypatch):
    """Makes a `gz` that prints the given text the only command there is."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(says):
        (tmp_path / "gz").write_text(f"#!/bin/sh\necho '{says}'\n")
        (tmp_path / "gz").chmod(0o755)

    return install


@pytest.mark.parametrize("says", [None, "Invalid arguments", "7.9.0"], ids=["none", "classic", "garden"])
def test_without_harmonic_the_message_says_what_to_install(install_gz, says):
    if says:
        install_gz(says)
    with pytest.raises(UserError, match=r"Harmonic .* not found\. Install ros-jazzy-ros-gz"):
        gazebo.version()


def test_without_the_bridge_nothing_starts_and_the_message_says_what_to_install(tmp_path):
    index = tmp_path / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    (index / "neurochair_bringup").touch()
    with pytest.raises(UserError, match=r"'ros_gz_bridge' was not found.*ros-jazzy-ros-gz"):
        plan(share("launch", "gazebo.launch.yaml"), {}, {"AMENT_PREFIX_PATH": str(tmp_path)}, tmp_path)


def test_the_newest_version_is_the_one_that_runs(install_gz):
    install_gz("8.9.0\n8.10.0")
    assert gazebo.version() == "8.10.0"


def test_the_server_starts_paused_and_headless_leaves_out_the_window():
    assert gazebo.commands(GRID, headless=False) == [["gz", "sim", "-s", str(GRID)], ["gz", "sim", "-g"]]
    assert gazebo.commands(GRID, headless=True) == [["gz", "sim", "-s", "--headless-rendering", str(GRID)]]


@pytest.mark.parametrize("mark", ["systems::Contact", "include>|<uri", "nothing"])
def test_the_copy_gains_the_chair_at_the_start_and_the_systems_that_it_needs(tmp_path, mark):
    lines = [line for line in GRID.read_text().splitlines() if not any(m in line for m in mark.split("|"))]
    (file := tmp_path / "mine.sdf").write_text("\n".join(lines), encoding="utf-16")
    gazebo_world.write(load_world(file, start="1,-0.5,2"), copy := tmp_path / "copy.sdf")
    gazebo.require_chair_and_systems(copy)
    assert load_world(copy).start == pytest.approx((1, -0.5, 2))
    assert copy.read_text().count("systems::Physics") == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--config", share("config", "noisy.yaml"), "--headless"], "cannot honour the setting simulator."),
        ([], "no display for Gazebo's window. Add --headless"),
    ],
)
def test_the_demo_refuses_what_gazebo_cannot_do_before_it_starts(
    cli, install_gz, monkeypatch, options, cause
):
    install_gz("8.10.0")
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    ran = cli("demo", "--simulator", "gazebo", *options)
    assert ran.status == 2
    assert cause in ran.err
    assert "Calibrating" not in ran.err


def test_the_copy_has_the_speed_and_still_finds_the_files_beside_the_world(tmp_path):
    (home := tmp_path / "home").mkdir()
    (home / "wood.png").touch()
    text = GRID.read_text().replace("</scene>", "<gz:x><albedo_map>wood.png</albedo_map></gz:x></scene>")
    (file := home / "mine.sdf").write_text(text)
    assert gazebo_world.write(replace(load_world("grid"), path=file), tmp_path / "copy.sdf", 2.5) == 0.01
    copy = (tmp_path / "copy.sdf").read_text()
    for part in (
        '<world name="neurochair">',
        "<real_time_factor>2.5<",
        f">{home}/wood.png<",
        ">model://wheel",
    ):
        assert part in copy


@pytest.mark.parametrize("step", ["0.1", "0", "fast"])
def test_a_step_that_lockstep_cannot_use_is_refused(tmp_path, step):
    (file := tmp_path / "mine.sdf").write_text(
        GRID.read_text().replace("step_size>0.01", f"step_size>{step}")
    )
    with pytest.raises(UserError, match="max_step_size"):
        gazebo_world.write(replace(load_world("grid"), path=file), tmp_path / "copy.sdf")


def test_a_chair_beside_the_world_comes_before_the_bundled_one(tmp_path, monkeypatch):
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", "/mine")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("GAZEBO_MODEL_PATH", raising=False)
    folders = gazebo.environment(tmp_path / "ward.sdf")["GZ_SIM_RESOURCE_PATH"].split(os.pathsep)
    assert folders == [str(tmp_path), str(tmp_path / "models"), "/mine", str(share("worlds"))]
