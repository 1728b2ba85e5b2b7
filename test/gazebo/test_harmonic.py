"""The chair in real Gazebo Harmonic, commanded by the test. All times are simulated."""

import math
import signal
import time
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
import trimesh
import yaml
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry
from neurochair_msgs.msg import Contacts
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import CameraInfo, Image, JointState, LaserScan
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.resources import share
from neurochair.sim.world import load_world
from neurochair_nodes import convert
from neurochair_nodes.runtime import LATCHED, NEWEST
from sim.sdf_text import include, mesh, model, sdf, shape
from support.gazebo import is_running, seconds_to_stop, truth
from support.graph import Graph
from support.maps import two_rooms, write_map

pytestmark = [pytest.mark.gazebo, pytest.mark.usefixtures("loopback_only")]

CIRCLING = Velocity(0.4, 0.8)  # so that no wall does the stopping
TOPICS = {
    "/clock": Clock,
    "ground_truth": Odometry,
    "odom": Odometry,
    "scan": LaserScan,
    "contacts": Contacts,
}


class Chair:
    """Stands in for safety: it commands, and keeps the world from running ahead of it."""

    def __init__(self, graph):
        self.graph = graph
        for topic, kind in TOPICS.items():
            graph.listen(topic, kind)
        graph.listen("/tf", TFMessage)
        graph.listen("/tf_static", TFMessage, LATCHED)
        self._commands = graph.node.create_publisher(TwistStamped, "cmd_vel", NEWEST)
        self._limits = graph.node.create_publisher(Header, "clock_limit", NEWEST)
        graph.wait_for(lambda: all(map(graph.newest, TOPICS)), "every topic was heard", 180)
        graph.wait_for(self._commands.get_subscription_count, "the drive listened")

    @property
    def time(self):
        return convert.from_stamp(self.graph.newest("/clock").clock)

    def limit(self, limit):
        self._limits.publish(convert.header(limit, "test"))

    def drive(self, velocity, until, what):
        """None sends no command."""

        def step():
            if velocity:
                self._commands.publish(TwistStamped(twist=convert.to_twist(velocity)))
            self.limit(self.time + 0.15)
            time.sleep(0.02)
            return until()

        self.graph.wait_for(step, what, 120)

    def drive_for(self, velocity, seconds):
        end = self.time + seconds
        self.drive(velocity, lambda: truth(self.graph).time >= end, f"{seconds} s passed")

    def set_off(self):
        self.drive_for(CIRCLING, 0.5)
        self.drive(CIRCLING, lambda: truth(self.graph).velocity.linear > 0.38, "it drove at full speed")

    def hold(self):
        """Let the world stand still, so that the time of what comes next is known."""
        limit = round(self.time + 0.2, 2)
        self.graph.wait_for(lambda: self.limit(limit) or self.time > limit - 0.005, "the world stood")
        return limit


@contextmanager
def launched(folder, *arguments, timeout=None):
    """gazebo.launch.yaml without the files that it includes, which hold the rest of the graph."""
    actions = yaml.safe_load(share("launch", "gazebo.launch.yaml").read_text())["launch"]
    (drive,) = (a["node"] for a in actions if a.get("node", {}).get("exec") == "gazebo_drive")
    drive["param"] += [{"name": "timeout", "value": timeout}] if timeout else []
    file = folder / "chair.launch.yaml"
    file.write_text(yaml.dump({"launch": [action for action in actions if "include" not in action]}))
    with Graph(folder, "launch", file, "headless:=true", *arguments) as graph:
        yield Chair(graph)


@pytest.fixture(scope="class")
def chair(tmp_path_factory):
    with launched(tmp_path_factory.mktemp("gazebo")) as chair:
        yield chair


def scan_error(graph, name):
    world, scan = load_world(name), graph.newest("scan")
    expected = world.chair.lidar.scan(truth(graph).pose, world.lidar_edges)
    assert (scan.header.frame_id, len(scan.ranges)) == ("lidar", len(expected.ranges))
    return np.quantile(np.abs(np.minimum(scan.ranges, 99) - np.minimum(expected.ranges, 99)), 0.9)


