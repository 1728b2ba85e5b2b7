from collections import Counter
from random import Random

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.calibration.journal import Journal, finish
from neurochair.calibration.protocols import PROTOCOLS, ClassSet
from neurochair.calibration.run import Phase, Run
from neurochair.calibration.simulated_run import synthetic_calibration
from neurochair.calibration.stimuli import Flasher
from neurochair.decoders.training import train
from neurochair.eeg.signal import Chunk
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import ModelSet, make_scheme

EPOCH = 1.8e9


def repertoire(scheme):
    return ClassSet.of(make_scheme(scheme, Config()))


def record(protocol, scheme, repeats, folder):
    """What a screen and a synthetic person would make of a protocol, without waiting for either."""
    brain, shown, flasher = SyntheticBrain(1), repertoire(scheme), Flasher(np.random.default_rng(1))
    journal = Journal(folder / protocol, brain.channels, brain.rate, {})
    run, count = Run(PROTOCOLS[protocol].trials(shown, repeats, Random(1)), journal), 0

    def pass_time(seconds, interval=0.0):
        nonlocal count
        start, size = count / brain.rate, round(seconds * brain.rate)
        flashes = flasher.show(shown.buttons if interval else (), start, start + seconds, interval)
        for flash in flashes:
            run.flash(flash.stimulus, EPOCH + flash.time)
        run.hear(
            Chunk(brain.emit(run.intent, size, flashes), brain.channels, brain.rate, EPOCH + start, count)
        )
        count += size

    run.resume()
    pass_time(3)
    for number, trial in enumerate(run.trials):
        for index, step in enumerate(trial):
            run.show(1, number, index, EPOCH + count / brain.rate)
            pass_time(step.seconds, step.flash_interval)
        run.show(1, number, len(trial), EPOCH + count / brain.rate)
    pass_time(1.5)
    pass_time(0.1)
    assert run.phase is Phase.DONE
    journal.close()
    return read_recording(finish(journal.path))


@pytest.mark.parametrize(
    ("scheme", "protocols"),
    [
        ("tanaka", ["tanaka"]),
        ("long", ["long"]),
        ("su", ["su-mi", "su-p300"]),
        ("huang", ["huang"]),
        ("huang", ["imagery"]),
        ("dong", ["dong-mi", "dong-ssvep"]),
        ("su", ["su-mi", "p300"]),
        ("dong", ["dong-mi", "ssvep"]),
    ],
    ids=str,
)
def test_each_protocol_trains_models_that_its_scheme_takes(tmp_path, scheme, protocols):
    models = []
    for protocol in protocols:
        recording = record(protocol, scheme, 1 if "p300" in protocol else 5, tmp_path)
        for decoder in PROTOCOLS[protocol].decoders.values():
            models.append(str(tmp_path / f"{decoder}.model"))
            train(decoder, [recording], validate=False).save(tmp_path / f"{decoder}.model")
    lineup = ModelSet(scheme, models, Config())
    assert lineup.trained.keys() == lineup.needs.keys()


@pytest.mark.parametrize(
    ("protocol", "counts", "seconds"),
    [
        ("tanaka", {"left": 100, "right": 100}, None),
        ("long", {"left": 30, "right": 30, "feet": 30, "rest": 30}, 8),
        ("su-mi", {"left": 40, "right": 40}, 2),
        ("huang", {"rest": 96, "go": 32, "left": 32, "right": 32}, 6),
        ("dong-mi", {"left": 10, "right": 10}, None),
    ],
)
def test_the_papers_protocols_have_the_papers_trials(protocol, counts, seconds):
    chosen = PROTOCOLS[protocol]
    trials = chosen.trials(repertoire(chosen.scheme), chosen.repeats, Random(0))
    assert Counter(step.marker for trial in trials for step in trial if step.marker) == counts
    assert not seconds or {sum(step.seconds for step in trial) for trial in trials} == {seconds}


@pytest.mark.parametrize("name", ["huang", "long", "su-p300", "dong-ssvep"])
def test_the_pilot_is_given_the_same_trials_as_a_person(name):
    protocol = PROTOCOLS[name]
    classes, decoder = repertoire(protocol.scheme), [*protocol.decoders.values()][-1]
    run = synthetic_calibration(decoder, classes.buttons or classes.flickers, SyntheticSettings(), 1)
    trials = protocol.trials(classes, 1, Random(0))
    cues = [marker for marker in run.markers if not marker.is_flash]
    marked = [(step.marker, step.marked) for trial in trials for step in trial if step.marker]
    assert {(cue.name, cue.duration) for cue in cues} == set(marked)
    a_round = sum(step.seconds for trial in trials for step in trial)
    assert cues[len(marked)].time - cues[0].time == pytest.approx(a_round, abs=0.02)


def test_a_selection_of_su_has_exactly_ten_rounds():
    run = synthetic_calibration("su-p300", repertoire("su").buttons, SyntheticSettings(), 1)
    flashes = sum(marker.is_flash for marker in run.markers)
    assert flashes == 10 * 5 * (len(run.markers) - flashes)


def test_the_default_calibration_leaves_time_to_drive_within_ten_minutes():
    trials = PROTOCOLS["imagery"].trials(repertoire("tanaka"), PROTOCOLS["imagery"].repeats, Random(0))
    assert sum(step.seconds for trial in trials for step in trial) < 5 * 60
