"""Files that real programs wrote."""

import json

import numpy as np
import pytest

from neurochair.bags.reading import read_recording

# Rate, channels, seconds, and some of the markers.
SAMPLES = {
    "edf/S001R03.edf": (160, 64, 125, {"T0": 15, "T1": 8, "T2": 7}),
    "bdf/biosemi.bdf": (2048, 69, 1, {"128": 1}),  # Of 72, three are for the eyes.
    "gdf/exoskeleton_sub-01_run-01.gdf": (256, 8, 222.9, {"33024": 8, "33026": 8, "32779": 32}),
    "brainvision/test.vhdr": (1000, 26, 7.9, {"Stimulus/S253": 2}),
    "xdf/dsi7_ssvep.xdf": (300, 7, 110, {}),
    "openbci/gui-v6_blinks-jawclench-alpha.txt": (250, 8, 90, {}),
    "muse-lsl/ssvep_sub-01_run-01.csv": (256, 5, 120, {}),
    "brainflow/synthetic_board.csv": (250, 16, 10, {}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_inspect_finds_what_each_sample_holds(cli, eeg_root, name):
    rate, channels, seconds, markers = SAMPLES[name]
    found = json.loads(cli("inspect", eeg_root / "formats" / name, "--json").out.splitlines()[-1])
    assert (found["rate"], len(found["channels"])) == (rate, channels)
    assert found["seconds"] == pytest.approx(seconds, rel=0.01)
    assert markers.items() <= found["markers"].items()
    assert 2 < found["median_sd_uv"] < 200


@pytest.mark.parametrize(
    ("name", "twin", "labels"),
    [
        ("gdf/exoskeleton_sub-01_run-01.gdf", "exoskeleton", ["32779=trial"]),
        ("muse-lsl/ssvep_sub-01_run-01.csv", "muse", ["1=trial", "2=trial"]),
    ],
)
def test_one_recording_reads_alike_from_two_formats(eeg_root, name, twin, labels):
    edf = read_recording(eeg_root / "ssvep" / twin / "sub-01_run-01.edf")
    other = read_recording(eeg_root / "formats" / name, labels)
    np.testing.assert_allclose(other.samples[:, : edf.samples.shape[1]], edf.samples, atol=0.03)
    trials = [marker.time for marker in other.markers if marker.name == "trial"]
    assert trials == pytest.approx([marker.time for marker in edf.markers], abs=0.005)


@pytest.mark.parametrize("name", ["minimal.xdf", "empty_streams.xdf"])
def test_xdf_without_eeg_is_no_crash(cli, eeg_root, name):
    result = cli("inspect", eeg_root / "formats" / "xdf" / name)
    assert (result.status, name in result.err) == ((0, True) if name == "minimal.xdf" else (2, True))