class TestOneWorld:
    """Each leaves the chair near the middle of `grid`, but the last."""

    def test_the_wheels_the_lidar_and_the_frames_agree_with_the_true_pose(self, chair):
        graph = chair.graph
        chair.drive_for(Velocity(0.3, 0.0), 3)
        chair.drive_for(Velocity(0.0, 0.5), 1.5)
        chair.drive_for(STOP, 1)
        pose, believed = truth(graph).pose, convert.from_odometry(graph.newest("odom"))[0]
        assert pose.x > 0.6
        assert pose.yaw > 0.4
        assert believed == pytest.approx(pose, abs=0.05)
        assert scan_error(graph, "grid") < 0.03
        assert not any(message.names for message in graph.messages("contacts"))

        chain = Pose()
        for link in graph.newest("/tf").transforms:
            shift, turn = link.transform.translation, link.transform.rotation
            chain = chain.compose(Pose(shift.x, shift.y, 2 * math.atan2(turn.z, turn.w)))
        assert chain == pytest.approx(pose, abs=0.005)
        links = [*graph.newest("/tf").transforms, *graph.newest("/tf_static").transforms]
        parents = {link.child_frame_id: link.header.frame_id for link in links}
        assert parents.items() >= {"odom": "map", "base_link": "odom", "lidar": "base_link"}.items()
        headers = [(m.header.frame_id, m.child_frame_id) for m in map(graph.newest, ("odom", "ground_truth"))]
        assert headers == [("odom", "base_link"), ("map", "base_link")]

    def test_the_world_stops_at_a_limit_and_never_passes_it(self, chair):
        for _ in range(5):
            chair.drive_for(STOP, 0.3)
            limit = chair.hold()
            later = len(chair.graph.heard["/clock"]) + 20  # A paused world goes on telling the time.
            chair.graph.wait_for(lambda later=later: len(chair.graph.heard["/clock"]) > later, "it was told")
            assert chair.time == pytest.approx(limit)

    def test_only_the_drive_moves_the_chair_and_rviz_finds_what_it_shows(self, chair):
        node = chair.graph.node
        assert [end.node_name for end in node.get_subscriptions_info_by_topic("/cmd_vel")] == ["gazebo_drive"]
        assert [end.node_name for end in node.get_publishers_info_by_topic("/cmd_vel")] == ["listener"]
        view = yaml.safe_load(share("config/gazebo/view.rviz").read_text())["Visualization Manager"]
        shown = {each["Topic"]["Value"]: each["Class"] for each in view["Displays"] if "Topic" in each}
        assert shown.pop("/map").endswith("/Map")  # That one is fusion's: see test_whole_graph.py.
        for topic, display in shown.items():
            (end,) = node.get_publishers_info_by_topic(topic)
            assert end.topic_type.rpartition("/")[2] == display.rpartition("/")[2]
        frames = {view["Global Options"]["Fixed Frame"], view["Views"]["Current"]["Target Frame"]}
        assert frames <= {"map", "odom", "base_link"}

    def test_the_camera_and_the_joints_are_there_for_whoever_asks(self, chair):
        graph, kinds = chair.graph, {"camera/image": Image, "camera/camera_info": CameraInfo}
        kinds["joint_states"] = JointState
        listeners = [graph.listen(topic, kind) for topic, kind in kinds.items()]
        chair.drive(STOP, lambda: all(map(graph.newest, kinds)), "they came")
        for listener in listeners:
            graph.stop_listening(listener)
        image, about, joints = map(graph.newest, kinds)
        assert (image.encoding, len(image.data)) == ("rgb8", about.width * about.height * 3)
        assert np.std(image.data) > 5
        assert about.k[2] == about.p[2] == about.width / 2
        assert {"left_wheel_joint", "right_wheel_joint"} <= set(joints.name)

    @pytest.mark.parametrize("command", [None, Velocity(0.4, math.nan)], ids=["silence", "not a number"])
    def test_the_drive_stops_the_chair(self, chair, command):
        chair.set_off()
        lost = chair.time
        chair.drive_for(command, 1.2)
        assert seconds_to_stop(chair.graph, lost) < 0.5

    def test_a_wall_is_felt_until_the_chair_backs_away_and_the_floor_never(self, chair):
        graph = chair.graph
        assert not any(message.names for message in graph.messages("contacts"))
        chair.drive(Velocity(0.6, 0.0), lambda: graph.newest("contacts").names, "it touched")
        world, pose, (name, *_) = load_world("grid"), truth(graph).pose, graph.newest("contacts").names
        assert (
            min(b.outline.distance(world.chair.outline(pose)) for b in world.obstacles if b.name == name)
            < 0.05
        )
        chair.drive(Velocity(-0.3, 0.0), lambda: not graph.newest("contacts").names, "it was free")
        assert "[Err]" not in graph.output


