import numpy as np
import pytest

from neurochair.calibration.stimuli import Metronome
from neurochair.decoders.streaming import decode
from neurochair.eeg.intent import Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording
from neurochair.eeg.synthetic import SyntheticBrain
from neurochair.sim.pilot.eeg_source import CompositeBrain
from neurochair.sim.pilot.recorded_p300 import EvokedBrain, separate_responses
from support.decoders import GIFTED, model_of, run_for


def test_a_recorded_p300_moves_to_whichever_flash_the_pilot_attends():
    responses = separate_responses([run_for("p300", seed) for seed in (1, 2)], ["Pz"], 250.0)

    def played(stimulus):
        brain, attending = EvokedBrain(responses, seed=0), Intent(attention="x")
        return np.hstack(
            [brain.emit(attending, 50, [Marker(0.1, f"flash/{stimulus}")]), brain.emit(attending, 200)]
        )[0]

    difference = played("x") - played("y")
    assert not difference[:25].any()
    assert difference.argmax() / 250 - 0.1 == pytest.approx(0.33, abs=0.06)
    assert 0.5 < difference.max() / GIFTED.p300 < 1.2


def test_each_decoder_reads_its_own_persons_copy_of_a_shared_electrode():
    def decoded(brain, name):
        samples = brain.emit(Intent("left", "13Hz"), 1500)
        return list(decode(model_of(name).decoder, Recording(samples, brain.channels, brain.rate)))

    for name, seed in (("mi", 3), ("ssvep", 4)):
        composite = CompositeBrain({"mi": SyntheticBrain(3), "ssvep": SyntheticBrain(4)})
        assert decoded(composite, name) == decoded(SyntheticBrain(seed), name)


def test_cues_come_every_six_seconds_while_they_are_asked_for():
    metronome = Metronome()
    cues = [m.time for tick in range(40) for m in metronome.show(not 14 <= tick < 21, tick, tick + 1)]
    assert cues == [0, 6, 12, 21, 27, 33, 39]
