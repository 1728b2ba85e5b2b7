"""Chromium against the real graph, as a user meets it. All EEG is synthetic."""

import re
from collections import Counter

import numpy as np
import pytest
from geometry_msgs.msg import TwistStamped
from neurochair_msgs import msg

from neurochair.bags.reading import read_recording
from neurochair.decoders.model import load_model
from neurochair_nodes import convert
from neurochair_nodes.runtime import LATCHED
from support.console import Amplifier, frozen, press, see, until, visit
from support.film import Film
from support.graph import Graph

pytestmark = pytest.mark.live

HAS_INK = "canvas => canvas.getContext('2d').getImageData(99, 0, 999, 999).data.some(Boolean)"


def address(graph):
    return graph.wait_for(lambda: re.search(r"http://127\.0\.0\.1:\S+", graph.stdout), "it served")[0]


def is_moving(message):
    return bool(message and (message.twist.linear.x or message.twist.angular.z))


def keep_armed(graph, page, condition, what):
    """As an operator would: a busy machine may cause a fault of its own."""

    def done():
        page.evaluate("document.querySelector('#arming .primary')?.click()")
        page.wait_for_timeout(200)
        return condition()

    graph.wait_for(done, what)


def stands_still(graph, state):
    reason = graph.wait_for_state(state).reason
    count = len(graph.heard["cmd_vel"]) + 2  # which were perhaps on their way
    graph.wait_for(lambda: len(graph.heard["cmd_vel"]) > count + 10, "safety sent more velocities")
    assert not any(map(is_moving, graph.messages("cmd_vel")[count:]))
    return reason


def set_up(page):
    with Amplifier("<b>Cap</b>", flat=["C3"]) as amplifier:
        press(page, amplifier.name)
        see(page, "C3: flat")
        see(page, "Check that its lead is plugged in")
        assert page.locator(".head .site.bad").get_attribute("data-name") == "C3"
        until(lambda: page.locator(".traces").evaluate(HAS_INK), "the traces were drawn")
        page.get_by_text("Name or leave out electrodes").click()
        page.get_by_label("Leave out").fill("C3")
        press(page, "Apply")
        page.locator(".head:has([data-name=C4]):not(:has([data-name=C3]))").wait_for()
        press(page, "The stand-in")
        see(page, "synthetic EEG, not a person's", "#origin")
    page.locator(".head [data-name=C3]").wait_for()
    press(page, "Go on to calibration")


def calibrate(graph, page):
    def trained():
        page.evaluate("document.querySelector('.cues .veil:not([hidden]) .primary')?.click()")
        page.wait_for_timeout(200)
        return page.locator(".verdict").count()

    press(page, "Tanaka")
    page.get_by_label("Protocol").filter(has_text="Tanaka's imagery").select_option(label="Tanaka's imagery")
    page.get_by_label("Rounds").fill("4")
    press(page, "Calibrate")
    press(page, "Begin")
    see(page, "Get ready")
    press(page, "Pause")
    see(page, "Paused")
    graph.wait_for(trained, "it had resumed, recorded and trained", 180)
    see(page, "Not ready yet")  # eight trials prove too little
    see(page, "Record another run: ")


def test_from_set_up_through_calibration_and_training_to_a_drive_and_its_stops(browser, tmp_path):
    def drive_on():
        keep_armed(graph, page, lambda: is_moving(graph.newest("cmd_vel")), "the chair moved")

    with Graph(tmp_path, "calibrate", "--console", 0) as graph, visit(browser, address(graph)) as page:
        set_up(page)
        calibrate(graph, page)
        (recording,) = tmp_path.glob("calibrations/*_synthetic_tanaka_raw.fif")
        (model,) = tmp_path.glob("calibrations/*_synthetic_tanaka.model")
        cues = Counter(marker.name for marker in read_recording(recording).markers)
        assert (cues["left"], cues["right"], load_model(model).name) == (4, 4, "tanaka")
        see(page, str(model), "pre")

        press(page, "Drive in the simulator")
        page.locator(".stage .map").wait_for()
        graph.listen("cmd_vel", TwistStamped)  # Any sooner, and the console would take us for a real chair.
        drive_on()
        see(page, re.compile("Left|Right"), ".summary")
        press(page, "Emergency stop")
        assert stands_still(graph, "emergency_stop") == "The operator's emergency stop."

        press(page, "Release")
        stands_still(graph, "disarmed")
        drive_on()
        page.close()
        # A browser hides a page as it closes it.
        assert re.fullmatch(r"The driver's screen (is hidden|was closed)\.", stands_still(graph, "fault"))
        children = graph.children()
    assert not [child for child in children if child.is_running() and child.status() != "zombie"]


def test_a_persons_drive_in_a_namespace_gets_its_markers_from_the_page(browser, tmp_path):
    def status():
        return graph.newest("a/safety/status") or msg.SafetyStatus()

    values = ("scheme:=long", "world:=competition", "pilot:=false", "namespace:=a")
    with (
        Amplifier("cap") as amplifier,
        Graph(tmp_path, "launch", "sim", *values, f"stream:={amplifier.name}", "console:=0") as graph,
        visit(browser, address(graph)) as page,
    ):
        graph.listen("a/safety/status", msg.SafetyStatus, LATCHED)
        graph.listen("a/markers", msg.Marker)
        graph.listen("a/predictions/p300", msg.Prediction)
        film = Film(page)
        graph.wait_for(lambda: "epilepsy" in status().reason, "safety waited for the warning")
        assert status().state == "disarmed"
        press(page, "Accept the warning")

        def scored():
            return [flash for message in graph.messages("a/predictions/p300") for flash in message.flashes]

        keep_armed(graph, page, lambda: len(scored()) >= 8, "the decoder had scored a round of flashes")
        markers, drawn = [convert.from_marker(m) for m in graph.messages("a/markers")], film.flashes()
        delays = [min((m.time - at for at, name in drawn if name == m.stimulus), key=abs) for m in markers]
        assert np.median(delays) == pytest.approx(1 / 60, abs=0.01)
        assert {flash.stimulus for flash in scored()} <= {marker.stimulus for marker in markers}

        with visit(browser, f"{address(graph)}#operator") as operator:
            see(operator, "Long in competition")
            see(operator, "P300", ".operator")
            with frozen(operator):
                count = len(graph.heard["a/predictions/p300"])
                keep_armed(
                    graph,
                    page,
                    lambda: len(graph.heard["a/predictions/p300"]) > count + 15 and status().state == "armed",
                    "the drive had gone on beside the frozen page",
                )
            operator.keyboard.press("Space")
            graph.wait_for(lambda: status().state == "emergency_stop", "the space bar had stopped the chair")
            see(page, "The chair is stopped. The operator's emergency stop.")
