"""What a release saved in calibration must open in every later one. Never remake these files: add a folder.

Each folder holds one run of sawtooth waves, with a pause in it: as its journal, and as its recording.
"""

import shutil
from pathlib import Path

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.calibration.folder import Folder
from neurochair.calibration.journal import VERSION

FOLDERS = [Path(__file__).with_name(f"calibration-{version}") for version in range(1, VERSION + 1)]
MARKERS = [
    (0.25, "rest", 0.5),
    (1.0, "left", 0.75),
    (2.0, "BAD_gap", 0.0),
    (2.25, "selection/A", 1.0),
    (2.5, "target/A", 0.0),
    (2.75, "nontarget/B", 0.0),
]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_released_recording_opens_and_its_journal_is_recovered_to_the_same(folder, tmp_path):
    shutil.copy(folder / "sample.journal", tmp_path)
    (recovered,) = Folder(tmp_path).recover()
    for recording in map(read_recording, (folder / "sample_raw.fif", recovered)):
        assert (recording.channels, recording.rate) == (("C3", "C4"), 100.0)
        np.testing.assert_allclose(
            recording.samples, [np.arange(400) % 50, -(np.arange(400) % 20)], atol=1e-4
        )
        assert [(round(m.time, 4), m.name, m.duration) for m in recording.markers] == MARKERS
