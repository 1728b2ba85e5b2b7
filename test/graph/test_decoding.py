import csv

import pytest
from neurochair_msgs.msg import Eeg, Note, Prediction

from neurochair.eeg.synthetic import CHANNELS
from neurochair_nodes.convert import from_prediction
from neurochair_nodes.run_metadata import KEPT
from support.console import Amplifier
from support.eeg import save, synthetic_run
from support.graph import Graph


def test_the_graph_decides_as_decode_does(tmp_path, cli, imagery_model):
    file = save(synthetic_run(3).crop(0, 60), tmp_path / "rün: 3, 'new'.fif")
    rows = list(csv.DictReader(cli("decode", imagery_model, file).out.splitlines()))

    with Graph(tmp_path, "launch", "bci", f"models:={imagery_model}", f"file:={file}", "speed:=15") as graph:
        with graph.holding("acquisition"):
            # DDS may take seconds to find a listener, and drops what is published until then.
            graph.listen("predictions/mi", Prediction)
            graph.listen("notes", Note, KEPT)
            graph.wait_for(
                lambda: (
                    "model/mi" in {note.subject for note in graph.messages("notes")}
                    and graph.node.count_publishers("predictions/mi")
                ),
                "the decoder and the listener had found each other",
            )
        graph.wait_for(lambda: len(graph.heard["predictions/mi"]) == len(rows), "the whole file was decoded")
    live = [from_prediction(message) for message in graph.messages("predictions/mi")]

    assert {row["command"] for row in rows} == {"", "left", "right"}
    assert [p.command for p in live] == [row["command"] for row in rows]
    for name in ("rest", "left", "right"):
        assert [f"{p.probabilities[name]:.6g}" for p in live] == [row[name] for row in rows]
    offsets = [p.time - float(row["time"]) for p, row in zip(live, rows, strict=True)]
    assert offsets == pytest.approx([offsets[0]] * len(rows), abs=2e-6, rel=0)


def test_launch_arguments_put_a_stream_right(tmp_path):
    names = [*(name.lower() for name in CHANNELS[:-2]), "spare", "-"]
    hints = (f"channels:={','.join(names)}", "ignore:=spare", "unit:=uV", "rate:=250")
    with (
        Amplifier("cap") as amplifier,
        Graph(tmp_path, "launch", "sim", "pilot:=false", f"stream:={amplifier.name}", *hints) as graph,
    ):
        graph.listen("eeg", Eeg)
        eeg = graph.wait_for(lambda: graph.newest("eeg"), "EEG came")
    assert tuple(eeg.channels) == CHANNELS[:-2]


def test_a_mistake_in_a_node_ends_the_launch_with_one_message(tmp_path):
    with Graph(tmp_path, "launch", "bci", "models:=gone.model") as graph:
        assert graph.finish() == 2
    assert graph.output.count("gone.model: no such file") == 1
    assert "Traceback" not in graph.output
