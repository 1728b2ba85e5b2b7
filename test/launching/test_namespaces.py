"""The bundled launch files, planned but not run. test/graph/test_doctor.py runs two chairs."""

import os

import pytest

from neurochair.core.resources import share
from neurochair.launching import parameter_files
from neurochair.launching.plan import plan

ARGUMENTS = {"bci": {"models": "m"}, "chair": {"models": "m", "port": "emulator"}, "sim": {}, "gazebo": {}}


def planned(name, folder, **arguments):
    for part in (
        "share/ament_index/resource_index/packages/ros_gz_bridge",
        "lib/ros_gz_bridge/parameter_bridge",
    ):
        (folder / part).parent.mkdir(parents=True, exist_ok=True)
        (folder / part).touch()
    environment = {"AMENT_PREFIX_PATH": f"{os.environ['AMENT_PREFIX_PATH']}{os.pathsep}{folder}"}
    processes = plan(share("launch", f"{name}.launch.yaml"), ARGUMENTS[name] | arguments, environment, folder)
    return {process.name: process for process in processes}


def parameters(process, folder):
    files = [folder / word for word in process.command if word.endswith(".yaml")]
    return {
        k: v for file in files for values in parameter_files.read(file).values() for k, v in values.items()
    }


@pytest.mark.parametrize("name", ARGUMENTS)
def test_every_node_is_in_the_namespace_and_takes_the_same_kind_of_velocity(tmp_path, name):
    nodes = planned(name, tmp_path, namespace="left", stamped="false")
    assert all("__ns:=/left" in node.command for node in nodes.values())
    for node in nodes.keys() & {"safety", "base", "simulator", "gazebo_drive"}:
        assert parameters(nodes[node], tmp_path)["stamped"] is False


@pytest.mark.parametrize("name", ["sim", "gazebo"])
def test_a_simulated_chair_has_its_own_clock_and_stream(tmp_path, name):
    nodes = planned(name, tmp_path, namespace="left")
    assert all("/clock:=clock" in node.command for node in nodes.values())
    streams = {parameters(nodes[node], tmp_path)["stream"] for node in ("pilot", "acquisition")}
    assert streams == {"neurochair-pilot-left"}
    assert parameters(planned(name, tmp_path)["pilot"], tmp_path)["stream"] == "neurochair-pilot"


def test_gazebo_has_its_own_frames_and_partition(tmp_path):
    nodes = planned("gazebo", tmp_path, namespace="left")
    assert all({"/tf:=tf", "/tf_static:=tf_static"} <= {*node.command} for node in nodes.values())
    assert {node.environment["GZ_PARTITION"] for node in nodes.values()} == {"neurochair_0-left"}
