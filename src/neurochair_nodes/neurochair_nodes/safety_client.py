"""The program behind `neurochair safety`: calls one of the safety node's services, or reads its status."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rclpy
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from neurochair_msgs.msg import SafetyStatus
from rclpy.exceptions import InvalidNamespaceException
from rclpy.node import Node
from rclpy.validate_namespace import validate_namespace
from std_srvs.srv import Trigger

from neurochair.core.errors import REFUSED, UserError, printable
from neurochair.core.parent_watchdog import end_with_launcher
from neurochair.core.program import run_program
from neurochair.launching.domains import DOMAIN, claimed_by, stated_domain
from neurochair_nodes.endpoints import full_name
from neurochair_nodes.runtime import EVERY, LATCHED
from neurochair_nodes.transport import init_ros

_TIMEOUT = 10.0  # seconds for DDS to find the node
_TIMEOUT_ELSEWHERE = 3.0  # once it has found another chair's


def main(action: str, namespace: str) -> int:
    end_with_launcher()  # A command that was killed must not arm the chair later.
    if action == "status":
        print(printable(": ".join(filter(None, status(namespace)))))
    elif action == "scanners":
        for frame, words in scanners(namespace).items():
            print(printable(f"{frame}: {words}"))
    else:
        agreed, words = call("emergency_stop" if action == "stop" else action, namespace)
        if not agreed:
            print(f"refused: {printable(words)}", file=sys.stderr)
            return REFUSED
        state, _, caution = words.partition(". ")
        print(printable(state))  # alone on stdout, where scripts read it
        if caution:
            print(f"warning: {printable(caution)}", file=sys.stderr)
    return 0


def call(service: str, namespace: str = "") -> tuple[bool, str]:
    """Whether safety agreed, and then its state, or else why not."""
    with _node(namespace) as node:
        client = node.create_client(Trigger, f"safety/{service}")
        _wait(node, client.service_is_ready)
        answer = client.call_async(Trigger.Request())
        _wait(node, answer.done)
        return answer.result().success, answer.result().message


def status(namespace: str = "") -> tuple[str, str]:
    """The state, and the reason for it."""
    with _node(namespace) as node:
        heard: list[SafetyStatus] = []
        node.create_subscription(SafetyStatus, "safety/status", heard.append, LATCHED)
        _wait(node, lambda: bool(heard))
        return heard[-1].state, heard[-1].reason


def scanners(namespace: str = "") -> dict[str, str]:
    """For each scanner's frame, where safety takes it to be and what it sees."""
    with _node(namespace) as node:
        name, reports = full_name("safety", node.get_namespace()), list[DiagnosticStatus]()
        node.create_subscription(
            DiagnosticArray,
            "diagnostics",
            lambda message: reports.extend(entry for entry in message.status if entry.name == name),
            EVERY,
        )
        _wait(node, lambda: bool(reports))
        if not reports[-1].values:
            raise UserError(
                "Safety has placed no scanner: the guard is off, or no usable scan has come on "
                "safety.scan_topics. 'neurochair doctor' finds a topic that does not match."
            )
        return {value.key: value.value for value in reports[-1].values}


@contextmanager
def _node(namespace: str) -> Iterator[Node]:
    namespace = f"/{namespace.strip('/')}"
    try:
        validate_namespace(namespace)
    except InvalidNamespaceException:
        raise UserError(
            f"'{namespace}' is no namespace: use letters, digits and _, a letter first."
        ) from None
    stated_domain()  # refuses a faulty one
    init_ros()
    try:
        yield Node(f"operator_{os.getpid()}", namespace=namespace, start_parameter_services=False)
    finally:
        rclpy.shutdown()


def _wait(node: Node, condition: Callable[[], bool]) -> None:
    deadline, elsewhere_until = time.monotonic() + _TIMEOUT, time.monotonic() + _TIMEOUT_ELSEWHERE
    while not condition():
        chairs = {space for name, space in node.get_node_names_and_namespaces() if name == "safety"}
        if not chairs or node.get_namespace() in chairs:
            elsewhere_until = time.monotonic() + _TIMEOUT_ELSEWHERE
        elif time.monotonic() > min(elsewhere_until, deadline):
            raise UserError(
                f"There is no chair in the namespace {node.get_namespace()}, only in "
                f"{', '.join(sorted(chairs))}. Add --namespace. To stop a chair now, press its stop button."
            )
        if time.monotonic() > deadline:
            domain = node.context.get_domain_id()
            demos = "".join(f" A demo has {DOMAIN}={other}." for other in {*claimed_by("demo")} - {domain})
            raise UserError(
                f"No safety node answers in ROS domain {domain}. Check that the launch is running with the "
                f"same {DOMAIN}.{demos} To stop the chair now, press its stop button."
            )
        rclpy.spin_once(node, timeout_sec=0.02)


if __name__ == "__main__":
    sys.exit(run_program(lambda: main(*sys.argv[1:])))
