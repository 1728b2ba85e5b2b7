from itertools import product

import numpy as np
import pytest

from neurochair.decoders.evidence import (
    Commands,
    DriftingEvidence,
    HiddenMarkovFilter,
    false_command_curve,
    shuffled_rest,
    threshold_for,
)

CLASSES = ["rest", "left", "right"]
MEANS = np.array([[0, 0], [2, -2], [2, 2]], dtype=float)


def follow(scores, means=MEANS):
    evidence = DriftingEvidence(means, HiddenMarkovFilter(3, rest_s=2.5, intent_s=3), weight=0.2)
    return np.array([evidence.update(tick) for tick in scores])


def scores_of(*spans):
    """Noisy scores for spans of (state, seconds)."""
    states = np.concatenate([np.full(10 * seconds, state) for state, seconds in spans])
    return MEANS[states] + np.random.default_rng(0).normal(size=(len(states), 2))


def test_the_filter_agrees_with_a_sum_over_every_path():
    transitions = np.array([[0.9, 0.05, 0.05], [0.2, 0.8, 0], [0.2, 0, 0.8]])
    likelihoods = np.random.default_rng(0).uniform(size=(4, 3))
    expected = np.zeros(3)
    for path in product(range(3), repeat=4):
        expected[path[-1]] += np.prod(transitions[(0, *path[:-1]), path] * likelihoods[range(4), path])
    states = HiddenMarkovFilter(3, rest_s=1, intent_s=0.5)
    *_, last = (states.update(np.log(row)) for row in likelihoods)
    np.testing.assert_allclose(last, expected / expected.sum())


def test_an_intent_held_for_twenty_seconds_is_not_erased():
    probabilities = follow(scores_of((0, 10), (1, 20), (0, 5)))
    assert probabilities[280:300, 1].mean() > 0.85
    assert probabilities[320:, 0].mean() > 0.85


def test_ten_minutes_of_drifting_rest_stay_rest():
    scores = scores_of((0, 600)) + np.linspace(0, 1, 6000)[:, None] * [10, 10]
    assert follow(scores)[-600:, 0].mean() > 0.8


def test_a_step_that_looks_like_an_intent_is_absorbed_within_a_minute():
    assert follow(scores_of((0, 10), (2, 90)))[700:, 0].mean() > 0.85


def test_one_wild_score_neither_commands_nor_moves_the_baseline():
    scores = scores_of((0, 30))
    spoilt = scores.copy()
    spoilt[200] = [1e6, 1e6]
    assert np.abs(follow(spoilt) - follow(scores)).max() < 0.15


def test_commands_wait_at_first_and_repeat_while_an_intent_is_held():
    commands = Commands(CLASSES, threshold=0.8, repeat_s=2, wait_s=1)
    ticks = [[0, 0.1, 0.9]] * 40 + [[0.3, 0.7, 0]] * 40 + [[0, 1, 0]]
    said = {tick: name for tick, row in enumerate(ticks) if (name := commands.update(np.array(row)))}
    assert said == {9: "right", 29: "right", 80: "left"}


@pytest.mark.parametrize("budget", [1, 4])
def test_the_budget_holds_on_rest_that_the_curve_never_saw(budget):
    def rest(seed):
        white = np.random.default_rng(seed).normal(size=(1210, 30, 2)).cumsum(axis=0)
        return follow((white[10:] - white[:-10]) / np.sqrt(10), MEANS / 2)

    threshold = threshold_for(false_command_curve(rest(0), repeat_s=3), budget)
    count = 0
    for stream in rest(1).swapaxes(0, 1):
        commands = Commands(CLASSES, threshold, repeat_s=3)
        count += sum(bool(commands.update(row)) for row in stream)
    assert count / 60 == pytest.approx(budget, rel=0.35)


def test_a_budget_that_no_threshold_meets_allows_no_command():
    assert threshold_for(np.array([[0.5, 9], [0.9, 3]]), false_per_minute=1) == 1


def test_shuffled_rest_keeps_each_stretch_whole():
    joined = shuffled_rest([np.arange(5.0)[:, None] + 10 * i for i in range(4)], seconds=3, streams=2)
    assert joined.shape == (30, 2, 1)
    assert (np.diff(joined[:, 1, 0].reshape(-1, 5)) == 1).all()
