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
    with mne.use_log_level("error"):
        raw = recording.to_mne()
    if path.suffix == ".fif":
        raw.save(path, verbose="error")
    else:
        raw.export(path, verbose="error")
    return path


def imagery_file(eeg_root, subject, run):
    return eeg_root / "mi" / "eegmmidb" / f"sub-{subject:02}_run-{run:02}.edf"
