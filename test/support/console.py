"""The console for tests: its real server without ROS, and a real browser."""

import asyncio
import os
import shutil
import threading
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from neurochair.core.errors import UserError
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.intent import RESTING
from neurochair.eeg.live.lsl import Outlet
from neurochair.eeg.signal import Chunk
from neurochair.eeg.synthetic import CHANNELS, RATE, SyntheticBrain
from neurochair.pipeline.config import Config
from neurochair_console.console import Console
from neurochair_console.drive import Drive, Plan
from neurochair_console.server import Server

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
LAPTOP, TABLET = {"width": 1366, "height": 768}, {"width": 820, "height": 1100}
SMALL = {"width": 760, "height": 520}  # so that two slow cores draw it at full rate


class Bench:
    """Serves a `Drive` or a `Course`, and stands where the graph would: it keeps what it is sent."""

    namespace = ""

    def __init__(self, work):
        self.markers, self.asked = [], []
        self.refusal, self.taken = "", False
        self.console = Console(self, work)
        self.server = Server(self.console, "127.0.0.1", 0)
        self._safety = None
        self.url = self.server.url
        self.address, self.token = urlsplit(self.url).netloc, self.url.partition("token=")[2]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.server.close()

    def mark(self, marker):
        self.markers.append(marker)

    async def ask_safety(self, service):
        await asyncio.sleep(0)
        if self.refusal:
            raise UserError(self.refusal)
        self.asked.append(service)

    def add_place(self, name):
        self.asked.append(name)

    def set_pose(self, pose):
        self.asked.append(pose)

    def is_taken(self):
        return self.taken

    def keep_saying(self, state, reason=""):
        """As the safety node does."""

        def repeat():
            self.console.hear_safety(*self._safety)
            asyncio.get_running_loop().call_later(0.2, repeat)

        first, self._safety = not self._safety, (state, reason)
        if first:
            self.server.soon(repeat)

    def tell(self, method, *news):
        """As the node does, for a method of `Drive`. Returns once the console has heard."""
        heard = threading.Event()
        self.server.soon(self.console.hear_of_drive, method, *news)
        self.server.soon(heard.set)
        assert heard.wait(10)

    def show(self, screen, stamp=0.0):
        self.tell(Drive.hear_stamped_screen, screen, stamp)

    def tick(self, time):
        """Moves the EEG's clock."""
        self.tell(Drive.hear_prediction, Prediction("mi", time, {"rest": 1.0}))


def until(condition, what, seconds=20):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.02)
    return result


class Amplifier:
    """A real LSL stream of synthetic EEG at rest, while entered. The electrodes in `flat` give nothing."""

    def __init__(self, name, flat=()):
        self.name, self._flat = f"{name} {os.getpid()}", [CHANNELS.index(site) for site in flat]
        self._off = threading.Event()
        self._thread = threading.Thread(target=self._stream)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._off.set()
        self._thread.join()

    def _stream(self):
        brain, outlet = SyntheticBrain(0), Outlet(self.name, CHANNELS, RATE)
        began, sent = time.monotonic(), 0
        while not self._off.wait(0.04):
            samples = brain.emit(RESTING, int((time.monotonic() - began) * RATE) - sent)
            samples[self._flat] = 0
            outlet.push(Chunk(samples, CHANNELS, RATE, sent / RATE, sent))
            sent += samples.shape[1]


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def see(page, words, within="body"):
    page.locator(within).get_by_text(words).filter(visible=True).first.wait_for()


@contextmanager
def frozen(page):
    """No script of the page runs, so it neither draws nor reads its socket."""
    session = page.context.new_cdp_session(page)
    session.send("Debugger.enable")
    session.send("Debugger.pause")
    yield
    session.detach()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert path, "the console's tests need chromium on PATH"
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=path, args=_FLAGS) as browser,
    ):
        yield browser


@contextmanager
def visit(browser, url, viewport=SMALL):
    """A page that must raise no error, and ask nothing of any other server."""
    with browser.new_context(viewport=viewport) as context:
        page, errors, requests = context.new_page(), [], []
        page.set_default_timeout(30_000)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("request", lambda request: requests.append(urlsplit(request.url).netloc))
        page.goto(url)
        try:
            yield page
        finally:
            assert not errors, errors[0]
    assert set(requests) == {urlsplit(url).netloc}


@contextmanager
def driving(browser, scheme, screen, config=None, **plan):
    """An origin spares the page the limit on dropped frames, which a busy machine would break."""
    drive = Drive.of(Plan(scheme, **{"origin": "A test"} | plan), Config(config))
    with Bench(drive) as bench, visit(browser, f"{bench.url}#driver") as page:
        bench.keep_saying("armed")
        bench.show(screen)
        yield bench, page


def accept(page):
    press(page, "Accept the warning")
    page.locator(".stage .veil").wait_for(state="hidden")
