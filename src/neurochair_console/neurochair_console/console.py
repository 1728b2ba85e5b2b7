"""The console's logic: the state that each page is sent, and the actions that it may ask for."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable, Hashable
from functools import partial
from typing import Annotated, Any

from pydantic import Field

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose, wrap
from neurochair.eeg.markers import CUE, Marker
from neurochair.eeg.signal import Chunk
from neurochair.navigation.places import FURTHEST
from neurochair.safety.supervisor import State
from neurochair_console.calibration_plan import CalibrationPlan
from neurochair_console.calibration_wizard import CalibrationWizard
from neurochair_console.drive import Drive
from neurochair_console.graph import Graph
from neurochair_console.monitor import Monitor
from neurochair_console.page_messages import Beat, Cued, Flashed, Stepped, View
from neurochair_console.protocol_runner import ProtocolRunner
from neurochair_console.stimulus_display import StimulusDisplay

_TICK, _RETRY = 0.02, 0.25  # seconds
_SAFETY_SILENCE = 1.5  # seconds; it reports twice a second
_REPLAY_SILENCE = 6.0  # a bag may be played at a tenth of its speed
_FURTHEST_STAMP = 1.0  # seconds from now: nothing that was really shown is stamped further off

_Coordinate = Annotated[float, Field(ge=-FURTHEST, le=FURTHEST, allow_inf_nan=False)]


class Console:
    """Shows the `Drive` of the graph that it is part of, or calibrates and launches graphs of its own."""

    def __init__(self, graph: Graph, work: Drive | CalibrationPlan) -> None:
        self._graph = graph
        self.monitor = Monitor()
        self._drive = work if isinstance(work, Drive) else None
        self._plan = work if isinstance(work, CalibrationPlan) else None
        self._wizard = self._plan and CalibrationWizard(graph, self.monitor, self._plan)
        self._safety, self._safety_heard = {"state": "", "reason": ""}, -math.inf
        self._caution = ""
        self._stop_owed = False
        self._replays = bool(self._drive and self._drive.plan.replayed)
        self.actions: dict[str, Callable[..., Awaitable[None]]] = {
            "stop": self._stop,
            "arm": self._arm,
            "disarm": partial(graph.ask_safety, "disarm"),
            "release": partial(graph.ask_safety, "release"),
            "add_place": self._add_place,
            "set_pose": self._set_pose,
        }
        if self._replays:
            self.actions = dict.fromkeys(self.actions, _only_watch)
        if self._wizard:
            self.actions |= {name: getattr(self._wizard, name) for name in CalibrationWizard.ACTIONS}

    @property
    def drive(self) -> Drive | None:
        return self._wizard.drive if self._wizard else self._drive

    def display_complaint(self) -> str | None:
        """For safety, from any thread: nothing if all is well, and None while there is no drive."""
        if not (drive := self.drive) or self._replays:
            return None
        return "The operator's emergency stop." if self._stop_owed else drive.seat.complaint(time.monotonic())

    async def run(self) -> None:
        """Until it is cancelled."""
        if self._wizard:
            self._wizard.in_background(self._wizard.recover)
        try:
            while True:
                now = time.monotonic()
                if self._wizard:
                    self._wizard.tick(now)
                self._stop_owed = self._stop_owed and bool(self.drive)
                if self._stop_owed and self._hears_safety(now):
                    try:
                        await self._stop()
                    except UserError:
                        await asyncio.sleep(_RETRY)
                await asyncio.sleep(_TICK)
        finally:
            if self._wizard:
                await self._wizard.close()

    def hear_eeg(self, chunk: Chunk) -> None:
        self.monitor.hear(chunk, time.monotonic())
        if self._wizard:
            self._wizard.hear(chunk)

    def hear_safety(self, state: str, reason: str) -> None:
        self._safety, self._safety_heard = {"state": state, "reason": reason}, time.monotonic()

    def hear_caution(self, caution: str) -> None:
        self._caution = caution

    def hear_of_drive(self, method: Callable[..., None], *news: object) -> None:
        if self.drive:
            method(self.drive, *news, time.monotonic())

    def hear_beat(self, page: Hashable, beat: Beat) -> None:
        if showing := self._showing:
            showing.seat.hear(page, beat, showing.stimuli, time.monotonic())

    def hear_stimulus(self, page: Hashable, report: Flashed | Cued | Stepped) -> None:
        """Stimulus onsets count only from the page that is the display, and only those asked of it."""
        display, drive, wizard = self._display, self.drive, self._wizard
        if not display or display.holder != page or abs(report.time - time.time()) > _FURTHEST_STAMP:
            return
        buttons = wizard.lesson.repertoire.buttons if wizard and wizard.lesson else ()
        match report:
            case Flashed() if drive and not drive.plan.mirrored and report.stimulus in drive.screen.flashing:
                self._graph.mark(Marker(report.time, f"flash/{report.stimulus}"))
            case Cued() if drive and not drive.plan.mirrored and drive.screen.cueing:
                self._graph.mark(Marker(report.time, CUE))
            case Flashed() if wizard and report.stimulus in buttons:
                wizard.see_flash(report.stimulus, report.time)
            case Stepped(take=take, trial=trial, step=step) if wizard:
                wizard.record(lambda lesson: lesson.run.show(take, trial, step, report.time))

    def lose(self, page: Hashable) -> None:
        if self._display:
            self._display.leave(page, time.monotonic())

    def state(self, page: Hashable, view: View | None) -> dict[str, Any]:
        """What that view needs. No value is changed once it was given out, so they can be compared."""
        now, display, drive, wizard = time.monotonic(), self._display, self.drive, self._wizard
        state: dict[str, Any] = {
            "safety": self._safety if self._hears_safety(now) else None,
            "eeg": self.monitor.summary(now),
            "drive": drive and drive.summary(),
            "seat": display
            and {
                "mine": display.holder == page,
                "taken": display.holder is not None,
                "obstacle": display.obstacle(now),
            },
            "studio": wizard and wizard.state(),
            "course": self._plan and self._plan.state,
            "lesson": wizard.lesson.state() if wizard and wizard.lesson else None,
        }
        if view != "driver":
            state["quality"] = self.monitor.quality(now)
        if view == "operator":
            state["caution"] = self._caution
        if view == "setup" and wizard:
            state["streams"] = wizard.streams()
        if view in {"driver", "operator"} and drive:
            armed = self._hears_safety(now) and self._safety["state"] == State.ARMED and not self._stop_owed
            state |= drive.state(now, armed=armed)
            # With neither a world nor a map, the scan is all that the driver's map can show.
            scanned = view == "operator" or not (drive.scene or drive.maps)
            state["scan"] = drive.scan_points(now) if scanned else []
        return state

    @property
    def _showing(self) -> Drive | ProtocolRunner | None:
        return self.drive or (self._wizard.lesson if self._wizard else None)

    @property
    def _display(self) -> StimulusDisplay | None:
        return showing.seat if (showing := self._showing) else None

    def _hears_safety(self, now: float) -> bool:
        return now - self._safety_heard < (_REPLAY_SILENCE if self._replays else _SAFETY_SILENCE)

    async def _stop(self) -> None:
        """Until safety has taken it, the stop is owed and the display not ready, so the chair stands."""
        if self._wizard and not self.drive:
            await self._wizard.pause()
            return
        self._stop_owed = True
        await self._graph.ask_safety("emergency_stop")
        self._stop_owed = False

    async def _arm(self) -> None:
        if not self.drive:
            raise UserError("There is no drive to arm. Start one in Calibration.")
        await self._graph.ask_safety("arm")

    async def _add_place(self, name: str) -> None:
        """Fusion judges the name and the spot, and answers on `places`."""
        self._require_standing_on_a_map()
        self._graph.add_place(name)

    async def _set_pose(self, x: _Coordinate, y: _Coordinate, yaw: _Coordinate) -> None:
        self._require_standing_on_a_map()
        self._graph.set_pose(Pose(x, y, wrap(yaw)))

    def _require_standing_on_a_map(self) -> None:
        if not (self.drive and self.drive.maps):
            raise UserError("No scheme is driving on a map. Start one with scheme:=destinations.")
        if self.drive.screen.state == "moving":
            raise UserError("The chair is under way. Let it arrive, or disarm it first.")


async def _only_watch(**_: object) -> None:
    raise UserError("This is a replay, so there is no chair to stop, to arm or to place.")
