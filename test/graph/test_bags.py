"""Recording a live graph, and playing a bag into one."""

import resource
import time

import pytest
from neurochair_msgs.msg import Command, Eeg, SafetyStatus

from neurochair_nodes import convert
from support.bags import RELEASED, decoded_by_mcap, result_of
from support.graph import Graph


def test_a_full_disk_is_reported_and_a_killed_recorder_loses_under_a_second(tmp_path, cli):
    def hear_eeg(count):
        wanted = len(graph.heard["eeg"]) + count
        graph.wait_for(lambda: len(graph.heard["eeg"]) >= wanted, "more EEG came")

    with Graph(tmp_path, "launch", "sim", "record:=killed") as graph:
        graph.listen("eeg", Eeg)
        graph.wait_for_state(SafetyStatus.ARMED)
        with graph.beside("launch", "record", "record:=full") as second:
            graph.wait_for((tmp_path / "full" / "metadata.yaml").exists, "a second recorder began")
            second.process_of("recorder").rlimit(resource.RLIMIT_FSIZE, (1000, 1000 * 1000))
            graph.wait_for(lambda: "Driving goes on" in second.output, "it reported the full disk")
        graph.process_of("recorder").kill()
        killed_at = time.time()
        hear_eeg(10)
        assert graph.newest("safety/status").state == SafetyStatus.ARMED

    last = decoded_by_mcap(tmp_path / "killed")["/eeg"][-1]
    assert convert.from_stamp(last.header.stamp) > killed_at - 1
    assert result_of(cli("replay", tmp_path / "killed", "--json"))["differing"] == 0
    assert "synthetic EEG" in cli("replay", tmp_path / "killed").out, "whatever the second recorder guessed"


def test_an_existing_bag_is_never_overwritten(tmp_path):
    (tmp_path / "bag").mkdir()
    (tmp_path / "bag" / "metadata.yaml").write_text("mine")
    with Graph(tmp_path, "launch", "record", "record:=bag") as graph:
        assert graph.finish() == 2
    assert [path.read_text() for path in (tmp_path / "bag").iterdir()] == ["mine"]


def test_a_bag_plays_into_live_decoders_looped_with_fresh_stamps_and_moves_no_chair(tmp_path):
    arguments = (f"bag:={RELEASED}", "offset:=3", "rate:=3", "loop:=true")
    with Graph(tmp_path, "launch", "replay", *arguments) as graph:
        graph.listen("replay/commands", Command)
        graph.listen("replay/eeg", Eeg)

        def starts():
            return [message.index for message in graph.messages("replay/eeg")]

        graph.wait_for(lambda: starts() != sorted(starts()), "the bag began again")
        topics = {name for name, _ in graph.node.get_topic_names_and_types()}

    # This test may have joined the first round late, but it heard the second begin.
    first = min(graph.messages("replay/eeg"), key=lambda message: message.index)
    assert first.index / first.rate == pytest.approx(3, abs=0.5)
    assert convert.from_stamp(first.header.stamp) == pytest.approx(time.time(), abs=60)
    assert {command.scheme for command in graph.messages("replay/commands")} == {"tanaka"}
    assert {name for name in topics if not name.startswith("/replay/")} <= {
        *("/rosout", "/parameter_events", "/safety/status")  # The last is this test's own.
    }
    assert "/replay/cmd_vel" not in topics
