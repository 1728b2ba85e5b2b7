"""The first release's dialogue, which only its callers still use."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.decoders.streaming import Prediction
from neurochair.schemes.shared.legacy.belief import Belief
from neurochair.schemes.shared.legacy.dialogue import Dialogue

CLASSES = ("rest", "13Hz", "17Hz", "21Hz")


def test_a_driver_who_keeps_to_an_unlikely_way_is_not_parked():
    belief, random = Belief([4, 1, *[0.01] * 12], going=0.75, heedless=0.1), np.random.default_rng(0)
    while belief.ways[-1] < 0.9:
        dealt = belief.deal(3, random)
        belief.update(dealt, 3, np.append(1.0 * (np.arange(3) == dealt[-1]), -3), 3, 0.0)
        assert not belief.wants_to_stay(0.6)


def test_one_that_is_stuck_on_a_flicker_starts_the_chair_at_most_once_in_forty():
    """The dialogue alone, so that there are tries enough for a rate."""

    def starts(seed):
        dialogue = Dialogue([("ssvep", name) for name in (*CLASSES[1:], "rest")], 4.0, 2.5e-4, seed)
        dialogue.parked = True
        dialogue.begin(Belief([1, 0.2, 0.05, 0.05], going=0.15, heedless=0.8), 0.0)
        shares = {name: 0.97 if name == CLASSES[1 + seed % 3] else 0.01 for name in CLASSES}
        for time in np.arange(0, 120, 0.5):
            if (
                dialogue.hear(time, {"ssvep": Prediction("ssvep", time, shares)})
                and dialogue.sceptic.ways.max() >= 0.9
            ):
                return True
        return False

    assert sum(map(starts, range(400))) <= 10


def test_heedless_answers_raise_the_odds_of_going_tenfold_at_most_once_in_ten():
    random = np.random.default_rng(0)

    def rises():
        belief = Belief([1, 1, 0.2], going=0.2, heedless=1.0)
        for _ in range(15):
            belief.update(belief.deal(3, random), 3, random.normal([2, 0, -1], 2), None, 0.0)
            if belief.ways.sum() / belief.staying >= 10 * 0.2 / 0.8:
                return True
        return False

    assert 0 < sum(rises() for _ in range(500)) <= 50


@given(st.lists(st.lists(st.floats(-20, 20), min_size=3, max_size=3), max_size=30))
def test_beliefs_stay_probabilities(answers):
    belief, random = Belief([1, 0.3, 0.01], 0.5, 0.3), np.random.default_rng(0)
    for scores in answers:
        belief.update(belief.deal(3, random), 3, np.array(scores), 2, 1e-3)
        assert belief.ways.sum() + belief.staying == pytest.approx(1)
        assert min(*belief.ways, belief.resting, belief.heedless) >= -1e-12
