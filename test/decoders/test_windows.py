from functools import cache

import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.decoders.base import Block
from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.decoders.windows import Analysis, WindowedStream, examples
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording
from support.eeg import synthetic_run

HANDS = ["left", "right"]
ENDS = Analysis(lambda samples: samples, lambda window: window[0, [0, -1]])


@cache
def trained(name):
    return train(name, [synthetic_run(1), synthetic_run(2)], validate=False).decoder


def counting_run(duration):
    """Each sample is its own number, at 10 Hz. Left is cued at 1 s and right at 6 s."""
    markers = (Marker(1, "left", duration), Marker(6, "right", duration))
    return Recording(np.arange(110, dtype=np.float32)[None], ("C3",), 10.0, markers)


@pytest.mark.parametrize(
    ("duration", "spans"), [(2.5, [[15, 24], [20, 29], [25, 34]]), (1.2, [[12, 21]]), (1.0, [[10, 19]])]
)
def test_training_windows_stay_inside_their_trial(duration, spans):
    windows = examples([counting_run(duration)], HANDS, lambda rate: ENDS, 1.0, fewest=1)
    assert windows.features[windows.labels == 0].tolist() == spans


def test_trials_shorter_than_a_window_are_refused():
    with pytest.raises(UserError, match="last 1 s or more: 0 of 'left', 0 of 'right'"):
        examples([counting_run(0.9)], HANDS, lambda rate: ENDS, 1.0, fewest=1)


@pytest.mark.parametrize(("scores", "command"), [([0, 2, 1], "left"), ([2, 1, 0], ""), ([0, 1, 1], "")])
def test_the_best_class_is_commanded_once_unless_it_is_rest_or_tied(scores, command):
    stream = WindowedStream(["rest", *HANDS], ENDS, lambda _: np.array(scores), 10, seconds=0.4, period=0.2)
    verdicts = [stream.update(Block(np.ones((1, 1)))) for _ in range(6)]
    assert [verdict.command for verdict in verdicts] == ["", "", "", command, "", command]
    assert list(verdicts[2].probabilities.values()) == [1 / 3] * 3
    assert list(verdicts[4].probabilities.values()) == pytest.approx(np.exp(scores) / np.exp(scores).sum())


@pytest.mark.parametrize(
    ("name", "first", "period"), [("tanaka", 10, 10), ("su-mi", 20, 10), ("dong-mi", 15, 15)]
)
def test_a_forced_choice_commands_at_its_papers_pace_even_at_rest(name, first, period):
    predictions = list(decode(trained(name), synthetic_run(3).crop(0, 6)))
    assert trained(name).classes_ == HANDS
    assert [tick for tick, p in enumerate(predictions, 1) if p.command] == list(range(first, 61, period))


@pytest.mark.parametrize("name", ["tanaka", "long-mi", "su-mi", "dong-mi"])
def test_an_unseen_synthetic_run_decodes_better_than_chance(name):
    run = synthetic_run(3, repeats=15)
    assert measure([(run, list(decode(trained(name), run)))], trained(name).classes_)["p_value"] < 0.01
