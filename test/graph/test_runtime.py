import pytest
import rclpy
from rclpy.clock import ROSClock
from rclpy.time import Time
from rclpy.timer import Timer

from neurochair_nodes.runtime import advance_phase


@pytest.mark.parametrize(("elapsed", "left"), [(0, 50), (30, 50), (80, 20), (130, -30)])
def test_a_timer_is_only_ever_brought_forward_and_keeps_its_period(elapsed, left):
    context, clock = rclpy.Context(), ROSClock()
    context.init(initialize_logging=False)
    clock._set_ros_time_is_active(True)
    clock.set_ros_time_override(Time(nanoseconds=1000))
    timer = Timer(None, None, 100, clock, context=context)
    clock.set_ros_time_override(Time(nanoseconds=1000 + elapsed))
    advance_phase(timer)
    assert (timer.time_until_next_call(), timer.timer_period_ns) == (left, 100)
    context.shutdown()
