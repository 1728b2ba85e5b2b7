"""Harmonic's lidar beside the built-in one, from poses all over each world."""

import json
import math
import time
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import shapely

from neurochair.core.geometry import Pose
from neurochair.core.resources import share
from neurochair.sim import gazebo
from neurochair.sim.world import bundled_worlds, load_world

pytestmark = [pytest.mark.gazebo, pytest.mark.usefixtures("loopback_only")]

POSES = 12
# Gazebo reads each beam from the nearest pixel of a cube map, whose faces of 90° have 128 pixels a side.
HALF_PIXEL = 1 / 128  # rad
RANGE_ERROR = 0.01  # m
SETTLED = 0.3  # simulated seconds, by which a chair has tipped onto its rear casters


def free_poses(world):
    """The start and seeded poses, in which chairs touch neither an obstacle nor each other."""
    random = np.random.default_rng(0)
    taken = shapely.union_all([world.chair.outline(world.start), *(body.outline for body in world.obstacles)])
    poses = [world.start]
    while len(poses) < POSES:
        pose = Pose(*random.uniform(world.bounds[:2], world.bounds[2:]), random.uniform(-math.pi, math.pi))
        if world.chair.outline(pose).distance(taken) > 0.05:
            poses.append(pose)
            taken |= world.chair.outline(pose)
    return poses


def with_chairs(text, poses):
    """The world with a chair at each pose, which scans in a frame of its number. No lidar sees a chair."""
    sdf = ET.fromstring(text)
    world = sdf.find("world")
    world.remove(world.find("include"))
    for number, (x, y, yaw) in enumerate(poses):
        chair = ET.parse(share("worlds", "wheelchair", "model.sdf")).find("model")
        chair.set("name", f"wheelchair_{number}")
        chair.find("link/sensor[@type='gpu_lidar']/gz_frame_id").text = str(number)
        ET.SubElement(chair, "pose").text = f"{x} {y} 0 0 0 {yaw}"
        world.append(chair)
    return ET.tostring(sdf)


def gazebo_ranges(file, count):
    """Each chair's scan, (chairs, beams)."""
    variables, log = gazebo.environment(file) | {"GZ_PARTITION": file.parent.name}, file.with_suffix(".json")
    echo = ["gz", "topic", "--echo", "--json-output", "--topic", "/scan"]
    with log.open("w") as output:
        processes = [
            gazebo.start(["gz", "sim", "-r", "-s", "--headless-rendering", str(file)], variables),
            gazebo.start(echo, variables, stdout=output),
        ]
    ranges, deadline = {}, time.monotonic() + 180
    try:
        while len(ranges) < count:
            assert [process.poll() for process in processes] == [None, None]
            assert time.monotonic() < deadline
            time.sleep(0.2)
            for scan in map(json.loads, log.read_text().split("\n")[:-1]):
                stamp = scan["header"].get("stamp", {})
                if int(stamp.get("sec", 0)) + stamp.get("nsec", 0) / 1e9 >= SETTLED:
                    ranges[int(scan["frame"])] = scan["ranges"]
    finally:
        for process in processes:
            process.kill()
            process.wait()
    return np.array([ranges[number] for number in range(count)], float)


def compare(world, text, folder):
    """For each beam, how far Gazebo's range is from the built-in one, and from all within half a pixel."""
    poses, lidar = free_poses(world), world.chair.lidar
    (file := folder / "world.sdf").write_bytes(with_chairs(text, poses))
    seen = gazebo_ranges(file, len(poses)).clip(max=lidar.range_max)
    fans = np.array(
        [
            [lidar.scan(Pose(x, y, yaw + turn), world.lidar_edges).ranges for x, y, yaw in poses]
            for turn in np.linspace(-HALF_PIXEL, HALF_PIXEL, 21)
        ]
    ).clip(max=lidar.range_max)
    straight = fans[len(fans) // 2]
    returns = np.minimum(seen, straight) < lidar.range_max
    return np.abs(seen - straight)[returns], np.maximum(fans.min(0) - seen, seen - fans.max(0))


@pytest.mark.parametrize("name", bundled_worlds())
def test_every_beam_agrees_to_within_half_a_pixel(tmp_path, name):
    world = load_world(name)
    errors, unexplained = compare(world, world.path.read_text(), tmp_path)
    print(f"{len(errors)} returns: 50, 99 and 100 % within {np.quantile(errors, [0.5, 0.99, 1]).round(3)} m")
    assert unexplained.max() < RANGE_ERROR


def test_beams_pass_under_a_bare_shelf_of_4_cm(tmp_path):
    world = load_world("grid")
    sdf = ET.parse(world.path).getroot()
    desk = sdf.find("world/model[@name='desk']/link")
    desk.remove(desk.find("visual[@name='drawers']"))
    _, unexplained = compare(world, ET.tostring(sdf), tmp_path)
    assert unexplained.max() > 0.5
