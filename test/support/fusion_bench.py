"""Fusion's node for `destinations`, in this process, on a clock that the test steps. And a stand-in Nav2."""

import time
import uuid
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import rclpy
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TwistStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from neurochair_msgs import msg
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import qos_profile_action_status_default
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from neurochair.bags.messages import from_tick
from neurochair.core.geometry import Pose, Velocity
from neurochair.decoders.streaming import Prediction
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import load_world
from neurochair_nodes import convert
from neurochair_nodes.fusion_node import FusionNode
from neurochair_nodes.runtime import EVERY, LATCHED
from support.destinations import CLASSES, rest
from support.graph import free_domain

#: The frame that odometry began in, which is far from the map's.
ODOM = Pose(40.0, -7.0, 2.0)

_INPUTS = {
    "/clock": Clock,
    "odom": Odometry,
    "scan_fused": LaserScan,
    "predictions/ssvep": msg.Prediction,
    "safety/status": msg.SafetyStatus,
    "tf": TFMessage,
    "add_place": String,
    "initialpose": PoseWithCovarianceStamped,
}
_OUTPUTS = {
    "ticks": (msg.Tick, EVERY),
    "cmd_vel_requested": (TwistStamped, EVERY),
    "map_pose": (PoseStamped, EVERY),
    "tf": (TFMessage, EVERY),
    "screen": (msg.Screen, LATCHED),
    "places": (msg.Places, LATCHED),
    "map": (OccupancyGrid, LATCHED),
}


class Bench:
    """Stands in for the decoder, safety and a chair that only the test moves. `each_tick` holds more."""

    def __init__(self, map_file):
        self.fusion, self.node = FusionNode(), rclpy.create_node("lab")
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.fusion)
        self._executor.add_node(self.node)
        self.chair, self.time = Simulator(load_world(map_file)), 100.0
        self.heard, self.each_tick, self._lagging = defaultdict(list), [], ["rest"] * 10
        self._inputs = {
            topic: self.node.create_publisher(kind, topic, LATCHED) for topic, kind in _INPUTS.items()
        }
        for topic, (kind, qos) in _OUTPUTS.items():
            self.node.create_subscription(kind, topic, self.heard[topic].append, qos)
        self.wait_for(lambda: self.heard["screen"])

    @property
    def screen(self):
        return convert.from_screen(self.heard["screen"][-1])

    def send(self, topic, message):
        self._inputs[topic].publish(message)

    def arm(self, state="armed"):
        self.send("safety/status", msg.SafetyStatus(state=state))

    def wait_for(self, condition):
        deadline = time.monotonic() + 300
        while not (result := condition()):
            assert time.monotonic() < deadline, self.heard["screen"][-1:]
            self._executor.spin_once(0.01)
        return result

    def pass_time(self, seconds):
        self.time += seconds
        self.send("/clock", Clock(clock=convert.to_stamp(self.time)))

    def tick(self, answer=rest):
        self.pass_time(0.1)
        odometry, scan = ODOM.compose(self.chair.pose), self.chair.scan()
        self.send("odom", convert.to_odometry(odometry, Velocity(), convert.to_stamp(self.time)))
        self.send("scan_fused", convert.to_scan(_from_axle(scan), self.time))
        for act in self.each_tick:
            act()
        self._lagging.append(answer(self.screen))
        name, decided = self._lagging.pop(0), len(self.heard["ticks"])
        shares = {other: 0.97 if other == name else 0.01 for other in CLASSES}
        said = Prediction("ssvep", self.time, shares, name.removeprefix("rest"))
        self.send("predictions/ssvep", convert.to_prediction(said))
        return from_tick(self.wait_for(lambda: self.heard["ticks"][decided:])[0])

    def until(self, condition, answer=rest):
        """Gives the first tick for which the condition holds."""
        return self.wait_for(lambda: condition(tick := self.tick(answer)) and tick)

    def amcl(self):
        """As nav2_amcl does at each scan, with its default `transform_tolerance`."""
        link = convert.to_transform(convert.to_stamp(self.time + 1), "map", "odom", Pose().seen_from(ODOM))
        self.send("tf", TFMessage(transforms=[link]))


def _from_axle(scan):
    """As on `scan_fused`, whose origin is base_link."""
    hits, ranges = scan.returns(scan.range_max, len(scan.ranges)), np.full(360, np.nan)
    ranges[np.rint(np.angle(hits, deg=True)).astype(int)] = np.abs(hits)
    return replace(scan, ranges=ranges, angle_min=0.0, angle_increment=np.pi / 180, origin=Pose())


@contextmanager
def fusion_bench(map_file, **parameters):
    given = {"scheme": "destinations", "use_sim_time": "true", "map": map_file, **parameters}
    words = [word for name, value in given.items() for word in ("-p", f"fusion:{name}:={value}")]
    rclpy.init(args=["--ros-args", *words], domain_id=free_domain())
    try:
        yield Bench(map_file)
    finally:
        rclpy.shutdown()


class StandInNav2:
    """What bt_navigator and collision_monitor show to others. It asks for `velocity` even without a goal."""

    def __init__(self, bench, kind, velocity):
        self._bench, self._kind, self.velocity = bench, kind, velocity
        self.accepts, self.goals = True, []
        node, action = bench.node, "navigate_to_pose/_action"
        self._statuses = GoalStatusArray()
        self._status = node.create_publisher(
            GoalStatusArray, f"{action}/status", qos_profile_action_status_default
        )
        self._velocities = node.create_publisher(kind, "cmd_vel_nav2", 1)
        self.server = node.create_service(CancelGoal, f"{action}/cancel_goal", self._on_cancel)
        node.create_subscription(PoseStamped, "goal_pose", self._on_goal, 1)
        self.accept(bench.time - 30)  # A server goes on telling of goals that have ended.
        self.end(GoalStatus.STATUS_SUCCEEDED)
        bench.each_tick.append(self._drive)
        bench.wait_for(self._velocities.get_subscription_count)

    @property
    def status(self):
        return self._statuses.status_list[-1].status

    def accept(self, time):
        """A goal that is under way is aborted."""
        self.end(GoalStatus.STATUS_ABORTED)
        info = GoalInfo(stamp=convert.to_stamp(time))
        info.goal_id.uuid = list(uuid.uuid4().bytes)
        self._statuses.status_list.append(GoalStatus(goal_info=info, status=GoalStatus.STATUS_EXECUTING))
        self._status.publish(self._statuses)

    def end(self, status):
        if self._statuses.status_list and self.status == GoalStatus.STATUS_EXECUTING:
            self._statuses.status_list[-1].status = status
            self._status.publish(self._statuses)

    def _on_goal(self, message):
        self.goals.append(message)
        if self.accepts:
            self.accept(self._bench.time)

    def _on_cancel(self, request, response):
        assert request == CancelGoal.Request(), "only zeros mean every goal"
        self.end(GoalStatus.STATUS_CANCELED)
        return response

    def _drive(self):
        if self.velocity:
            twist = convert.to_twist(self.velocity)
            self._velocities.publish(TwistStamped(twist=twist) if self._kind is TwistStamped else twist)
