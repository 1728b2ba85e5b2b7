"""`ros2 launch` and our runner make the same of each bundled file. Every node is a stand-in."""

import json
import os
import shutil
import subprocess
from importlib.util import find_spec

import pytest

from neurochair.core.resources import share
from neurochair.launching import parameter_files
from neurochair.launching.plan import plan

COMMON = {"namespace": "left", "stamped": "false", "console": "0", "record": "Zoë's bag, 2"}
PLACED = {"world": "my lab.yaml", "places": "Café.yaml", "start": "-1,2.5,0", "goal": "-8,29"}
MAPPED = {"map": "2.yaml", "places": "Café.yaml", "keepout": "no, stairs.yaml", "navigator": "nav2"}
RUNS = [
    ("bench", {"models": "m"}),
    ("bci", {"models": "a b,ü", **COMMON}),
    ("bci", {"models": "1", "acquisition": "false", "safety": "false"}),
    ("chair", {"models": "m", "port": "emulator", **COMMON}),
    ("chair", {"models": "m", "port": "emulator", **MAPPED}),
    ("console", {}),
    ("gazebo", COMMON | PLACED),
    ("gazebo", {"file": "run 1.edf"}),
    ("gazebo", {"pilot": "human", **COMMON, **MAPPED}),
    ("listen", {}),
    ("record", {"record": "bag"}),
    ("replay", {"bag": "a bag", "rate": "2", "console": "0", "namespace": "left"}),
    ("sim", COMMON | PLACED),
    ("sim", {}),
    ("sim", {"pilot": "human", **COMMON, **MAPPED}),
    ("sim", {"pilot": "False", **COMMON}),
]
# It waits for the others, since the end of one may be the end of all.
STAND_IN = """#!/bin/sh
mkdir "$SEEN/.$$" && cd "$SEEN/.$$" && printf '%s\\n' "$0" "$@" > words
for word; do case $word in /*) [ -f "$word" ] && cp "$word" .;; esac; done
mv "$SEEN/.$$" "$SEEN/$$"
until [ "$(ls "$SEEN" | wc -l)" -ge "$NODES" ]; do sleep 0.1; done
"""


@pytest.fixture
def environment(tmp_path):
    nodes = {"ros_gz_bridge": ["parameter_bridge"]}
    for package in ("neurochair_nodes", "neurochair_console"):
        (folder,) = find_spec(package).submodule_search_locations
        nodes[package] = [name.removesuffix("_node.py") for name in os.listdir(folder)]  # noqa: PTH208
    (index := tmp_path / "share/ament_index/resource_index/packages").mkdir(parents=True)
    for package, names in nodes.items():
        (index / package).touch()
        (tmp_path / "share" / package).mkdir()
        (tmp_path / "lib" / package).mkdir(parents=True)
        for name in names:
            (script := tmp_path / "lib" / package / name).write_text(STAND_IN)
            script.chmod(0o755)
    (tmp_path / "seen").mkdir()
    return os.environ | {
        "AMENT_PREFIX_PATH": f"{tmp_path}{os.pathsep}{os.environ['AMENT_PREFIX_PATH']}",
        "ROS_LOG_DIR": str(tmp_path / "log"),
        "SEEN": str(tmp_path / "seen"),
    }


def meaning(command, folder):
    """A node's words and parameters, without the names of the files that brought those."""
    words, parameters = [], {}
    for before, word in zip(["", *command], command, strict=False):
        if before == "--params-file":
            for values in parameter_files.read(folder / word.rpartition("/")[2]).values():
                parameters |= values
        elif word != "--params-file":
            words.append(word)
    return json.dumps([words, parameters], sort_keys=True)


def parameters_by_node(name, arguments, environment, folder):
    processes = plan(share("launch", f"{name}.launch.yaml"), arguments, environment, folder)
    return {process.name: json.loads(meaning(process.command, folder))[1] for process in processes}


@pytest.mark.parametrize("name", ["sim", "gazebo"])
@pytest.mark.parametrize(
    ("given", "pace"),
    [("true", "ideal"), ("1", "ideal"), ("ideal", "ideal"), ("human", "human"), ("False", None)],
)
def test_pilot_says_whether_it_drives_or_at_which_pace(tmp_path, environment, name, given, pace):
    nodes = parameters_by_node(name, {"pilot": given, **COMMON}, environment, tmp_path)
    assert nodes.get("pilot", {}).get("pace") == pace
    assert {nodes[node]["pilot"] for node in ("referee", "recorder", "console")} == {bool(pace)}
    assert nodes["recorder"]["pace"] == (pace or "")


@pytest.mark.parametrize("name", ["sim", "gazebo"])
def test_fusion_is_given_the_building_and_nothing_of_the_run(tmp_path, environment, name):
    arguments = PLACED | MAPPED | {"seed": "731"}
    fusion = parameters_by_node(name, arguments, environment, tmp_path)["fusion"]
    assert fusion.items() >= (MAPPED | {"simulated_world": PLACED["world"]}).items()
    assert not {arguments[key] for key in ("start", "goal", "seed")} & set(map(str, fusion.values()))


@pytest.mark.skipif(not (shutil.which("ros2") and find_spec("ros2launch")), reason="needs ros2 launch")
@pytest.mark.parametrize(("name", "arguments"), RUNS, ids=[name for name, _ in RUNS])
def test_both_launchers_start_the_same_nodes(tmp_path, environment, name, arguments):
    file = share("launch", f"{name}.launch.yaml")
    ours = [meaning(process.command, tmp_path) for process in plan(file, arguments, environment, tmp_path)]
    command = ["ros2", "launch", file, *(f"{key}:={value}" for key, value in arguments.items())]
    subprocess.run(command, env=environment | {"NODES": str(len(ours))}, check=True, timeout=120)
    theirs = [meaning((seen / "words").read_text().splitlines(), seen) for seen in tmp_path.glob("seen/*")]
    assert sorted(theirs) == sorted(ours)
