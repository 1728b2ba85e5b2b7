"""The latency from a sample to its command, stage by stage."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from neurochair.eeg.signal import Array
from neurochair.evaluation.report.run import Run

_SAME = 2e-6  # seconds: stamps are rounded to the microsecond
_OLDEST = 1.0  # seconds. EEG that is mostly older on arrival does not keep to the wall clock.


class Leg(NamedTuple):
    name: str
    milliseconds: Array

    @property
    def summary(self) -> dict[str, float]:
        values = np.percentile(self.milliseconds, [50, 95, 100]).round(2).tolist()
        return dict(zip(("median", "p95", "max"), values, strict=True))


def delays_of(run: Run) -> list[Leg]:
    """The legs in order, then the whole. A tick that decides on no command takes as long, and counts too."""
    (ends, published), (stamps, decided) = run.eeg.columns, run.decided.columns
    chunk = np.searchsorted(ends, stamps - _SAME)
    known = chunk < len(ends)
    if not known.any():
        return []
    stamps, decided, published = stamps[known], decided[known], published[chunk[known]]

    moments = {"EEG message": published, "command": decided}
    if answers := [
        _sent_at(series.columns, stamps) for kind, series in run.predicted.items() if kind != "clench"
    ]:
        moments = {"EEG message": published, "prediction": np.max(answers, axis=0), "command": decided}
    if run.bag.notes.run.arguments.get("speed", 1) == 1 and 0 <= np.median(published - stamps) < _OLDEST:
        moments = {"sample": stamps} | moments
    names = list(moments)
    pairs = dict.fromkeys([*pairwise(names), (names[0], names[-1])])
    legs = ((f"{a[0].upper()}{a[1:]} to {b}", 1000 * (moments[b] - moments[a])) for a, b in pairs)
    return [Leg(name, values[np.isfinite(values)]) for name, values in legs if np.isfinite(values).any()]


def _sent_at(columns: Array, stamps: Array) -> Array:
    own, sent = columns
    nearest = np.searchsorted(own, stamps - _SAME).clip(max=len(own) - 1)
    return np.where(np.abs(own[nearest] - stamps) < _SAME, sent[nearest], np.nan)
