"""What the console's lamps show, frame by frame."""

from itertools import pairwise

import numpy as np

from support.console import until

# Its callback follows the page's own in each frame, so it sees just what that frame paints.
_FILM = """() => {
  window.film = [];
  const grey = (element) => Number(getComputedStyle(element).backgroundColor.match(/\\d+/)[0]);
  const shoot = (time) => {
    requestAnimationFrame(shoot);
    const lamps = [...document.querySelectorAll(".lamp[data-flicker], .lamp[data-flash]")];
    film.push({
      time: (performance.timeOrigin + time) / 1000,
      lamps: Object.fromEntries(lamps.map((one) => [one.dataset.flicker ?? one.dataset.flash, grey(one)])),
      patch: grey(document.querySelector(".patch")),
      cue: document.querySelector(".square")?.textContent,
    });
  };
  requestAnimationFrame(shoot);
}"""


class Film:
    """The Unix time of every frame that the driver's view draws from now on, and each lamp's grey in it."""

    def __init__(self, page):
        self._page = page
        page.locator(".stage").wait_for()
        page.evaluate(_FILM)

    def frames(self):
        return self._page.evaluate("film")

    def next_frames(self, count):
        start = self._page.evaluate("film.length")
        until(lambda: self._page.evaluate("film.length") >= start + count, "the frames were drawn")
        return self.frames()[start:]

    def flashes(self):
        """The time and the name of each lamp that turned white."""
        return [
            (frame["time"], name)
            for before, frame in pairwise(self.frames())
            for name, grey in frame["lamps"].items()
            if grey == 255 != before["lamps"].get(name)
        ]


def greys(frames):
    return {(name, grey) for frame in frames for name, grey in frame["lamps"].items()}


def is_steady(frames):
    return len(greys(frames)) == len(frames[-1]["lamps"]) > 0


def unbroken(frames):
    return not any(map(is_steady, pairwise(frames))) and frames


def frequency_in(frames, lamp):
    """That of the sinusoid which best fits the lamp's light."""
    times = np.array([frame["time"] - frames[0]["time"] for frame in frames])
    light = np.array([frame["lamps"][lamp] / 255 for frame in frames]) ** 2.2

    def misfit(hertz):
        phases = 2 * np.pi * hertz * times
        waves = np.column_stack([np.ones_like(times), np.sin(phases), np.cos(phases)])
        return np.sum((waves @ np.linalg.lstsq(waves, light, rcond=0.05)[0] - light) ** 2)

    return min(np.arange(5, 30.01, 0.05), key=misfit)
