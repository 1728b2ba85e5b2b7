"""The selection dialogue's screen, in Chromium."""

from dataclasses import replace
from itertools import pairwise

import pytest

from neurochair.schemes.base import Choice, Screen
from support.console import LAPTOP, SMALL, TABLET, accept, driving, see, until
from support.film import Film, frequency_in, unbroken

pytestmark = pytest.mark.live

FLICKERS = ("13Hz", "17Hz", "21Hz")
HANDS = ("left", "left", "right", "right", "right")
NAMES = ("Kitchen", "Bedroom", "Front door", "Desk", "Other places")
STAY = Choice("stop", "Stay here", "rest", belief=0.2)
OVERFLOWS = (
    "all => all.filter((e) => e.scrollHeight > e.clientHeight || e.scrollWidth > e.clientWidth).length"
)


def asking(*choices, **more):
    return Screen(
        "choosing", "Where to?", choices=(*choices, STAY), question=1, reading=2, answering=4, **more
    )


def narrowing(selectors, labels=NAMES, **more):
    rows = enumerate(zip(labels, selectors, (0.4, 0.2, 0.1, 0.09, 0.01), strict=True), 1)
    return asking(
        *(Choice(f"n{n}", label, sign, 0, 2, belief, n) for n, (label, sign, belief) in rows), **more
    )


def tile(page, words):
    return page.locator(".slots .choice").filter(has_text=words)


def span(element):
    box = element.bounding_box()
    return box["x"], box["x"] + box["width"]


def test_each_options_own_tile_flickers_in_the_pause_and_an_unlikely_one_as_brightly(browser):
    selectors = ("13Hz", "13Hz", "17Hz", "17Hz", "21Hz")
    members = (Choice("place/a", "Balcony", "", group="n5"), Choice("place/b", "Study", "", group="n5"))
    with driving(browser, "shared", narrowing(selectors, flickering=FLICKERS, grouped=members)) as (_, page):
        accept(page)
        film = Film(page)
        frames = until(lambda: unbroken(film.next_frames(60)), "it flickered without a break")
        see(page, "Read", ".countdown")
        assert [tile(page, name).locator(".lamp").get_attribute("data-flicker") for name in NAMES] == [
            *selectors
        ]
        assert page.locator(".unlikely :is(.words b, li)").all_inner_texts() == [NAMES[4], "Balcony", "Study"]
        assert page.get_by_role("meter", name="Kitchen").get_attribute("aria-valuenow") == "0.40"
        see(page, "Stay here: relax", ".rest")
    assert [frequency_in(frames, lamp) for lamp in FLICKERS] == pytest.approx([13, 17, 21], abs=0.2)
    unlikely = [frame["lamps"]["21Hz"] for frame in frames]
    assert max(unlikely) - min(unlikely) > 200


def test_each_hand_keeps_to_its_side_and_any_name_to_its_tile_at_every_size(browser):
    labels = ("W" * 100, "<img src=x id=injected> (old)", "غرفة الجلوس " * 8, "Desk", "台所" * 50)
    with driving(browser, "shared", narrowing(HANDS, labels)) as (_, page):
        see(page, labels[1], ".slots")
        for viewport in (LAPTOP, TABLET):
            page.set_viewport_size(viewport)
            until(lambda: not page.locator(".words").evaluate_all(OVERFLOWS), "every name fitted")
            tiles = [span(tile(page, label.strip())) for label in labels]
            left, right = (span(page.locator(".side", has_text=f"{side} hand")) for side in ("left", "right"))
            edges = [
                0,
                left[0],
                *tiles[0],
                *tiles[1],
                left[1],
                right[0],
                *tiles[2],
                *tiles[3],
                *tiles[4],
                right[1],
            ]
            assert all(one <= other + 0.1 for one, other in pairwise([*edges, viewport["width"]]))
        assert page.locator("#injected").count() == 0


def test_the_countdown_keeps_to_the_eegs_clock_also_on_a_page_that_joins_late(browser):
    def reads(*words):
        until(lambda: tuple(page.locator(".countdown").inner_text().split()) == words, f"it read {words}")

    screen = narrowing(HANDS)
    with driving(browser, "shared", Screen("settling")) as (bench, page):
        see(page, "Getting ready")
        bench.show(screen, 100.0)
        bench.tick(100.5)
        reads("Read", "2", "s", "Question", "1")
        bench.show(replace(screen, prompt="Stopped, because of the EEG."), 103.0)
        bench.tick(103.0)
        page.reload()
        reads("Now", "3", "s", "Question", "1")
        assert page.get_by_role("meter", name="Time left").get_attribute("aria-valuenow") == "0.75"
        bench.show(replace(screen, question=2), 103.0)
        reads("Read", "2", "s", "Question", "2")


def test_yes_and_no_differ_in_shape_and_every_stimulus_that_is_marked_has_a_tile(browser):
    yes, no = Choice("n1", "Yes, Kitchen", "B", 0, 2, 0.5, 4), Choice("no", "No", "A", slot=1)
    with driving(browser, "shared", asking(yes, no, flashing=tuple("ABCDE"))) as (bench, page):
        film = Film(page)
        accept(page)
        until(lambda: len(bench.markers) >= 5, "a round was marked")
        assert [m.stimulus for m in bench.markers[:5]] == [name for _, name in film.flashes()[:5]]
        assert page.locator(".slots .choice").all_inner_texts() == ["No", "", "", "Yes, Kitchen", ""]
        assert len({tile(page, word).locator("path").get_attribute("d") for word in ("Yes", "No")}) == 2

        way = (yes._replace(label="Go on", selector="rest", slot=0), Choice("stop", "Stop", "left", slot=1))
        bench.show(Screen("moving", "Going to Hall (old).", choices=way))
        for words in ("Going to Hall (old).", "Go on: relax", "Imagine your left hand"):
            see(page, words)
        assert span(tile(page, "Stop"))[1] < SMALL["width"] / 4
        assert not page.locator(".countdown").is_visible()
