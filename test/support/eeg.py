"""Synthetic recordings, and files made from them."""

from functools import cache

import mne

from neurochair.calibration.simulated_run import calibration_run
from neurochair.eeg.synthetic import SyntheticBrain

HAND_LABELS = ("T0=rest", "T1=left", "T2=right")
HAND_OPTIONS = [word for rule in HAND_LABELS for word in ("--label", rule)]


@cache
def synthetic_run(seed, kind="mi", classes=("left", "right"), repeats=6):
    return calibration_run(SyntheticBrain(seed), kind, classes, seed, repeats)


def save(recording, path):
    """As FIF or EDF, by the suffix."""
    info = mne.create_info(list(recording.channels), recording.rate, "eeg")
    raw = mne.io.RawArray(recording.samples.astype(float) * 1e-6, info, verbose="error")
    markers = recording.markers
    onsets, durations = [m.time for m in markers], [m.duration for m in markers]
    raw.set_annotations(mne.Annotations(onsets, durations, [m.name for m in markers]), verbose="error")
    if path.suffix == ".fif":
        raw.save(path, verbose="error")
    else:
        raw.export(path, verbose="error")
    return path


def imagery_file(eeg_root, subject, run):
    return eeg_root / "mi" / "eegmmidb" / f"sub-{subject:02}_run-{run:02}.edf"
