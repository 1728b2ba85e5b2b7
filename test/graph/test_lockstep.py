import time

import rclpy
from builtin_interfaces.msg import Time
from neurochair_msgs.msg import Prediction
from rosgraph_msgs.msg import Clock

from neurochair_nodes.safety_node import Safety
from support.graph import free_domain


def test_safety_dates_a_message_by_the_newest_clock_though_it_stalled_since_reading_one(monkeypatch):
    """Dated too early, a prediction would hold the world short of the next one until patience ran out."""
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    parameters = ["-p", "lockstep:=true", "-p", "use_sim_time:=true", "-p", "guard:=false"]
    rclpy.init(args=["--ros-args", *parameters], domain_id=free_domain())
    try:
        safety = Safety()
        clock = safety.create_publisher(Clock, "/clock", 1)
        (predictions,) = (each for each in safety.subscriptions if each.msg_type is Prediction)
        deadline = time.monotonic() + 20
        while safety.get_clock().now().nanoseconds != 10**9:
            assert time.monotonic() < deadline, "the message was dated by the old clock"
            clock.publish(Clock(clock=Time(sec=1)))
            predictions.callback(Prediction(kind="mi"))
    finally:
        rclpy.shutdown()
