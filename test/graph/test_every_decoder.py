import numpy as np
import pytest
import yaml
from neurochair_msgs.msg import Note, Prediction, Screen

from neurochair.bags.reading import read_recording
from neurochair.calibration.simulated_run import CalibrationRun
from neurochair.decoders import DECODERS
from neurochair.decoders.streaming import decode
from neurochair.eeg.intent import Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticBrain
from neurochair_nodes.convert import from_prediction
from neurochair_nodes.run_metadata import KEPT
from neurochair_nodes.runtime import LATCHED
from support.decoders import CLASSES, GIFTED, model_of, run_for
from support.eeg import save
from support.graph import Graph

PART = 24  # seconds of each kind of EEG


def node(executable, name, parameters, **more):
    values = [{"name": key, "value": value} for key, value in parameters.items()]
    return {"node": {"pkg": "neurochair_nodes", "exec": executable, "name": name, "param": values, **more}}


def test_every_decoder_decides_in_a_node_of_its_own_as_it_does_offline(tmp_path):
    attending = CalibrationRun(SyntheticBrain(2, GIFTED), seed=2)
    attending.hold(Intent(attention=CLASSES["p300"][0]), PART + 1, CLASSES["p300"])
    parts = [run.crop(0, PART) for run in (run_for("mi", 2), run_for("ssvep", 2), attending.recording())]
    markers = [
        Marker(m.time + PART * i, m.name, m.duration) for i, part in enumerate(parts) for m in part.markers
    ]
    samples = np.hstack([part.samples for part in parts])
    samples[0, -100:] += np.random.default_rng(0).normal(0, 150, 100)  # a clench
    file = save(Recording(samples, parts[0].channels, parts[0].rate, tuple(markers)), tmp_path / "all.fif")

    actions = [node("acquisition", "acquisition", {"file": str(file), "speed": 8.0, "wait_for_fusion": True})]
    topics = {name: f"/heard/{name.replace('-', '_')}" for name in DECODERS}
    for name, topic in topics.items():
        model_of(name).save(tmp_path / name)
        kind = model_of(name).decoder.kind
        parameters = {"kind": kind, "models": name if kind == "mi" else f"{name},mi"}
        remap = [{"from": f"predictions/{kind}", "to": topic}]
        actions.append(node("decoder", name.replace("-", "_"), parameters, remap=remap))
    (tmp_path / "all.launch.yaml").write_text(yaml.safe_dump({"launch": actions}))

    with Graph(tmp_path, "launch", "all.launch.yaml") as graph:
        for topic in topics.values():
            graph.listen(topic, Prediction)
        graph.listen("notes", Note, KEPT)
        graph.wait_for(
            lambda: len(graph.heard["notes"]) >= len(topics), "each decoder had found the listener"
        )
        graph.wait_for(lambda: all(map(graph.node.count_publishers, topics.values())), "all decoders were up")
        graph.node.create_publisher(Screen, "screen", LATCHED).publish(Screen())
        graph.wait_for(
            lambda: all(len(graph.heard[t]) == 30 * PART for t in topics.values()), "the file ended"
        )

    for name, topic in topics.items():
        live = [from_prediction(message) for message in graph.messages(topic)]
        offline = list(decode(model_of(name).decoder, read_recording(file)))
        assert [p.command for p in live] == [p.command for p in offline], name
        assert [p.probabilities for p in live] == [
            pytest.approx(p.probabilities, abs=1e-4) for p in offline
        ], name
        assert len({p.command for p in live}) > 1, name
