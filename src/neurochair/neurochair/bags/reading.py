"""Reads recorded EEG, from a file or from a bag."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from neurochair.bags import is_bag
from neurochair.eeg.files import read_file
from neurochair.eeg.markers import relabel
from neurochair.eeg.signal import Recording


def read_recording(path: Path, labels: Sequence[str] = ()) -> Recording:
    """A file's or a bag's EEG and markers. `labels` are rules that rename markers, such as `T1=left`."""
    if is_bag(path):
        from neurochair.bags.recording import read_bag

        recording = read_bag(path)
    else:
        recording = read_file(path)
    return replace(recording, markers=relabel(recording.markers, labels, path.name))
