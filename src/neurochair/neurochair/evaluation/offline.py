"""Offline accuracy as the papers report it: one decision for each cued trial."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from neurochair.calibration.simulated_run import synthetic_calibration
from neurochair.decoders.base import Decoder
from neurochair.decoders.streaming import decode
from neurochair.eeg.markers import REST
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticSettings
from neurochair.pipeline.config import Config
from neurochair.pipeline.synthetic_models import calibrate_on_synthetic

_FIRST_SEED = 100  # calibration uses the seeds below
_LAST_RESPONSE = 0.9  # seconds after its last flash in which a selection is still being scored
_LAST_ROUND = 0.4  # seconds after one of Long's trials by which its fourth round has been scored
_AT_THE_END = 0.5  # seconds either side of a trial's end, in which a command answers it


def offline_accuracy(name: str, classes: Sequence[str], config: Config, trials: int = 200) -> float:
    """Calibrate on synthetic EEG, then decide at least `trials` trials of further synthetic runs."""
    decoder = calibrate_on_synthetic(name, classes, config).decoder
    strength = config.get("synthetic", SyntheticSettings)
    verdicts: list[bool] = []
    seed = _FIRST_SEED
    while len(verdicts) < trials:
        verdicts += _judge(decoder, synthetic_calibration(name, classes, strength, seed), classes)
        seed += 1
    return float(np.mean(verdicts))


def _judge(decoder: Decoder, run: Recording, classes: Sequence[str]) -> list[bool]:
    if decoder.cued:  # Huang gives a true-positive rate: how many commands are noticed, whichever as
        commanded = np.array([prediction.time for prediction in decode(decoder, run) if prediction.command])
        ends = [trial.time + trial.duration for trial in run.trials(classes) if trial.name != REST]
        return [bool(np.any(np.abs(commanded - end) < _AT_THE_END)) for end in ends]
    if decoder.scores_flashes:
        truths, lag = {f"selection/{name}": name for name in classes}, _LAST_RESPONSE
    elif decoder.kind == "p300":  # Long's speed: feet, or else the button, which is attended while limbs rest
        truths, lag = {"feet": "feet", REST: classes[0]}, _LAST_ROUND
    else:
        truths, lag = {name: name for name in classes}, 0.0
    predictions = list(decode(decoder, run))
    times = [prediction.time for prediction in predictions]
    verdicts = []
    for trial in run.trials(truths):
        end = trial.time + trial.duration
        first, last = (min(bisect_left(times, time), len(times) - 1) for time in (end, end + lag))
        # A selection spends its evidence, so it is judged at the moment it is made.
        selections = (p for p in predictions[first:last] if p.command and decoder.scores_flashes)
        shares = next(selections, predictions[last]).probabilities
        verdicts.append(max(truths.values(), key=lambda name: shares.get(name, 0.0)) == truths[trial.name])
    return verdicts
