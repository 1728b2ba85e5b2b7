"""Run a launch file: with `ros2 launch` where that is installed, else with our own strict runner."""

from neurochair.launching.launcher import launch_command, require_ros, run, why_no_ros

__all__ = ["launch_command", "require_ros", "run", "why_no_ros"]
