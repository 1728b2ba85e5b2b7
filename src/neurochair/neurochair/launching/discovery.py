"""The one rule for DDS's discovery range: this computer, unless the user asks for more."""

import os

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
NETWORK = "NEUROCHAIR_NETWORK"


def discovery_range() -> str:
    """A stated range holds, even against NEUROCHAIR_NETWORK=1."""
    stated = "LOCALHOST" if os.environ.get("ROS_LOCALHOST_ONLY") == "1" else os.environ.get(RANGE)
    # Sourcing ROS 2 sets SUBNET by itself, so there it is nobody's wish.
    if stated and not (stated == "SUBNET" and os.environ.get("ROS_DISTRO")):
        return stated
    return "SUBNET" if os.environ.get(NETWORK) == "1" else "LOCALHOST"


def overruled_network() -> str:
    """Why NEUROCHAIR_NETWORK=1 has no effect, if it is set and has none."""
    if os.environ.get(NETWORK) != "1" or (chosen := discovery_range()) not in {"LOCALHOST", "OFF"}:
        return ""
    setting = "ROS_LOCALHOST_ONLY=1" if os.environ.get("ROS_LOCALHOST_ONLY") == "1" else f"{RANGE}={chosen}"
    return f"{NETWORK}=1 has no effect while {setting} is set. Unset that to reach other computers."
