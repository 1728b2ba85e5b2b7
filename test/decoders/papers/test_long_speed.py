from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.calibration.simulated_run import CalibrationRun, long_run
from neurochair.core.errors import UserError
from neurochair.decoders.model import load_model
from neurochair.decoders.papers.long_speed import thresholds
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from support.eeg import imagery_file

BUTTONS = ("up", *"bcdefgh")
CLEAR = SyntheticSettings(p300=15)
DECISIONS = 100  # in the 20 s that count


@pytest.fixture(scope="module")
def calibration():
    return long_run(SyntheticBrain(1, CLEAR), BUTTONS, 1, repeats=10)


@pytest.fixture(scope="module")
def decoder(calibration):
    return train("long-speed", [calibration], validate=False).decoder


def holding(decoder, intent, flashing=BUTTONS):
    run = CalibrationRun(SyntheticBrain(2, CLEAR), 2)
    run.hold(intent, 25, flashing)
    return list(decode(decoder, run.recording()))[50:]


def commands(predictions):
    return Counter(prediction.command for prediction in predictions if prediction.command)


def test_the_thresholds_are_the_means_on_either_side_of_the_mean():
    assert thresholds(np.array([-3.0, -1, 0.5, 2, 6.5])) == pytest.approx([-3.5 / 3, 4.25])


@pytest.mark.parametrize(("intent", "command"), [(Intent("feet"), "feet"), (Intent(attention="up"), "up")])
def test_each_task_gives_its_own_command_on_a_grid_of_200_ms(decoder, intent, command):
    predictions = holding(decoder, intent)
    assert decoder.classes_ == ["rest", "feet", "up"]
    assert set(commands(predictions)) == {command}
    # A threshold is its class's mean, so about half of the decisions pass it.
    assert commands(predictions)[command] >= DECISIONS / 5
    assert not commands(predictions[::2])


@pytest.mark.parametrize("intent", [RESTING, Intent(attention="b")])
def test_idling_or_watching_another_button_seldom_commands(decoder, intent):
    assert commands(holding(decoder, intent)).total() <= DECISIONS / 10


def test_it_never_speeds_up_while_the_button_does_not_flash(decoder):
    assert {p.probabilities["up"] for p in holding(decoder, RESTING, flashing=())} == {0}


def test_with_flashes_alone_it_can_only_speed_up(calibration, caplog, tmp_path):
    flashes = replace(calibration, markers=tuple(m for m in calibration.markers if m.is_flash))
    train("long-speed", [flashes], validate=False).save(tmp_path / "model")
    decoder = load_model(tmp_path / "model").decoder
    assert "uses the P300 alone" in caplog.text
    assert decoder.classes_ == ["rest", "up"]
    assert set(commands(holding(decoder, Intent(attention="up")))) == {"up"}


def test_with_real_foot_imagery_alone_it_can_only_slow_down(eeg_root, caplog, tmp_path):
    *seen, unseen = (
        read_recording(imagery_file(eeg_root, 1, n), ("T0=rest", "T2=feet")) for n in (6, 10, 14)
    )
    train("long-speed", seen, validate=False).save(tmp_path / "model")
    decoder = load_model(tmp_path / "model").decoder
    assert "uses foot imagery alone" in caplog.text
    assert decoder.classes_ == ["rest", "feet"]
    predictions = list(decode(decoder, unseen))
    feet, rest = (
        np.mean(
            [
                p.command == "feet"
                for t in unseen.trials([c])
                for p in predictions
                if 1.5 < p.time - t.time < 4
            ]
        )
        for c in ("feet", "rest")
    )
    assert feet > 2 * rest


def test_a_button_that_was_never_attended_is_refused(calibration):
    with pytest.raises(UserError, match="'b' is never attended"):
        train("long-speed", [calibration], {"button": "b"})
