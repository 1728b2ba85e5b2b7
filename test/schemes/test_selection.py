from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.geometry import Pose
from neurochair.decoders.base import Flash
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.base import Observation
from neurochair.schemes.selection.belief import Belief
from neurochair.schemes.selection.options import Option, grouped, list_labels
from neurochair.schemes.selection.scheme import SelectionScheme, SelectionSettings

FLICKERS, HANDS = {"ssvep": ("rest", "13Hz", "17Hz", "21Hz")}, {"mi": ("rest", "left", "right")}
MODELS = {
    "flickers": FLICKERS,
    "five flickers": {"ssvep": ("rest", "8Hz", "10Hz", "13Hz", "17Hz", "21Hz")},
    "one flicker": {"ssvep": ("rest", "13Hz")},
    "hands": HANDS,
    "hands and feet": {"mi": ("rest", "feet", "right", "left")},
    "hands without rest": {"mi": ("left", "right")},
    "flashes": {"p300": ()},
    "a flicker and hands": {"ssvep": ("rest", "13Hz")} | HANDS,
}


class Bare(SelectionScheme):
    def step(self, seen):
        raise NotImplementedError


class Asked:
    """The dialogue, behind decoders that plainly report whatever they are told."""

    def __init__(self, model, weights=(1, 1, 1, 1, 1), seed=0, parked=True, tick=0.1, **options):
        self.scheme, self.tick, self.time = Bare(SelectionSettings(**options)), tick, 0.0
        self.scheme.seed = seed
        self.scheme.adopt(model)
        self.options = [Option(f"p{n}", f"Place {n}", weight=weight) for n, weight in enumerate(weights)]
        self.scheme.offer(self.options, 0.0, "Where to?", parked)
        self.screens, self.commands = [], []

    def answer(self, sign, seconds):
        """`sign` gives a class for the screen. Returns the name of what was chosen, if anything."""
        for _ in range(round(seconds / self.tick)):
            self.time += self.tick
            name = sign(self.screens[-1]) if self.screens else "rest"
            said = {kind: self._said(kind, classes, name) for kind, classes in self.scheme.needs().items()}
            option, action = self.scheme.choose(Observation(self.time, said, Pose()))
            if option:
                return option.name
            self.screens.append(action.screen)
            self.commands += action.commands
        return None

    def _said(self, kind, classes, name):
        if kind == "p300":
            lit = classes[round(self.time / self.tick) % len(classes)]
            return Prediction(
                kind, self.time, {}, flashes=(Flash(self.time, lit, 0.8 if lit == name else 0.02),)
            )
        ratios = {
            other: 10 * self.tick * (other != "rest") * (1 if other == name else -1) for other in classes
        }
        shares = {other: 0.9 if other == name else 0.1 for other in classes}
        return Prediction(kind, self.time, shares, log_likelihoods=ratios if "rest" in classes else {})


def wanting(name):
    def sign(screen):
        signs = {choice.name: choice.selector for choice in (*screen.choices, *screen.grouped)}
        return signs.get(name, signs.get("no", "rest"))

    return sign


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([0.001, 0.2, 1, 5]), min_size=1, max_size=14), st.data())
def test_any_option_can_be_chosen_on_screens_that_a_person_can_follow(model, weights, data):
    wanted = data.draw(st.integers(0, len(weights) - 1))
    asked = Asked(model, weights, seed=wanted, parked=data.draw(st.booleans()))
    assert asked.answer(wanting(f"p{wanted}"), 400) == f"p{wanted}"

    shown = [(screen, len(list(ticks))) for screen, ticks in groupby(asked.screens)]
    assert min(ticks for _, ticks in shown) >= 24  # the first tick was the offer's
    assert all(one.question < two.question for (one, _), (two, _) in pairwise(shown))
    for screen, _ in shown:
        *tiles, stay = screen.choices
        assert (stay.name, stay.selector) == ("stop", "rest")
        assert screen.reading >= 1.5
        assert len({choice.label for choice in screen.choices}) == len(screen.choices) <= 6
        assert len({tile.slot for tile in tiles} & {1, 2, 3, 4, 5}) == len(tiles)
        assert "rest" not in [tile.selector for tile in tiles]
        lefts, rights = ([t.slot for t in tiles if t.selector == hand] for hand in ("left", "right"))
        assert max(lefts, default=0) < min(rights, default=6)


def test_tiles_keep_their_places_while_the_choice_narrows():
    asked = Asked(HANDS)
    asked.answer(wanting("p2"), 100)
    menus = [screen for screen in asked.screens if len(screen.choices) == 6]
    assert len({screen.question for screen in menus}) > 1
    assert len({tuple((choice.label, choice.slot) for choice in screen.choices) for screen in menus}) == 1


def test_progress_grows_with_each_yes():
    asked = Asked(FLICKERS)
    asked.answer(wanting("p2"), 100)
    steps = [step for step, _ in groupby(screen.progress for screen in asked.screens)]
    assert steps == sorted(steps)
    assert steps[0] == 0 < 0.7 < steps[-1] < 1


def test_more_flickers_make_it_quicker():
    times = []
    for name in ("one flicker", "flickers", "five flickers"):
        asked = Asked(MODELS[name])
        asked.answer(wanting("p2"), 400)
        times.append(asked.time)
    assert times[0] > times[1] > times[2]


