import json

import pytest
from neurochair_msgs.msg import Command, SafetyStatus

from support.bags import check_run
from support.graph import Graph


def test_a_hybrid_scheme_finishes_through_the_graph_with_a_node_for_each_decoder_and_replays(tmp_path, cli):
    with Graph(
        tmp_path, "demo", "--scheme", "su", "--speed", 4, "--guard", "--record", "bag", "--json"
    ) as graph:
        graph.listen("commands", Command)
        graph.wait_for_state(SafetyStatus.ARMED)
        assert graph.process_of("mi").pid != graph.process_of("p300").pid
        assert graph.finish() == 0, graph.output

    assert json.loads(graph.stdout.splitlines()[-1])["success"] == 1, graph.output
    commands = graph.messages("commands")
    assert {"left", "tv/quit", "right"} <= {command.name for command in commands}
    assert {tuple(prediction.kind for prediction in command.evidence) for command in commands} == {
        ("mi", "p300")
    }
    check_run(cli, tmp_path / "bag", tmp_path)


@pytest.mark.parametrize("scheme", ["long", "dong"])
def test_the_other_hybrids_replay_exactly(tmp_path, cli, scheme):
    with Graph(tmp_path, "demo", "--scheme", scheme, "--speed", 4, "--record", "bag") as graph:
        graph.listen("commands", Command)
        graph.wait_for(lambda: len(graph.heard["commands"]) >= 3, "it had given three commands")
    check_run(cli, tmp_path / "bag", tmp_path)
