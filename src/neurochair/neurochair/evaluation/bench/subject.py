"""The synthetic person that every measurement uses."""

from functools import cache

import numpy as np

from neurochair.calibration.simulated_run import calibration_run
from neurochair.decoders.base import Kind
from neurochair.decoders.model import Model
from neurochair.decoders.training import train, without_warnings
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import CHANNELS, SyntheticBrain

RATE = 500.0
CAP = tuple(name for name in CHANNELS if name != "F8")  # 32 electrodes
CLASSES: dict[Kind, tuple[str, ...]] = {
    "mi": ("left", "right"),
    "ssvep": ("13Hz", "17Hz", "21Hz"),
    "p300": ("a", "b", "c", "d", "e", "f"),
}


@cache
def run_of(kind: Kind, seed: int) -> Recording:
    return calibration_run(SyntheticBrain(seed, channels=CAP, rate=RATE), kind, CLASSES[kind], seed, 6)


@cache
def model_of(kind: Kind) -> Model:
    with without_warnings():
        return train(kind, [run_of(kind, 1)] if kind in CLASSES else [], validate=False)


def on_a_larger_cap(recording: Recording, count: int, rate: float) -> Recording:
    """Resampled, and with copies of its channels under other names."""
    rows = np.arange(count) % len(recording.channels)
    spare = (f"E{number}" for number in range(len(recording.channels), count))
    return Recording(recording.resampled(rate).samples[rows], (*recording.channels, *spare), rate)
