"""Validation of training recordings: which channels and classes are usable."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from neurochair.core.errors import UserError
from neurochair.eeg.signal import Recording

log = logging.getLogger(__name__)

FEWEST_TRIALS = 4
_FLAT = 1e-6  # of the liveliest channel's spread


def usable_channels(
    recordings: Sequence[Recording], wanted: Iterable[str], least: int, *, warn: bool = True
) -> list[str]:
    """Those of `wanted` that every recording has, less any that is flat or a copy of another."""
    names = list(wanted)
    present = [name for name in names if all(name in recording.channels for recording in recordings)]
    faults: dict[str, str] = {}
    for recording in recordings if present else ():
        samples = recording.pick(present).samples
        spreads = samples.std(axis=1)
        for row, name in enumerate(present):
            twin = next((present[i] for i in range(row) if np.array_equal(samples[i], samples[row])), None)
            if np.ptp(samples[row]) == 0 or spreads[row] <= _FLAT * spreads.max():
                faults.setdefault(name, f"{name} is flat in {recording.name}")
            elif twin:
                faults.setdefault(name, f"{name} is a copy of {twin} in {recording.name}")
    usable = [name for name in present if name not in faults]
    if len(usable) < least:
        found = sorted(set.intersection(*(set(recording.channels) for recording in recordings)))
        raise UserError(
            f"Too few channels: this decoder needs at least {least} of {', '.join(names)}, "
            f"but can use {', '.join(usable) or 'none of them'} "
            f"({'; '.join(faults.values()) or 'the EEG has ' + (', '.join(found) or 'none in common')}). "
            "Record with these electrodes."
        )
    for fault in faults.values():
        log.warning("%s, and is left out.", fault)
    if warn and (lacking := [name for name in names if name not in present]):
        log.warning("Training without %s, which the EEG lacks.", ", ".join(lacking))
    return usable


def usable_classes(
    recordings: Sequence[Recording], wanted: Iterable[str], least: int = 2, fewest: int = FEWEST_TRIALS
) -> list[str]:
    """Those of `wanted` that are cued in the recordings. Each must have `fewest` trials or more."""
    names = list(wanted)
    counts = Counter(trial.name for recording in recordings for trial in recording.trials(names))
    present = [name for name in names if counts[name]]
    if len(present) < least:
        raise UserError(
            f"This decoder needs trials of at least {least} classes among {', '.join(names)}, but found "
            f"{'only ' + ', '.join(present) if present else 'none'}. {marker_advice(recordings)}"
        )
    if scarce := [f"{counts[name]} of '{name}'" for name in present if counts[name] < fewest]:
        raise UserError(f"Too few trials: {', '.join(scarce)}. Record at least {fewest} of each class.")
    return present


def marker_advice(recordings: Sequence[Recording]) -> str:
    """What markers there are, and how to rename them."""
    names = sorted({marker.name for recording in recordings for marker in recording.markers})
    shown = ", ".join(names[:12]) + (", ..." if names[12:] else "")
    return f"The markers are {shown or 'missing'}; rename them with --label OLD=NEW, or record more classes."
