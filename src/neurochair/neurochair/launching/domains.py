"""Keeps `demo` and `bench`, which arm themselves, out of the ROS domain of a real chair.

Each side claims its domain first, and then looks for the other's claim, so whichever comes second finds the
first. A claim is a name in Linux's abstract socket namespace: it is seen by every user, reaches just as far
as loopback does, and goes with its process.
"""

import os
import re
import socket
import subprocess
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Literal

from neurochair.core.errors import UserError
from neurochair.launching.discovery import NETWORK, RANGE

DOMAIN = "ROS_DOMAIN_ID"
Role = Literal["chair", "demo"]

_IN_DEMO = "NEUROCHAIR_DEMO"  # set for the nodes of a demo
_SOCKETS = Path("/proc/net/unix")
_HIGHEST = 232  # DDS has no ports beyond it
_SPARE = range(100, 0, -1)  # above these, DDS's ports run into Linux's ephemeral ones
_WAYS_OUT = (NETWORK, "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")
_PATIENCE = 30.0


def stated_domain() -> int | None:
    text = os.environ.get(DOMAIN, "").strip()
    if text and not (text.isdecimal() and int(text) <= _HIGHEST):
        raise UserError(f"{DOMAIN} is '{text}', but it should be a whole number from 0 to {_HIGHEST}.")
    return int(text) if text else None


def claimed_by(role: Role) -> list[int]:
    """The domain of each claim on this computer."""
    sockets = _SOCKETS.read_text(errors="replace") if _SOCKETS.exists() else ""
    return [int(domain) for domain in re.findall(rf"@neurochair/{role}/(\d+)/", sockets)]


def claim_for_chair(domain: int) -> ExitStack:
    """Keep demos out of `domain` until the result is closed."""
    with ExitStack() as stack:
        if os.environ.get(_IN_DEMO) != str(domain):
            _claim("chair", domain, stack)
            if domain in claimed_by("demo"):
                raise UserError(
                    f"A demo is running in ROS domain {domain}, which a real chair may not share. "
                    f"End the demo, or give the chair another {DOMAIN}."
                )
        return stack.pop_all()


@contextmanager
def demo_domain(wanted: int | None = None) -> Iterator[int]:
    """Meanwhile, what this process starts runs on loopback, in the domain given, where no chair is.

    That is `wanted` if it may be, and else an empty one.
    """
    with ExitStack() as stack:
        stack.callback(os.environ.update, dict(os.environ))
        stack.callback(os.environ.clear)
        spare = (domain for domain in _SPARE if domain != stated_domain() and _is_empty(domain))
        candidates = [*([] if wanted is None else [wanted]), *spare]
        for name in _WAYS_OUT:
            os.environ.pop(name, None)
        for domain in candidates:
            os.environ.update({DOMAIN: str(domain), _IN_DEMO: str(domain), RANGE: "LOCALHOST"})
            with ExitStack() as claim:
                _claim("demo", domain, claim)
                alone = domain not in claimed_by("chair") and claimed_by("demo").count(domain) <= 1
                if alone and (_is_empty(domain) or not _has_robot()):
                    yield domain
                    return
        raise UserError(f"Every ROS domain from 1 to {max(_SPARE)} is in use. End what runs in one of them.")


def _claim(role: Role, domain: int, stack: ExitStack) -> None:
    if _SOCKETS.exists():
        claim = stack.enter_context(socket.socket(socket.AF_UNIX))
        claim.bind(f"\0neurochair/{role}/{domain}/{uuid.uuid4().hex}")


def _is_empty(domain: int) -> bool:
    """Whether the discovery ports of its first participants are all free (DDSI-RTPS's default ports)."""
    with suppress(OSError):
        for participant in range(16):
            with socket.socket(type=socket.SOCK_DGRAM) as probe:
                probe.bind(("127.0.0.1", 7410 + 250 * domain + 2 * participant))
        return True
    return False


def _has_robot() -> bool:
    """Another maker's base claims nothing, and yet obeys `cmd_vel`. In doubt, there is one."""
    with suppress(subprocess.TimeoutExpired):
        probe = [sys.executable, "-P", "-m", "neurochair_nodes.robot_probe"]
        return subprocess.run(probe, capture_output=True, timeout=_PATIENCE, check=False).returncode != 0
    return True
