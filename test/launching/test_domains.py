import os
import socket
import sys

import pytest

from neurochair.core.errors import UserError
from neurochair.launching.discovery import NETWORK, RANGE, discovery_range
from neurochair.launching.domains import DOMAIN, claim_for_chair, claimed_by, demo_domain, stated_domain

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="claims need Linux")

UNUSED = 102 + os.getpid() % 100  # no graph of any test is up here


def test_a_demo_keeps_the_domain_it_is_given_but_stays_on_this_computer(monkeypatch):
    for name, value in {NETWORK: "1", RANGE: "SUBNET", "ROS_STATIC_PEERS": "localhost"}.items():
        monkeypatch.setenv(name, value)
    before = dict(os.environ)
    with demo_domain(UNUSED) as domain:
        assert domain == stated_domain() == UNUSED
        assert discovery_range() == "LOCALHOST"
        assert "ROS_STATIC_PEERS" not in os.environ
    assert dict(os.environ) == before
    assert UNUSED not in claimed_by("demo")


def test_a_demo_avoids_a_chair_and_another_demo():
    with claim_for_chair(UNUSED), demo_domain(UNUSED) as first, demo_domain(first) as second:
        assert len({UNUSED, first, second}) == 3


def test_unless_given_one_a_demo_takes_a_domain_that_nothing_uses(monkeypatch):
    monkeypatch.delenv(DOMAIN, raising=False)
    with demo_domain() as first:
        assert first != 0
    with socket.socket(type=socket.SOCK_DGRAM) as participant:
        participant.bind(("127.0.0.1", 7410 + 250 * first))
        with demo_domain() as second:
            assert second not in {0, first}
    monkeypatch.setenv(DOMAIN, str(first))
    with demo_domain() as third:
        assert third != first


@pytest.mark.parametrize("text", ["lab", "-1", "233", "1.5"])
def test_a_faulty_domain_is_named(monkeypatch, text):
    monkeypatch.setenv(DOMAIN, text)
    with pytest.raises(UserError, match="from 0 to 232"):
        stated_domain()
