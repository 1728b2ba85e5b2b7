from dataclasses import replace

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.decoders.model import load_model
from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.intent import RESTING, Intent
from support.eeg import synthetic_run
from support.flicker import BACK, CLOSE, commands, gazing

NAMES = tuple(f"{frequency}Hz" for frequency in CLOSE)
HELD = ((RESTING, 8), (Intent(gaze="27Hz"), 60), (RESTING, 6))


@pytest.fixture(scope="module")
def trained():
    return train("ssvep", [synthetic_run(1, "ssvep", NAMES, 4)], validate=False)


@pytest.fixture(scope="module")
def untrained():
    return train("ssvep", [], {"frequencies": 27, "channels": BACK})


def test_close_flickers_are_told_apart_during_imagery(trained):
    spells = [s for name in NAMES * 2 for s in ((Intent("left"), 4), (Intent("right", gaze=name), 4))]
    run = gazing(*spells)
    quality = measure([(run, list(decode(trained.decoder, run)))], trained.decoder.classes_)
    assert (quality["accuracy"], quality["wrong"]) == (1, 0)
    assert quality["hits"] > 0.9


@pytest.mark.parametrize("model", ["trained", "untrained"])
def test_the_command_repeats_through_a_minute_of_gaze_and_then_stops(model, request):
    times, names = zip(*commands(request.getfixturevalue(model).decoder, gazing(*HELD)), strict=True)
    assert set(names) == {"27Hz"}
    assert 8 < times[0] < 12
    assert 64 < times[-1] < 70
    assert len(times) > 20


def test_the_budget_sets_how_many_commands_a_rest_brings(trained):
    rest = gazing((RESTING, 180))
    strict, lax = (
        len(commands(trained.with_settings({"false_per_minute": budget}).decoder, rest))
        for budget in (0.1, 3)
    )
    # Poisson counts, with means of 0.3 and 9.
    assert strict <= 2
    assert 3 <= lax <= 17


@pytest.mark.parametrize("model", ["trained", "untrained"])
@pytest.mark.parametrize("artefact", ["muscle", "flat"])
def test_an_artefact_interrupts_a_gaze(model, artefact, request):
    run = gazing(*HELD).crop(0, 28)
    samples = run.samples.copy()
    spoilt = samples[:, 15 * 250 : 20 * 250]
    if artefact == "muscle":
        spoilt[-1] += np.random.default_rng(0).normal(0, 60, spoilt.shape[1])
    else:
        spoilt[-1] = 0
    times = [t for t, _ in commands(request.getfixturevalue(model).decoder, replace(run, samples=samples))]
    assert not [t for t in times if 15.3 < t < 21]
    assert times[0] < 15 < 21 < times[-1]


def test_untrained_it_takes_whichever_posterior_channels_there_are(cli, tmp_path):
    assert cli("train", "ssvep", "--set", "frequencies=13,17,27", "-o", tmp_path / "m").status == 0
    run = gazing(*HELD).crop(0, 20).pick(["O1", "Oz", "O2", "P3", "P4"])
    assert {name for _, name in commands(load_model(tmp_path / "m").decoder, run)} == {"27Hz"}


def test_a_flicker_with_no_trials_is_kept_with_a_warning(caplog):
    run = synthetic_run(1, "ssvep", ("17Hz",), 4)
    decoder = train("ssvep", [run], {"frequencies": [27, 17]}, validate=False).decoder
    assert "no trials of 27Hz" in caplog.text
    assert {name for _, name in commands(decoder, gazing(*HELD).crop(0, 20))} == {"27Hz"}


@pytest.mark.parametrize(
    ("frequencies", "cause"),
    [([], "frequencies="), ([50], "6 to 45"), ([-13], "6 to 45"), ([13, 13.2], "apart"), ([13, 13], "once")],
)
def test_unusable_frequencies_are_refused(frequencies, cause):
    with pytest.raises(UserError, match=cause):
        train("ssvep", [], {"frequencies": frequencies})


@pytest.mark.parametrize("name", ["exoskeleton/sub-08", "muse/sub-01"])
def test_a_real_person_is_decoded_on_another_run(eeg_root, name):
    """The second has no rest trials, one posterior electrode, and mains on a harmonic."""
    first, second = (read_recording(eeg_root / f"ssvep/{name}_run-0{run}.edf", ()) for run in (1, 2))
    decoder = train("ssvep", [first], validate=False).decoder
    quality = measure([(second, list(decode(decoder, second)))], decoder.classes_)
    assert quality["accuracy"] > 0.9
    assert quality["hits"] > 0.7
