import csv
import json

from neurochair.calibration.simulated_run import calibration_run
from neurochair.decoders.model import load_model
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from support.eeg import save, synthetic_run


def test_a_trained_model_decodes_another_run(cli, tmp_path):
    model = tmp_path / "mödel file"
    trained = cli(
        "train", "mi", save(synthetic_run(1, repeats=10), tmp_path / "a.edf"), "-o", model, "--json"
    )
    assert json.loads(trained.out.splitlines()[-1])["accuracy"] == load_model(model).quality["accuracy"] > 0.9

    unseen = synthetic_run(2)
    rows = list(csv.DictReader(cli("decode", model, save(unseen, tmp_path / "b.fif")).out.splitlines()))
    assert list(rows[0]) == ["time", "rest", "left", "right", "command"]
    for trial in unseen.trials(["left", "right"]):
        during = [row for row in rows if 1 < float(row["time"]) - trial.time < trial.duration]
        assert {row["command"] for row in during} == {"", trial.name}


def test_train_warns_when_a_person_is_at_chance(cli, tmp_path):
    run = calibration_run(SyntheticBrain(1, SyntheticSettings(erd=0)), "mi", ["left", "right"], seed=1)
    result = cli("train", "mi", save(run, tmp_path / "a.fif"), "-o", tmp_path / "model")
    assert result.status == 0
    assert "no better than chance" in result.err