def test_a_stall_locks_nothing_and_a_lost_drive_stops_the_chair_and_a_lost_bridge_the_launch(tmp_path):
    with launched(tmp_path, timeout=1.0) as chair:
        graph, drive = chair.graph, chair.graph.process_of("gazebo_drive")
        for process in (drive, graph.process_of("bridge")):
            chair.set_off()
            process.suspend()
            thaw = time.monotonic() + 1.5
            chair.drive(CIRCLING, lambda thaw=thaw: time.monotonic() > thaw, "the stall was over")
            process.resume()
        chair.drive_for(None, 1.5)  # A silence longer than the timeout needs no stop to end it.
        chair.set_off()

        killed = chair.hold()
        drive.kill()
        chair.drive_for(CIRCLING, 1.2)
        assert seconds_to_stop(graph, killed) < 0.5

        processes = graph.children()
        graph.process_of("bridge").kill()
        assert graph.finish() == 1
        assert "The bridge to Gazebo has ended" in graph.output
        graph.wait_for(lambda: not any(map(is_running, processes)), "all had ended")


def test_the_walls_of_a_turned_map_are_seen_and_felt(tmp_path):
    places = "start: [-1.2, 2.5, 0.5]\nplaces: {Door: [-2, 2.5]}"
    file = write_map(tmp_path, two_rooms(), origin=[0, 0, 1.4], places=places)
    with launched(tmp_path, f"world:={file}", "speed:=2") as chair:
        graph = chair.graph
        chair.drive_for(STOP, 0.3)
        assert truth(graph).pose == pytest.approx((-1.2, 2.5, 0.5), abs=0.01)
        assert scan_error(graph, file) < 0.03
        chair.drive(
            Velocity(0.4, 0.0), lambda: graph.newest("contacts").names == ["walls"], "it met the wall"
        )
        chair.drive_for(Velocity(0.4, 0.0), 1)
        world = load_world(file)
        assert world.chair.outline(truth(graph).pose).intersection(world.occupied).area < 0.005
        assert "[Err]" not in graph.output


def test_a_classic_world_with_a_raised_floor_in_its_one_mesh_runs_unedited(tmp_path):
    for folder in ("worlds", "models/hall"):
        (tmp_path / folder).mkdir(parents=True)
    floor, walls = [(-2, -2, 0), (2, 2, 0.1)], ([(0.8, -2, 0), (1, 2, 2)], [(-2, 1, 0), (1, 1.2, 2)])
    hall = trimesh.util.concatenate([trimesh.creation.box(bounds=box) for box in (floor, *walls)])
    hall.export(tmp_path / "models/hall/hall.dae")
    shapes = [shape(mesh("model://hall/hall.dae"), tag=tag) for tag in ("collision", "visual")]
    impossible = "<inertial><inertia><izz>9</izz></inertia></inertial>"
    text = sdf(model("hall", impossible, *shapes, inside="<static>true</static>"))
    (tmp_path / "models/hall/model.sdf").write_text(text)
    (tmp_path / "models/hall/model.config").write_text('<model><sdf version="1.9">model.sdf</sdf></model>')
    includes = "".join(include(f"model://{name}") for name in ("sun", "ground_plane", "hall"))
    file = tmp_path / "worlds/hall.world"
    file.write_text(f'<sdf version="1.6"><world name="default">{includes}</world></sdf>')
    with launched(tmp_path, f"world:={file}", "speed:=2") as chair:
        graph = chair.graph
        chair.drive_for(STOP, 0.3)
        assert scan_error(graph, file) < 0.03
        chair.drive(Velocity(0.4, 0.0), lambda: graph.newest("contacts").names == ["hall"], "it met the wall")
        assert truth(graph).pose.x == pytest.approx(0.8 - 0.45, abs=0.05)
        assert "[Err]" not in graph.output


@pytest.mark.parametrize("victim", ["gazebo", "launcher"])
def test_a_random_flat_runs_and_gazebo_never_outlives_its_launch(tmp_path, victim):
    with launched(tmp_path, "world:=flat:3") as chair:
        graph = chair.graph
        chair.drive_for(Velocity(0.3, 0.0), 1)
        chair.drive_for(STOP, 0.7)
        assert truth(graph).pose.distance_to(load_world("flat:3").start.point) > 0.15
        assert scan_error(graph, "flat:3") < 0.03
        processes, (server,) = graph.children(), graph.process_of("gazebo").children()
        connections = [c for c in server.net_connections("tcp") if c.status == psutil.CONN_LISTEN]
        assert {connection.laddr.ip for connection in connections} == {"127.0.0.1"}

        (graph.process if victim == "launcher" else graph.process_of(victim)).send_signal(signal.SIGKILL)
        deadline = time.monotonic() + 30
        while any(map(is_running, processes)):
            assert time.monotonic() < deadline
            time.sleep(0.05)
