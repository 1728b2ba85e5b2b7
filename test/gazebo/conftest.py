from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def loopback_only():
    """Gazebo finds its peers by multicast, which a test may send nowhere else."""
    routes = [line.split()[0] for line in Path("/proc/net/route").read_text().splitlines()[1:]]
    assert set(routes) == {"lo"}, (
        "these tests need a network of their own: start them with ./run test --gazebo"
    )
