"""The real safety node, with scanners as labs mount them and as TF describes them."""

import math
import time
from dataclasses import replace

import numpy as np
import pytest
import yaml
from builtin_interfaces.msg import Time
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Eeg, Prediction
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from neurochair.bags.messages import from_fused_scan
from neurochair.core.geometry import Pose, Velocity
from neurochair.pipeline.simulator_settings import Disturbances
from neurochair.sim.simulator import Simulator
from neurochair_nodes import convert
from neurochair_nodes.frames import mount_transform
from neurochair_nodes.runtime import EVERY, LATCHED
from support.bags import check_run
from support.graph import Graph
from support.guarded import lidars, post, room

POST = 1.3 + 0.25j


class Lab:
    """Stands in for all that safety listens to, and asks to go straight on."""

    def __init__(self, graph, scanners, frames=None, topics=None):
        self.graph, self.frozen = graph, None
        self.chair = Simulator(room(post(POST.real, POST.imag)), disturbances=Disturbances(lidars=scanners))
        self.frames = {lidar.frame: lidar.frame for lidar in self.chair.lidars} | (frames or {})
        node = graph.node
        self._scans = {
            f: node.create_publisher(LaserScan, (topics or {}).get(f, "scan"), EVERY) for f in self.frames
        }
        kinds = {
            "odom": Odometry,
            "eeg": Eeg,
            "predictions/mi": Prediction,
            "cmd_vel_requested": TwistStamped,
        }
        self._outlets = {topic: node.create_publisher(kind, topic, EVERY) for topic, kind in kinds.items()}
        graph.listen("cmd_vel", TwistStamped)
        graph.listen("scan_fused", LaserScan)
        graph.listen("tf", TFMessage)
        self._stepped = time.time()
        node.create_timer(0.04, self._step)

    def publish_mounts(self):
        mounts = [
            mount_transform(Time(), "base_link", one.frame, one.mount, 0.3) for one in self.chair.lidars
        ]
        self.graph.node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
            TFMessage(transforms=mounts)
        )

    def arm(self):
        self.graph.wait_for(lambda: self.graph.call("safety/arm").success, "it was armed")

    def refusal(self, words):
        return self.graph.wait_for(lambda: words in self.graph.call("safety/arm").message, f"it said {words}")

    def sees_the_post(self):
        fused = self.graph.newest("scan_fused")
        return fused and np.abs(from_fused_scan(fused).returns(12, 360) - POST).min() < 0.08

    def _step(self):
        chair, before, now = self.chair, self._stepped, time.time()
        self._stepped = now
        if command := self.graph.newest("cmd_vel"):
            chair.command(convert.from_twist(command.twist))
        chair.step(min(now - before, 0.1))
        stamp = convert.to_stamp(now)
        for scan, _, taken in chair.scans():
            message = convert.to_scan(replace(scan, frame=self.frames[scan.frame]), now + taken - chair.time)
            self._scans[scan.frame].publish(message)
        self._outlets["odom"].publish(
            convert.to_odometry(self.frozen or chair.odometry, chair.velocity, stamp)
        )
        self._outlets["eeg"].publish(Eeg(header=convert.header(now)))
        self._outlets["predictions/mi"].publish(Prediction(header=convert.header(now), kind="mi"))
        self._outlets["cmd_vel_requested"].publish(convert.to_stamped_twist(Velocity(0.4), stamp))


def safety(folder, **settings):
    (config := folder / "config.yaml").write_text(yaml.safe_dump({"safety": settings}))
    node = {"pkg": "neurochair_nodes", "exec": "safety", "param": [{"name": "config", "value": str(config)}]}
    (file := folder / "safety.launch.yaml").write_text(yaml.safe_dump({"launch": [{"node": node}]}))
    return Graph(folder, "launch", file)


def assert_stops_at_the_post(lab):
    lab.graph.wait_for(lab.sees_the_post, "the post was seen where it is")
    lab.arm()
    lab.graph.wait_for(
        lambda: lab.graph.newest("safety/status").reason == "Stopped for an obstacle ahead.", "it stopped"
    )
    assert 0.6 < lab.chair.pose.x < 0.78


