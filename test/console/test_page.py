"""The page in Chromium, served by the real server. What it shows is read from the frames that it draws."""

import numpy as np
import pytest

from neurochair.decoders.streaming import Prediction
from neurochair.eeg.signal import Chunk
from neurochair.pipeline.config import Config
from neurochair.schemes import huang, long, su, tanaka
from neurochair.schemes.base import Screen
from neurochair.schemes.dong import DongSettings
from neurochair_console.drive import Drive, Plan
from support.console import LAPTOP, TABLET, Bench, accept, driving, frozen, press, see, until, visit
from support.film import Film, frequency_in, is_steady, unbroken

pytestmark = pytest.mark.live

FRAME = 1 / 60
HEAR_TONES = """() => {
  window.tones = [];
  const { start } = OscillatorNode.prototype;
  OscillatorNode.prototype.start = function () {
    tones.push(this.frequency.value);
    start.call(this);
  };
}"""
FLICKERING = Screen("ready", flickering=tuple(DongSettings().flickers.values()))


def test_nothing_flickers_before_the_warning_and_then_each_lamp_at_its_own_frequency(browser):
    with driving(browser, "dong", FLICKERING) as (_, page):
        see(page, "photosensitive epilepsy")
        film = Film(page)
        assert is_steady(film.next_frames(45))
        accept(page)
        frames = until(lambda: unbroken(film.next_frames(90)), "it flickered without a break")
    measured = [frequency_in(frames, lamp) for lamp in FLICKERING.flickering]
    assert measured == pytest.approx([25, 26, 27, 28, 29, 30], abs=0.11)


def test_a_frequency_that_the_screen_cannot_show_is_refused(browser):
    screen = Screen("ready", flickering=("25Hz", "40Hz"))
    with driving(browser, "dong", screen, {"schemes.dong": {"horn": 40}}) as (_, page):
        press(page, "Accept the warning")
        see(page, "cannot show 40 Hz")
        assert is_steady(Film(page).next_frames(15))


@pytest.mark.parametrize("refusal", ["", "The safety node does not answer."])
def test_the_space_bar_ends_the_flicker_even_if_fusion_or_safety_is_gone(browser, refusal):
    with driving(browser, "dong", FLICKERING) as (bench, page):
        accept(page)
        film, bench.refusal = Film(page), refusal
        until(lambda: not is_steady(film.next_frames(5)), "it flickered")
        page.keyboard.press("Space")
        if not refusal:
            until(lambda: bench.asked == ["emergency_stop"], "safety was asked")
            bench.keep_saying("emergency_stop")
        see(page, refusal or "The chair is stopped")
        assert is_steady(film.next_frames(15))


def test_each_flash_is_marked_when_it_is_seen_after_the_latency_and_lights_the_patch(browser):
    with driving(browser, "long", long.SLOW) as (bench, page):
        page.get_by_role("link", name="Set-up").click()
        page.get_by_label("Latency").fill("80")
        page.get_by_label("Photodiode patch").check()
        page.get_by_role("link", name="Driver").click()
        film = Film(page)
        accept(page)
        until(lambda: len(bench.markers) >= 16, "two rounds were marked")
        markers, flashes, frames = bench.markers[:16], film.flashes(), film.frames()
        assert page.locator(".patch").is_visible()

    assert [marker.name for marker in markers] == [f"flash/{name}" for _, name in flashes[:16]]
    assert {name for _, name in flashes} == set(long.BUTTONS)
    delays = [marker.time - drawn for marker, (drawn, _) in zip(markers, flashes, strict=False)]
    assert delays == pytest.approx([FRAME + 0.08] * 16, abs=FRAME)
    assert np.median(delays) == pytest.approx(FRAME + 0.08, abs=0.005)
    assert min(np.diff([drawn for drawn, _ in flashes])) == pytest.approx(7 * FRAME, abs=0.002)
    assert all((frame["patch"] == 255) == (255 in frame["lamps"].values()) for frame in frames)


