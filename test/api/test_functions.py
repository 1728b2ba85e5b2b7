"""`train`, `decode` and `drive` against the commands, and against mistakes. The EEG is synthetic."""

import csv
import json
from dataclasses import replace
from statistics import fmean

import mne
import numpy as np
import pytest
from sklearn.svm import SVC

import neurochair as nc
from support.eeg import save, synthetic_run

SEEN, UNSEEN = synthetic_run(1), synthetic_run(3)


@pytest.fixture(scope="module")
def model():
    return nc.train("mi", SEEN.to_mne(), validate=False)


def test_a_raw_trains_the_model_that_the_command_makes_of_its_file(cli, tmp_path):
    file = save(SEEN, tmp_path / "run_raw.fif")
    cli("train", "tanaka", file, "-o", tmp_path / "command.model")
    nc.train("tanaka", [mne.io.read_raw(file, verbose="error")]).save(str(tmp_path / "api.model"))
    ours, theirs = (nc.load_model(tmp_path / f"{name}.model") for name in ("api", "command"))
    assert (ours.quality, ours.sources) == (theirs.quality, theirs.sources)
    assert ours.quality["trials"] == 12


@pytest.mark.parametrize(("kind", "commands"), [("mi", False), ("mi", True), ("p300", False)])
def test_the_table_is_what_the_command_prints(cli, tmp_path, model, kind, commands):
    if kind == "p300":
        model = nc.train("p300", synthetic_run(1, kind), validate=False)
    model.save(tmp_path / "model")
    file = save(synthetic_run(3, kind).crop(0, 20), tmp_path / "run_raw.fif")
    header, *rows = csv.reader(
        cli("decode", tmp_path / "model", file, *["--commands"] * commands).out.split()
    )
    table = nc.decode(model, mne.io.read_raw(file, verbose="error"), commands=commands)
    assert list(table) == header
    for (name, column), printed in zip(table.items(), zip(*rows, strict=True), strict=True):
        assert list(column) == (
            list(printed) if name == "command" else pytest.approx(np.double(printed), 1e-5)
        )


def test_a_drive_from_memory_is_the_commands_from_files(cli, tmp_path, model):
    model.save(tmp_path / "model")
    (tmp_path / "config.yaml").write_text("schemes: {tanaka: {speed: 0.2}}")
    file = save(UNSEEN, tmp_path / "run_raw.fif")
    options = ["--model", tmp_path / "model", "--pilot-eeg", file, "--config", tmp_path / "config.yaml"]
    printed = json.loads(cli("drive", *options, "--runs", 2, "--seed", 5, "--json").out.splitlines()[-1])

    config, raw = {"schemes": {"tanaka": {"speed": 0.2}}}, mne.io.read_raw(file, verbose="error")
    runs = nc.drive(models=model, pilot_eeg=raw, config=config, runs=np.int64(2), seed=5)
    for key in ("success", "time_s", "path_m", "commands"):
        assert round(fmean(getattr(run, key) for run in runs), 4) == printed[key] > 0


def test_a_recording_built_by_hand_decodes_as_one_that_was_read(model):
    run = UNSEEN.crop(0, 10)
    by_hand = nc.Recording(run.samples.astype(float), [name.upper() for name in run.channels], 250)
    np.testing.assert_array_equal(nc.decode(model, by_hand)["left"], nc.decode(model, run)["left"])


def epochs():
    return mne.make_fixed_length_epochs(SEEN.to_mne(), verbose="error")


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda _: nc.train("mi", epochs()), "not Epochs.*continuous"),
        (lambda _: nc.train("mi", SEEN.samples), r"not ndarray.*Recording\(samples"),
        (lambda _: nc.train("svep", "absent.edf"), "Did you mean 'ssvep'"),
        (lambda _: nc.train([SEEN], "mi"), "decoder's name.*not list"),
        (lambda _: nc.train(SVC(), SEEN), "subclass PipelineDecoder"),
        (lambda _: nc.train("mi", "absent.edf"), "absent.edf: no such file"),
        (lambda _: nc.train("mi", SEEN, settings={"false_a_minute": 1}), "'false_per_minute'"),
        (lambda _: nc.train("mi", SEEN, settings=["window=1"]), "as a dict"),
        (lambda _: nc.train("mi", SEEN, labels="T1"), "OLD=NEW"),
        (lambda _: nc.Recording.from_mne(epochs()), "mne.io.Raw, not Epochs"),
        (lambda _: nc.Recording.from_mne(SEEN.to_mne(), ignored="Cz"), "Did you mean 'ignore'"),
        (lambda m: nc.decode(SEEN, m), "Expected a model.*not Recording"),
        (lambda m: nc.decode(m, [SEEN, UNSEEN]), "one run at a time"),
        (lambda m: nc.decode(m, replace(SEEN, samples=SEEN.samples.T)), r"\(channels, time\)"),
        (lambda m: nc.decode(m, replace(SEEN, samples=SEEN.samples * 1e-6)), "not EEG in µV"),
        (lambda m: nc.decode(m, replace(SEEN, rate=0.004)), "give it in Hz"),
        (lambda m: nc.decode(m, replace(SEEN, markers=[(1.0, "left")])), "should be a Marker"),
        (lambda m: nc.drive(scheme=m), "scheme's name.*not Model"),
        (lambda _: nc.drive(models=[SEEN]), "a model or a path, not Recording"),
        (lambda m: nc.drive(models=[m, m]), "<Model mi: rest, left, right> is a second model"),
        (lambda _: nc.drive(seed=-1), "seed is -1"),
        (lambda _: nc.drive(pilot="humane"), "no pilot .humane."),
        (lambda _: nc.drive(config={"safty": {}}), "Did you mean 'safety'"),
        (lambda _: nc.drive(pilot_eeg=UNSEEN), "needs a model of the same person"),
        (lambda m: nc.drive(models=m, pilot_eeg=SEEN.to_mne().crop(20)), "was trained on the EEG"),
    ],
)
def test_a_mistake_gets_one_message(model, mistake, cause):
    with pytest.raises(nc.UserError, match=cause):
        mistake(model)
