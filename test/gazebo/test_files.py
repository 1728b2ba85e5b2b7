"""What a run in Gazebo would not show. It passes over a misspelt tag in silence, and runs only one world."""

import os
import re
import subprocess
import xml.etree.ElementTree as ET

import pytest
import yaml

from neurochair.core.resources import share
from neurochair.launching.plan import defaults
from neurochair.sim.world import bundled_worlds

MODEL = share("worlds/wheelchair/model.sdf")
GRID = bundled_worlds()["grid"]
LIMITS = {
    f"{side}_{axis}_{quantity}"
    for side in ("min", "max")
    for axis in ("linear", "angular")
    for quantity in ("velocity", "acceleration")
}
ODOMETRY = {"odom_topic", "tf_topic", "odom_publish_frequency"}
# The tags that each system reads, from the source of gz-sim 8.9.0.
TAGS = {
    "Sensors": {"render_engine"},
    "JointStatePublisher": {"topic"},
    "TriggeredPublisher": {"input", "output"},
    "OdometryPublisher": {"odom_frame", "robot_base_frame", "odom_covariance_topic", *ODOMETRY},
    "DiffDrive": {"left_joint", "right_joint", "wheel_separation", "wheel_radius", "topic"}
    | {"frame_id", "child_frame_id", *ODOMETRY, *LIMITS},
}


def complaints(file):
    environment = os.environ | {"SDF_PATH": str(share("worlds"))}
    command = ["gz", "sdf", "-k", file]
    check = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    # Harmonic's sensors read <gz_frame_id>, which its SDF schema does not list.
    said = re.sub(
        r".*XML Element\[gz_frame_id\], child of element\[sensor\].*", "", check.stdout + check.stderr
    )
    return "" if "Valid." in said and "Error" not in said and "Warning" not in said else said


@pytest.mark.gazebo
@pytest.mark.parametrize("file", [MODEL, *bundled_worlds().values()], ids=lambda file: file.name)
def test_gazebo_finds_a_bundled_file_valid(file):
    assert complaints(file) == ""


@pytest.mark.gazebo
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [(MODEL, "<child>camera<", "<child>camra<"), (GRID, "model://wheelchair", "model://chair")],
    ids=["model", "world"],
)
def test_gazebo_objects_to_a_broken_copy(tmp_path, file, old, new):
    (copy := tmp_path / file.name).write_text(file.read_text().replace(old, new, 1))
    assert "Error" in complaints(copy)


@pytest.mark.parametrize("file", bundled_worlds().values(), ids=lambda file: file.name)
def test_a_world_has_the_systems_of_the_one_that_is_run_and_downloads_nothing(file):
    world, grid = (ET.parse(path).find("world") for path in (file, GRID))
    assert [p.attrib for p in world.findall("plugin")] == [p.attrib for p in grid.findall("plugin")]
    assert [uri.text for uri in world.iter("uri")] == ["model://wheelchair"]


@pytest.mark.parametrize("file", [MODEL, *bundled_worlds().values()], ids=lambda file: file.name)
def test_a_system_is_given_only_tags_that_it_reads(file):
    plugins = ET.parse(file).findall("*/plugin")
    assert plugins
    for plugin in plugins:
        assert {tag.tag for tag in plugin} <= TAGS.get(plugin.get("name").rpartition("::")[2], set())


def test_the_bumper_covers_collisions_that_the_chair_has():
    link = ET.parse(MODEL).find("model/link[@name='base_link']")
    felt = {collision.text for collision in link.findall("sensor/contact/collision")}
    assert felt == {
        collision.get("name")
        for collision in link.findall("collision[geometry]")
        if collision.find("geometry/box") is not None
    }


def test_the_model_cancels_its_command_four_times_a_second():
    """One stop in Gazebo falls at a random moment between two cancellations."""
    model = ET.parse(MODEL).find("model")
    tick = model.find("plugin/input").get("topic")
    assert float(model.findtext(f"plugin[odom_topic='{tick}']/odom_publish_frequency")) >= 4


def test_the_camera_is_off_until_something_subscribes():
    entries = yaml.safe_load(share("config/gazebo/bridge.yaml").read_text())
    assert [entry.get("lazy") for entry in entries if "camera" in entry["gz_topic_name"]] == [True, True]


def test_gazebo_takes_the_arguments_of_the_built_in_simulator():
    built_in, gazebo = (defaults(share("launch", f"{name}.launch.yaml")) for name in ("sim", "gazebo"))
    assert gazebo == built_in | {"headless": "false", "rviz": "false"}
