import csv

import mne
import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.decoders.model import load_model
from support.bags import RELEASED, SITES, decoded_by_mcap, result_of, write_run
from support.eeg import synthetic_run


@pytest.fixture(scope="module")
def topics():
    return decoded_by_mcap(RELEASED)


@pytest.fixture(scope="module")
def samples(topics):
    return np.concatenate([chunk.samples for chunk in topics["/eeg"]]).reshape(-1, 5).T


@pytest.fixture(scope="module")
def cues(topics):
    def seconds(message):
        return message.header.stamp.sec + message.header.stamp.nanosec / 1e9

    return [
        (m.name, pytest.approx(seconds(m) - seconds(topics["/eeg"][0]), abs=0.005))
        for m in topics["/markers"]
    ]


def test_inspect_describes_a_bag(cli, samples):
    found = result_of(cli("inspect", RELEASED, "--label", "rest=pause", "--json"))
    assert (found["rate"], found["channels"]) == (125, ["FC3", "C3", "Cz", "C4", "FC4"])
    assert found["seconds"] == samples.shape[1] / 125
    assert set(found["markers"]) == {"left", "right", "pause"}


def test_decode_gives_the_runs_own_predictions(cli, released_model, topics):
    rows = list(csv.DictReader(cli("decode", released_model, RELEASED).out.splitlines()))
    live = topics["/predictions/mi"]
    assert len(rows) >= len(live) > 500
    for row, prediction in zip(rows, live, strict=False):
        assert row["command"] == prediction.command
        assert [float(row[name]) for name in prediction.classes] == pytest.approx(
            prediction.probabilities, 1e-4
        )


def test_train_takes_a_bag(cli, tmp_path, released_model):
    bag = write_run(tmp_path / "bag", synthetic_run(7).pick(SITES).crop(0, 80), load_model(released_model))
    assert cli("train", "mi", bag, "-o", tmp_path / "new.model").status == 0
    assert "left" in cli("decode", tmp_path / "new.model", RELEASED, "--commands").out


@pytest.mark.parametrize(("suffix", "error"), [("fif", 1e-4), ("edf", 0.01)])
def test_mne_reads_an_export(cli, tmp_path, samples, cues, suffix, error):
    assert cli("export", RELEASED, "-o", tmp_path / f"run.{suffix}").status == 0
    raw = mne.io.read_raw(tmp_path / f"run.{suffix}", verbose="error")
    assert (raw.ch_names, raw.info["sfreq"]) == (["FC3", "C3", "Cz", "C4", "FC4"], 125)
    np.testing.assert_allclose(raw.get_data(units="uV")[:, : samples.shape[1]], samples, atol=error)
    notes = [(note["description"], note["onset"]) for note in raw.annotations]
    assert [note for note in notes if note[0] != "BAD_ACQ_SKIP"] == cues


def test_a_csv_export_reads_back_whole(cli, tmp_path, samples, cues):
    assert cli("export", RELEASED, "-o", tmp_path / "run.csv").status == 0
    recording = read_recording(tmp_path / "run.csv")
    assert (recording.channels, recording.rate) == (("FC3", "C3", "Cz", "C4", "FC4"), 125)
    np.testing.assert_array_equal(recording.samples, samples.astype(np.float32))
    assert [(marker.name, marker.time) for marker in recording.markers] == cues


def test_a_marker_stays_text_in_a_spreadsheet(cli, tmp_path):
    cli("export", RELEASED, "-o", tmp_path / "run.csv", "--label", "left=+1+1")
    rows = csv.DictReader((tmp_path / "run.csv").read_text().splitlines())
    assert {row["marker"] for row in rows} == {"", "rest", "right", "'+1+1"}


def test_an_unknown_format_is_refused(cli, tmp_path):
    refused = cli("export", RELEASED, "-o", tmp_path / "run.fiff")
    assert refused.status == 2
    assert "Did you mean '.fif'?" in refused.err
