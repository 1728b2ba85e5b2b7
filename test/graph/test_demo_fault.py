import json

from neurochair_msgs.msg import SafetyStatus

from neurochair.safety.advice import advice_for
from support.graph import Graph


def test_a_demo_that_a_fault_ended_gives_advice_and_fails(tmp_path, imagery_model):
    with Graph(tmp_path, "demo", "--model", imagery_model, "--json") as graph:
        graph.wait_for_state(SafetyStatus.ARMED)
        graph.call("safety/emergency_stop")
        assert graph.finish() == 1
    assert "the chair was stopped: The operator's emergency stop" in graph.stdout
    assert advice_for("The operator's emergency stop.") in graph.stdout
    assert json.loads(graph.stdout.splitlines()[-1])["simulator"] == "built-in"