def test_two_lidars_on_one_topic_need_tf_and_are_then_fused(tmp_path):
    with safety(tmp_path) as graph:
        lab = Lab(graph, [mount | {"upside_down": True} for mount in lidars("ydlidar", "two corners")])
        lab.refusal("Publish a static transform from base_link")
        lab.publish_mounts()
        graph.wait_for(lab.sees_the_post, "the post was seen where it is")
        # Before driving, as the manual says. At its stop, the post is too near for the lidar to measure.
        with graph.beside("safety", "scanners") as check:
            assert check.finish() == 0
        first, second = check.stdout.splitlines()
        assert {first[:8], second[:8]} == {"laser_1:", "laser_2:"}
        assert "By TF, at x=0.45 m, y=0.34 m, yaw=0.79 rad" in check.stdout
        assert "the nearest is ahead" in check.stdout
        assert_stops_at_the_post(lab)


def test_without_tf_the_settings_place_the_lidar_and_frozen_odometry_is_a_fault(tmp_path):
    with safety(tmp_path, lidar_x=0.45, lidar_yaw=1.0, lidar_upside_down=True) as graph:
        lab = Lab(graph, [{"driver": "sllidar", "yaw": 1.0, "upside_down": True}])
        (mount,) = graph.wait_for(lambda: graph.newest("tf"), "its mount was published").transforms
        turn = mount.transform.rotation
        assert (mount.child_frame_id, mount.transform.translation.x) == ("laser_1", 0.45)
        assert (turn.x, turn.y, turn.w) == pytest.approx((math.cos(0.5), math.sin(0.5), 0))
        graph.wait_for(lab.sees_the_post, "the post was seen where it is")
        lab.frozen = Pose()
        lab.arm()
        assert "no progress" in graph.wait_for_state("fault").reason
        assert lab.chair.pose.x < 0.4


def test_two_lidars_with_one_frame_are_refused(tmp_path):
    with safety(tmp_path) as graph:
        Lab(graph, lidars("ldlidar", "two corners"), frames={"laser_2": "laser_1"}).refusal(
            "frame_id of its own"
        )


def test_a_depth_camera_on_its_own_topic_is_required_and_fused(tmp_path):
    with safety(tmp_path, scan_topics=["scan", "camera/scan"]) as graph:
        lab = Lab(graph, [{"driver": "sick"}, {"driver": "depth_camera"}], topics={"laser_2": "camera/scan"})
        lab.publish_mounts()
        assert_stops_at_the_post(lab)
        del lab.chair.lidars[1]
        assert "No scans on camera/scan" in graph.wait_for_state("fault").reason


def test_the_simulator_gives_tf_and_a_urdf_and_shared_arrives_with_an_upside_down_lidar(tmp_path, cli):
    settings = {"simulator": {"lidars": lidars("ldlidar", "front, upside down")}}
    (tmp_path / "lidar.yaml").write_text(yaml.safe_dump(settings))
    with Graph(tmp_path, "demo", "--config", "lidar.yaml", "--speed", 4, "--record", "bag") as graph:
        graph.listen("robot_description", String, LATCHED)
        graph.listen("tf_static", TFMessage, LATCHED)
        graph.listen("tf", TFMessage)
        assert graph.finish() == 0
    assert "reached the goal" in graph.stdout
    assert " 0 collisions" in graph.stdout
    assert '<robot name="wheelchair">' in graph.newest("robot_description").data
    links = [*graph.newest("tf").transforms, *graph.newest("tf_static").transforms]
    assert {link.child_frame_id: link.header.frame_id for link in links} == {
        "odom": "map",
        "base_link": "odom",
        **dict.fromkeys(["laser_1", "left_wheel", "right_wheel"], "base_link"),
    }
    check_run(cli, tmp_path / "bag", tmp_path)
