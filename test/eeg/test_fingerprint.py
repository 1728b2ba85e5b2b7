from dataclasses import replace
from itertools import combinations

import pytest

from neurochair.bags.reading import read_recording
from neurochair.eeg.fingerprint import fingerprint, marks
from support.eeg import imagery_file, save, synthetic_run


@pytest.mark.parametrize("name", ["copy.fif", "copy.edf"])
def test_a_recording_is_recognised_cropped_rescaled_and_converted(tmp_path, name):
    original = synthetic_run(1)
    copy = replace(original, samples=original.samples * 2).crop(30, 60).pick(["C4", "C3"])
    assert marks(read_recording(save(copy, tmp_path / name)), "C3") & set(fingerprint(original, "C3"))


def test_real_runs_that_are_full_of_mains_are_told_apart(eeg_root):
    runs = [read_recording(imagery_file(eeg_root, subject, run)) for subject in (5, 7) for run in (4, 8, 12)]
    found = [marks(run, "FC3") for run in runs]
    assert all(len(each) > 30 for each in found)
    assert all(one.isdisjoint(other) for one, other in combinations(found, 2))
