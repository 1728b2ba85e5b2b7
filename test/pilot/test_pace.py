from dataclasses import replace

import numpy as np

from neurochair.eeg.intent import RESTING, Intent
from neurochair.schemes.base import Choice, Screen
from neurochair.sim.pilot.pace import HumanPace
from neurochair.sim.pilot.recorded_eeg import RecordedBrain, Stretches

LEFT, RIGHT = Intent("left"), Intent("right")
ASKING = Screen("choosing", choices=(Choice("a", "A", "left"), Choice("b", "B", "right")), question=1)


def doings(pace, screen, start, seconds=4):
    times = start + np.arange(0, seconds, 0.1)
    return [(when - start, intent) for time in times for when, intent in pace.schedule(screen, time, LEFT)]


def test_the_human_pilot_rests_while_it_reads_and_sometimes_slips_or_is_silent():
    pace, answers = HumanPace(np.random.default_rng(0)), []
    for number in range(1, 2001):
        (_, first), (when, answer), *others = doings(pace, replace(ASKING, question=number), 4 * number, 2)
        assert first == RESTING
        assert when >= 1.5
        assert {intent for _, intent in others} <= {answer}
        answers.append(answer)
    assert 80 < answers.count(RIGHT) < 120
    assert 20 < answers.count(RESTING) < 60


def test_it_reads_new_words_but_not_a_bar_that_grows():
    pace = HumanPace(np.random.default_rng(0))
    doings(pace, ASKING, 0)
    grown = replace(ASKING, choices=tuple(choice._replace(belief=0.5) for choice in ASKING.choices))
    assert {intent for _, intent in doings(pace, grown, 4)} == {LEFT}
    assert doings(pace, replace(grown, prompt="Which way?"), 8)[0][1] == RESTING


def test_a_lapse_passes_though_the_question_stands():
    for seed in range(100):
        assert doings(HumanPace(np.random.default_rng(seed)), ASKING, 0, 15)[-1][1] == LEFT


def test_its_trials_do_not_begin_with_its_answers():
    """Each sample holds its own time since the cue."""
    stretches = Stretches(("C3",), 100.0, dict.fromkeys(("rest", "left"), (np.arange(400.0)[None] / 100,)))

    def entries(from_cue):
        return [RecordedBrain(stretches, seed, from_cue).emit(LEFT, 11)[0, 10] - 0.1 for seed in range(50)]

    assert np.allclose(entries(True), 0, atol=1e-6)
    assert np.histogram(entries(False), 4, (-0.1, 4))[0].min() > 5
