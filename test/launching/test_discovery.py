import pytest

from neurochair.launching.discovery import RANGE, discovery_range, overruled_network

SOURCED = {"ROS_DISTRO": "jazzy", RANGE: "SUBNET"}


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "LOCALHOST"),
        (SOURCED, "LOCALHOST"),
        (SOURCED | {"NEUROCHAIR_NETWORK": "0"}, "LOCALHOST"),
        (SOURCED | {"NEUROCHAIR_NETWORK": "1"}, "SUBNET"),
        (SOURCED | {RANGE: "OFF"}, "OFF"),
        ({RANGE: "SUBNET"}, "SUBNET"),
        ({"NEUROCHAIR_NETWORK": "1"}, "SUBNET"),
        ({"NEUROCHAIR_NETWORK": "1", RANGE: "LOCALHOST"}, "LOCALHOST"),
        (SOURCED | {"NEUROCHAIR_NETWORK": "1", RANGE: "LOCALHOST"}, "LOCALHOST"),
        (SOURCED | {"NEUROCHAIR_NETWORK": "1", "ROS_LOCALHOST_ONLY": "1"}, "LOCALHOST"),
    ],
)
def test_discovery_leaves_this_computer_only_when_asked(monkeypatch, variables, expected):
    for name in ("ROS_DISTRO", "ROS_LOCALHOST_ONLY", "NEUROCHAIR_NETWORK", RANGE):
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert discovery_range() == expected
    assert bool(overruled_network()) == (variables.get("NEUROCHAIR_NETWORK") == "1" and expected != "SUBNET")
