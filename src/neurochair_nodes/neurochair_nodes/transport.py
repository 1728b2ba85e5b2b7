"""Starts rclpy with discovery kept to this computer, and Fast DDS kept off shared memory."""

import os
from collections.abc import Sequence
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions

from neurochair.core.resources import share
from neurochair.launching.discovery import RANGE, discovery_range

_PROFILE = "FASTRTPS_DEFAULT_PROFILES_FILE"
_OWN_SET_UP = (_PROFILE, "FASTDDS_DEFAULT_PROFILES_FILE", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")


def init_ros(arguments: Sequence[str] = (), context: rclpy.Context | None = None) -> None:
    """`rclpy.init` for every process of ours, however it was started."""
    os.environ[RANGE] = discovery_range()
    avoid_shared_memory()
    # rclpy's own handlers would close the publishers before a node's `last_words` could use them.
    rclpy.init(args=list(arguments), context=context, signal_handler_options=SignalHandlerOptions.NO)


def avoid_shared_memory() -> None:
    """There, a process that joins or dies can hold up every publisher for 0.3 to 2 s, and so stop a healthy
    chair. Another middleware, and a user's own DDS set-up, are left alone.
    """
    if "fastrtps" not in rclpy.get_rmw_implementation_identifier():
        return
    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    own = any(map(os.environ.get, _OWN_SET_UP)) or Path("DEFAULT_FASTRTPS_PROFILES.xml").exists()
    if os.environ.get(RANGE) == "LOCALHOST" and not own:
        # That range adds shared memory whatever else is set, so a profile stands in for it.
        os.environ.update({_PROFILE: str(share("config", "dds_loopback.xml")), RANGE: "SYSTEM_DEFAULT"})
