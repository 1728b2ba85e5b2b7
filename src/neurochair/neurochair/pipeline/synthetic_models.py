"""Models calibrated on synthetic EEG, for runs that are given none."""

from collections.abc import Sequence

from neurochair.calibration.simulated_run import synthetic_calibration
from neurochair.decoders.model import Model
from neurochair.decoders.training import train, without_warnings
from neurochair.eeg.synthetic import SyntheticSettings
from neurochair.pipeline.config import Config

# Runs draw their seeds from above 2**32, so they never meet the EEG of calibration.
_CALIBRATION_SEEDS = (1, 2)


def calibrate_on_synthetic(decoder: str, classes: Sequence[str], config: Config) -> Model:
    strength = config.get("synthetic", SyntheticSettings)
    runs = [synthetic_calibration(decoder, classes, strength, seed) for seed in _CALIBRATION_SEEDS]
    with without_warnings():
        return train(decoder, runs, config.values(f"decoders.{decoder}"), validate=False)
