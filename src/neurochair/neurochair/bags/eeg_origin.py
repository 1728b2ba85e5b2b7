"""Whether a run's EEG is real, composite or synthetic. The pilot's stream looks like any other."""

from collections.abc import Sequence
from pathlib import Path

from neurochair.bags import is_bag
from neurochair.bags.bag import Bag
from neurochair.bags.notes import Origin


def origin_of(file: str, stream: str, pilot_eeg: Sequence[str] | None, kinds: int) -> tuple[Origin, str]:
    """With where it came from, in words. `pilot_eeg` is None if no pilot drives; the scheme needs `kinds`."""
    if file:
        return _of_file(Path(file)), f"the recording {Path(file).name}"
    if pilot_eeg is None:
        return "real", f"the LSL stream {stream}" if stream else "an LSL stream"
    if not pilot_eeg:
        return "synthetic", "the simulated pilot"
    source = f"the simulated pilot, playing {', '.join(Path(each).name for each in pilot_eeg)}"
    origins = {_of_file(Path(each)) for each in pilot_eeg} | {"composite" if kinds > 1 else "real"}
    least_real: list[Origin] = ["synthetic", "unknown", "composite", "real"]
    return next(origin for origin in least_real if origin in origins), source


def _of_file(path: Path) -> Origin:
    if not is_bag(path):
        return "real"
    with Bag(path) as bag:
        return bag.notes.run.eeg
