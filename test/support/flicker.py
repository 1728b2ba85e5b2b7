"""Synthetic EEG of someone who looks at flickers."""

from functools import cache

from neurochair.calibration.simulated_run import CalibrationRun
from neurochair.decoders.flicker import POSTERIOR
from neurochair.decoders.streaming import decode
from neurochair.eeg.synthetic import CHANNELS, SyntheticBrain, SyntheticSettings

BACK = tuple(name for name in POSTERIOR if name in CHANNELS)
CLOSE = tuple(range(25, 31))


@cache
def gazing(*spells, seed=7, microvolts=2.0):
    """Each spell is an intent and its seconds."""
    run = CalibrationRun(SyntheticBrain(seed, SyntheticSettings(ssvep=microvolts), BACK), seed)
    for intent, seconds in spells:
        run.trial(intent.gaze or "rest", intent, seconds)
    return run.recording()


def commands(decoder, recording):
    return [(p.time, p.command) for p in decode(decoder, recording) if p.command]
