"""A short synthetic calibration, and a model, for each decoder."""

from functools import cache

from neurochair.calibration.simulated_run import calibration_run, huang_run, long_run
from neurochair.decoders import decoder_class
from neurochair.decoders.training import train
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings

# So clear that every method, on a short calibration, should do well: a poor score is then a fault.
GIFTED = SyntheticSettings(erd=0.75, p300=15, ssvep=6)
CLASSES = {"mi": ("left", "right"), "ssvep": ("13Hz", "17Hz", "21Hz"), "p300": ("a", "b", "c", "d", "e")}


def run_for(name, seed, rate=250.0):
    kind = decoder_class(name).kind
    return _run(name if name in {"huang", "long-speed"} else kind, seed, rate)


@cache
def _run(protocol, seed, rate):
    brain = SyntheticBrain(seed, GIFTED, rate=rate)
    if protocol == "huang":
        return huang_run(brain, seed, repeats=10)
    if protocol == "long-speed":
        return long_run(brain, CLASSES["p300"], seed, repeats=10)
    return calibration_run(
        brain, protocol, CLASSES[protocol], seed, {"mi": 12, "ssvep": 5, "p300": 5}[protocol]
    )


@cache
def model_of(name):
    return train(name, [] if name == "clench" else [run_for(name, 1)], validate=False)
