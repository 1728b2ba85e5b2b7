"""MNE's Raw in and out. The EEG is synthetic, unless it is from `eeg_root`."""

import mne
import numpy as np
import pytest

import neurochair as nc
from support.eeg import save, synthetic_run

WHOLE = synthetic_run(1).pick(["C3", "Cz", "C4"])
RUN = WHOLE.crop(0, WHOLE.markers[6].time)


def assert_same(one, other):
    assert (one.channels, one.rate) == (other.channels, other.rate)
    np.testing.assert_allclose(one.samples, other.samples, rtol=1e-6, atol=1e-4)
    assert [m.name for m in one.markers] == [m.name for m in other.markers]
    spans = ([(m.time, m.duration) for m in recording.markers] for recording in (one, other))
    np.testing.assert_allclose(*spans, atol=1e-5)


def test_a_recording_goes_to_volts_and_comes_back():
    raw = RUN.to_mne()
    np.testing.assert_allclose(raw.get_data(units="uV"), RUN.samples, rtol=1e-6)
    assert_same(nc.Recording.from_mne(raw), RUN)


@pytest.mark.parametrize(
    "file",
    [
        "edf/S001R03.edf",
        "bdf/biosemi.bdf",
        "brainvision/test.vhdr",
        "gdf/exoskeleton_sub-01_run-01.gdf",
    ],
)
def test_a_raw_is_read_as_its_file_is(eeg_root, file):
    path = eeg_root / "formats" / file
    assert_same(nc.read_recording(mne.io.read_raw(path, verbose="error")), nc.read_recording(path))


@pytest.mark.parametrize("date", [None, 1_700_000_000])
def test_markers_keep_their_samples_in_a_cropped_raw(date):
    raw = RUN.to_mne().set_meas_date(date).crop(2)
    assert raw.first_samp == 500
    times = [marker.time for marker in nc.Recording.from_mne(raw).markers]
    assert times == pytest.approx([marker.time - 2 for marker in RUN.markers], abs=1e-5)


def test_a_stim_channel_gives_markers_and_other_channels_are_left_out():
    stim = np.zeros(RUN.samples.shape[1])
    stim[[500, 1500]] = 7, 9
    info = mne.create_info(["EEG C3-REF", "c4", "Fp1", "STI 014"], RUN.rate, ["eeg", "eeg", "eog", "stim"])
    raw = mne.io.RawArray(np.vstack([RUN.samples * 1e-6, stim]), info, first_samp=1000, verbose="error")
    recording = nc.read_recording(raw, labels={7: "left"})
    assert (recording.channels, recording.others) == (("C3", "C4"), ("Fp1", "STI 014"))
    assert recording.markers == (nc.Marker(2.0, "left"), nc.Marker(6.0, "9"))


def test_bad_channels_are_kept_with_advice_that_works():
    raw = RUN.to_mne()
    raw.info["bads"] = ["Cz"]
    recording = nc.Recording.from_mne(raw)
    assert recording.channels == RUN.channels
    assert "from_mne(raw, ignore=['Cz'])" in recording.warnings[0]
    assert nc.Recording.from_mne(raw, ignore=["Cz"]).channels == ("C3", "C4")


def test_microvolts_that_were_given_to_mne_as_volts_are_noticed():
    raw = mne.io.RawArray(RUN.samples, mne.create_info(list(RUN.channels), RUN.rate, "eeg"), verbose="error")
    recording = nc.Recording.from_mne(raw)
    np.testing.assert_allclose(recording.samples, RUN.samples, rtol=1e-5)
    assert "would then vary by" in recording.warnings[0]


@pytest.mark.parametrize("preload", [False, True])
def test_the_users_raw_is_left_as_it_was(tmp_path, preload):
    raw = mne.io.read_raw(save(RUN, tmp_path / "run_raw.fif"), preload=preload, verbose="error")
    before = raw.copy()
    recording = nc.read_recording(raw, labels=["left=feet@run_*"])
    recording.samples[:] = 0
    assert "feet" in {marker.name for marker in recording.markers}
    assert (raw.preload, raw.ch_names, raw.annotations) == (preload, before.ch_names, before.annotations)
    np.testing.assert_array_equal(raw.get_data(), before.get_data())
