import math
from xml.etree import ElementTree as ET

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.core.resources import share
from neurochair.core.scan import Scan
from neurochair.navigation.transforms import TransformTree

LEVEL = (0, 0, 0, 1)
ANGLES = st.floats(-math.pi, math.pi)


@given(ANGLES, ANGLES, st.sampled_from([(0, 0), (math.pi, 0), (0, math.pi), (math.pi, math.pi)]), ANGLES)
def test_a_return_lands_where_the_chain_of_transforms_puts_it(arm_yaw, yaw, roll_and_pitch, angle):
    arm, laser = Rotation.from_euler("z", arm_yaw), Rotation.from_euler("xyz", [*roll_and_pitch, yaw])
    tree = TransformTree()
    tree.add("base_link", "arm", (0.3, 0.1, 0.2), arm.as_quat())
    tree.add("/arm", "laser", (0.1, 0, 0), laser.as_quat())
    scan = tree.mount("base_link", "/laser").place(Scan(np.array([2.0]), angle, 0.01, 0.1, 12, Pose()))
    x, y, _ = arm.apply(laser.apply([2 * math.cos(angle), 2 * math.sin(angle), 0]) + np.array([0.1, 0, 0]))
    assert scan.returns(12, 1) == pytest.approx([complex(x + 0.3, y + 0.1)], abs=1e-6)


def test_a_scanner_may_hang_from_base_footprint():
    tree = TransformTree()
    tree.add("base_footprint", "base_link", (0.1, 0, 0.14), LEVEL)
    tree.add("base_footprint", "laser", (0.5, 0, 0.3), LEVEL)
    assert tree.mount("base_link", "laser").pose == pytest.approx((0.4, 0, 0))


def test_a_frame_that_is_not_on_the_chair_has_no_mount():
    tree = TransformTree()
    for parent, child in [("odom", "base_link"), ("odom", "wall"), ("a", "b"), ("b", "a")]:
        tree.add(parent, child, (1, 0, 0), LEVEL)
    assert [tree.mount("base_link", frame) for frame in ("wall", "a", "laser")] == [None] * 3


@pytest.mark.parametrize(
    ("rotation", "words"),
    [
        ((0, 0.2, 0, 0.98), "tilted by 23 degrees"),
        ((0, 0, 0, 0), "not a number"),
        ((math.nan, 0, 0, 1), "not a"),
    ],
)
def test_a_scanner_that_is_not_level_is_refused(rotation, words):
    tree = TransformTree()
    tree.add("base_link", "laser", (0, 0, 0), rotation)
    with pytest.raises(UserError, match=words):
        tree.mount("base_link", "laser")


def test_the_urdf_has_the_dimensions_of_the_sdf():
    def numbers(text):
        return [float(word) for word in text.split()][:3]

    urdf = ET.parse(share("worlds", "wheelchair", "wheelchair.urdf"))
    sdf = ET.parse(share("worlds", "wheelchair", "model.sdf")).find("model")
    shapes = [(link.get("name"), part) for link in urdf.findall("link") for part in link]
    assert {"base", "body", "seat", "rubber"} <= {part.get("name") for _, part in shapes}
    for link, part in shapes:
        twin = sdf.find(f"link[@name='{link}']/{part.tag}[@name='{part.get('name')}']")
        assert numbers(part.find("origin").get("xyz", "0 0 0")) == numbers(twin.findtext("pose", "0 0 0"))
        shape = part.find("geometry")[0]
        assert shape.attrib == {size.tag: size.text for size in twin.find(f"geometry/{shape.tag}")}
    for joint in urdf.findall("joint"):
        name = joint.find("child").get("link")
        pose = sdf.findtext(f"link[@name='{name}']/pose") or sdf.findtext(f"link/sensor[@name='{name}']/pose")
        assert numbers(joint.find("origin").get("xyz")) == numbers(pose)