@pytest.mark.parametrize("model", [FLICKERS, HANDS, MODELS["flashes"]], ids=["flickers", "hands", "flashes"])
def test_nothing_counts_in_the_reading_pause(model):
    def screens(while_reading):
        asked, right = Asked(model, reading=3.0), wanting("p3")

        def sign(screen):
            reading = asked.screens.count(screen) < 10 * screen.reading - 2
            return while_reading(screen) if reading else right(screen)

        assert asked.answer(sign, 200) == "p3"
        return asked.screens

    assert screens(lambda _: "rest") == screens(wanting("p0"))


@pytest.mark.parametrize("model", [FLICKERS, HANDS], ids=["flickers", "hands"])
def test_a_driver_can_change_their_mind_or_stay_until_the_last_yes(model):
    def nearly_chosen():
        asked = Asked(model)
        while not any("Confirming" in screen.reason for screen in asked.screens[:-60]):
            assert not asked.answer(wanting("p0"), 0.1)
        return asked

    assert nearly_chosen().answer(wanting("p4"), 200) == "p4"
    staying = nearly_chosen()
    assert not staying.answer(lambda _: "rest", 200)
    assert (staying.screens[-1].state, len(staying.screens[-1].choices)) == ("parked", 6)


def test_held_imagery_is_broken_by_waits_though_none_is_heard():
    asked = Asked(HANDS)
    asked.answer(lambda _: "rest", 60)
    asking = [len(list(ticks)) for has_tiles, ticks in groupby(asked.screens, key=has_tile) if has_tiles]
    assert len(asking) > 2
    assert max(asking) < 170
    assert {screen.state for screen in asked.screens} == {"parked"}


def has_tile(screen):
    return len(screen.choices) > 1


def test_a_driver_who_rests_at_a_stop_is_parked():
    asked = Asked(FLICKERS, parked=False)
    assert not asked.answer(lambda _: "rest", 20)
    assert asked.commands == ["stop"]


def heedless(model, manner, seed):
    """A sign for each moment, whatever the screen shows."""
    (classes,), random = model.values(), np.random.default_rng(seed)
    if manner == "stuck":
        return [classes[1 + seed % (len(classes) - 1)]] * 240
    return random.choice(classes[manner == "restless" :], 30).repeat(8)


def heedless_starts(model, manner, tries, **options):
    """With one option that has nearly all of the prior, as after a brake."""

    def starts(seed):
        asked = Asked(model, (9, 1), seed, parked=False, tick=0.5, **options)
        signs = iter(heedless(model, manner, seed))
        return bool(asked.answer(lambda _: next(signs), 120))

    return sum(map(starts, range(tries)))


@pytest.mark.parametrize("model", [FLICKERS, HANDS], ids=["flickers", "hands"])
def test_eeg_that_ignores_the_screen_starts_the_chair_at_most_once_in_forty(model):
    assert heedless_starts(model, "random", 400) <= 10
    assert heedless_starts(model, "stuck", 100, proof=4) == 0


def test_a_lower_proof_lets_more_of_it_through():
    assert 2 < heedless_starts(FLICKERS, "restless", 80, proof=4) <= 20


def test_neither_a_choice_that_was_given_up_nor_a_long_rest_shortens_the_next_proof():
    asked = Asked(FLICKERS, false_starts=10)
    while not asked.screens or asked.screens[-1].progress < 0.7:
        assert not asked.answer(wanting("p0"), 0.1)
    asked.answer(lambda _: "rest", 300)
    asked.screens.clear()
    assert asked.answer(wanting("p0"), 100)
    assert len({screen.question for screen in asked.screens}) >= 5


def test_a_new_offer_at_the_same_stop_is_no_new_chance():
    def questions_needed(heedless_first):
        asked = Asked(FLICKERS, (1,), seed=1)
        if heedless_first:
            asked.answer(lambda s: wanting("p0" if s.question % 2 else "no")(s), 40)
            asked.scheme.offer(asked.options, asked.time, "", parked=True)
            asked.screens.clear()
        assert asked.answer(wanting("p0"), 200)
        return len({screen.question for screen in asked.screens})

    assert questions_needed(True) > questions_needed(False)


LIKELIHOODS = st.lists(st.floats(1e-9, 1), min_size=4, max_size=4).map(lambda v: np.array(v) / sum(v))


@given(st.lists(LIKELIHOODS, max_size=6), LIKELIHOODS)
def test_the_proof_is_a_martingale_and_beliefs_stay_probabilities(before, answer):
    draws = (np.array([0, 0, 1, 2]) + np.arange(3)[:, None]) % 3

    def after(drawn):
        belief = Belief()
        belief.offer({"a": 1, "b": 0.3, "c": 0.01, "d": 2}, going=0.5)
        for number, likelihoods in enumerate(before):
            belief.update(draws, number % 3, likelihoods)
        proof = belief.proof
        belief.update(draws, drawn, answer)
        assert belief.shares.sum() == pytest.approx(1)
        assert 0 < belief.going < 1
        return belief.proof / proof

    assert np.mean([after(drawn) for drawn in range(3)]) == pytest.approx(1)


@given(st.lists(st.floats(0.01, 10), min_size=1, max_size=30), st.integers(2, 5))
def test_grouping_keeps_every_option_and_their_order(weights, room):
    options = [Option(str(n), f"Place {n}", weight=weight) for n, weight in enumerate(weights)]
    tiles = grouped(options, room, list_labels)
    assert [leaf for tile in tiles for leaf in tile.leaves()] == options
    assert len({tile.label for tile in tiles}) == len(tiles) == min(room, len(options))