def test_huangs_cue_is_marked_and_has_a_number_and_a_tone_beside_its_colour(browser):
    with driving(browser, "huang", Screen("stopped")) as (bench, page):
        film = Film(page)
        page.evaluate(HEAR_TONES)
        page.keyboard.press("a")  # a browser is silent until it is touched
        bench.show(Screen("stopped", huang.PROMPTS["go"], cueing=True))
        see(page, "Hold, or let go")
        frames, tones = film.frames(), page.evaluate("tones")
    first = next(frame["time"] for frame in frames if frame["cue"] == "1")
    assert (bench.markers[0].name, bench.markers[0].time - first) == ("cue", pytest.approx(FRAME, abs=FRAME))
    assert (tones[0], tones[-1]) == (880, 660)


@pytest.mark.parametrize(
    ("scheme", "screen", "lamps", "words"),
    [
        ("tanaka", tanaka.CHOOSING, 2, "Imagine your left or your right hand."),
        ("su", Screen("tv", flashing=su.BUTTONS), 5, "Quit"),
        ("dong", FLICKERING, 8, "Horn"),
    ],
    ids=["tanaka", "su", "dong"],
)
def test_a_schemes_screen_and_the_stop_fit_a_laptop_and_a_tablet(browser, scheme, screen, lamps, words):
    with driving(browser, scheme, screen) as (bench, page):
        bench.tell(Drive.hear_command, "right", 0.0)
        see(page, "Right", ".summary")
        see(page, words)
        for viewport in (LAPTOP, TABLET):
            page.set_viewport_size(viewport)
            boxes = [element.bounding_box() for element in page.locator(".lamp, .map, #stop").all()]
            assert len(boxes) == lamps + 2
            for box in boxes:
                assert 0 <= box["x"] <= viewport["width"] - box["width"]
                assert 0 <= box["y"] <= viewport["height"] - box["height"]
                assert min(box["width"], box["height"]) >= 44


def test_evidence_fills_the_bar_of_their_own_tile(browser):
    def share(label):
        return page.get_by_role("meter", name=label, exact=True).get_attribute("aria-valuenow")

    def believe():
        bench.tell(Drive.hear_prediction, Prediction("mi", 0.0, {"left": 0.8, "right": 0.2}))
        return (share("Left"), share("Right")) == ("0.80", "0.20")

    with driving(browser, "tanaka", tanaka.CHOOSING) as (bench, page):
        until(believe, "the bars showed the prediction")


def test_a_page_that_is_hidden_frozen_or_closed_is_not_ready(browser):
    def wait_for(words):
        until(lambda: bench.console.display_complaint() == (words and f"The driver's screen {words}."), words)

    with driving(browser, "tanaka", tanaka.CHOOSING, origin="") as (bench, page):
        wait_for("")
        with frozen(page):
            wait_for("is cut off from the console")
        wait_for("")
        hide(page)
        wait_for("is hidden")
        page.close()
        wait_for("was closed")


def hide(page):
    """A headless browser never hides a page, so this does what a browser with a screen would."""
    page.evaluate(
        """() => { Object.defineProperty(document, "hidden", { value: true });
        window.requestAnimationFrame = () => {};
        document.dispatchEvent(new Event("visibilitychange")); }"""
    )


def test_names_stay_text_in_every_view(browser):
    name = "<img src=x id=injected>"
    eeg = Chunk(np.zeros((1, 500), np.float32), (name,), 250.0, 0.0, 0)

    def shown(view):
        bench.server.soon(bench.console.hear_eeg, eeg)
        return name in page.locator(f"main > .{view}").inner_text()

    with driving(browser, "tanaka", Screen(name, name), origin=name) as (bench, page):
        bench.keep_saying("armed", name)
        bench.tell(Drive.hear_command, name, 0.0)
        for link, view in {"Driver": "stage", "Operator": "operator", "Set-up": "setup"}.items():
            page.get_by_role("link", name=link).click()
            until(lambda: shown(view), f"{link} showed the name")  # noqa: B023 - it is called at once
            assert page.locator("#injected").count() == 0


def test_the_bare_page_says_that_it_needs_the_token(browser):
    drive = Drive.of(Plan("tanaka"), Config())
    with Bench(drive) as bench, visit(browser, f"http://{bench.address}/") as page:
        see(page, "with its token")
