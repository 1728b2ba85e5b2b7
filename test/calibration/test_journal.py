import json

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.bags.reading import read_recording
from neurochair.calibration.folder import Folder
from neurochair.calibration.journal import GAP, Journal, finish, join
from neurochair.core.errors import UserError
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk

EPOCH, RATE, CHANNELS = 1.8e9, 100.0, ("C3", "C4")
SAMPLES = np.random.default_rng(0).normal(0, 20, (2, 1000)).astype(np.float32)


def second(number, drift=0.0):
    return Chunk(SAMPLES[:, 100 * number :][:, :100], CHANNELS, RATE, EPOCH + number + drift, 100 * number)


def write(stem, seconds=4):
    journal = Journal(stem, CHANNELS, RATE, {"eeg": "synthetic"})
    for number in range(seconds):
        journal.add_eeg(second(number))
        journal.add_trial([Marker(EPOCH + number + 0.25, "left", 0.5)])
    return journal


def test_a_finished_journal_is_a_versioned_fif_file_that_train_reads(tmp_path):
    journal = write(tmp_path / "one")
    journal.close()
    path = finish(journal.path)

    assert list(tmp_path.iterdir()) == [tmp_path / "one_raw.fif"]
    recording = read_recording(path)
    np.testing.assert_allclose(recording.samples, SAMPLES[:, :400], atol=1e-4)
    assert [(round(m.time, 4), m.name, m.duration) for m in recording.markers] == [
        (n + 0.25, "left", 0.5) for n in range(4)
    ]
    about = json.loads(mne.io.read_info(path, verbose=False)["description"])
    assert (about["format"], about["version"], about["eeg"]) == ("neurochair-calibration", 1, "synthetic")


@pytest.mark.parametrize("lost", [1, 10, 60, 700])
def test_a_crash_loses_at_most_the_last_trial(tmp_path, lost):
    journal = write(tmp_path / "one")
    journal.close()
    journal.path.write_bytes(journal.path.read_bytes()[:-lost] + b"\0" * 8)
    (recovered,) = Folder(tmp_path).recover()
    assert len(read_recording(recovered).markers) == 3


def test_a_journal_that_is_still_being_written_is_left_alone(tmp_path):
    journal = write(tmp_path / "one")
    assert Folder(tmp_path).recover() == []
    assert journal.path.exists()
    journal.close()


def test_a_journal_of_a_newer_version_is_kept_and_named(tmp_path, caplog):
    (tmp_path / "new.journal").write_text('{"format": "neurochair-calibration", "version": 2}\n')
    assert Folder(tmp_path).recover() == []
    assert (tmp_path / "new.journal").exists()
    assert "Upgrade" in caplog.text


def test_no_recording_is_ever_replaced(tmp_path):
    folder, paths = Folder(tmp_path), []
    for _ in range(3):
        journal = write(folder.new_stem("Ana", "imagery"), 1)
        journal.close()
        paths.append(finish(journal.path))
    assert folder.recordings("Ana", "imagery") == paths[::-1]
    with pytest.raises(UserError, match="exists already"):
        write(tmp_path / paths[0].name.removesuffix("_raw.fif"))


def test_a_stream_that_changes_its_channels_is_refused(tmp_path):
    journal = write(tmp_path / "one", 1)
    with pytest.raises(UserError, match="changed its channels"):
        journal.add_eeg(Chunk(SAMPLES[:1], ("C3",), RATE, EPOCH + 1, 100))
    journal.close()


@given(st.text())
def test_any_name_stays_in_the_folder(tmp_path, person):
    stem = Folder(tmp_path).new_stem(person, "imagery")
    assert stem.parent == tmp_path
    assert len(stem.name.encode()) < 200
    assert len(stem.name.split("_")) == 3


@given(st.sets(st.integers(0, 9), min_size=1))
def test_only_trials_with_all_their_eeg_are_kept_and_each_on_its_own_samples(arrived):
    chunks = [second(number, drift=number * 1e-3) for number in sorted(arrived)]
    trials = [[Marker(second(n, n * 1e-3).start + 0.5, str(n), 1.0)] for n in range(10)]
    recording = join(chunks, trials)
    kept = [marker for marker in recording.markers if marker.name != GAP]
    assert {int(marker.name) for marker in kept} == {n for n in arrived if n + 1 in arrived}
    for marker in kept:
        assert recording.samples[0, round(marker.time * RATE)] == SAMPLES[0, 100 * int(marker.name) + 50]
