"""The calibration wizard: choose a stream, record a protocol, train, and drive in the simulator."""

import asyncio
import tempfile
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from neurochair.calibration.journal import Journal
from neurochair.calibration.run import Phase
from neurochair.core.errors import UserError
from neurochair.eeg.hints import Hints
from neurochair.eeg.intent import RESTING
from neurochair.eeg.signal import Chunk
from neurochair.sim.referee import Outcome
from neurochair_console.calibration_plan import CalibrationPlan
from neurochair_console.drive import Drive, Plan
from neurochair_console.eeg_launch import EegLaunch
from neurochair_console.graph import Graph
from neurochair_console.monitor import Monitor
from neurochair_console.protocol_runner import ProtocolRunner
from neurochair_console.streams import Streams

_MOST_WARNINGS = 4


class CalibrationWizard:
    #: The coroutines that a page may call. They run one at a time, and refuse with a `UserError`.
    ACTIONS = (
        *("listen", "choose", "calibrate", "resume", "pause", "finish", "reuse"),
        *("start_driving", "stop_driving"),
    )

    def __init__(self, graph: Graph, monitor: Monitor, course: CalibrationPlan) -> None:
        self._monitor, self._plan = monitor, course
        self._launch, self._streams = EegLaunch(graph), Streams()
        self.lesson: ProtocolRunner | None = None
        self.drive: Drive | None = None
        self._drives = 0
        self._busy = self._trouble = self._outcome = ""
        self._scratch = tempfile.TemporaryDirectory(prefix="neurochair-")
        self._result = Path(self._scratch.name, "result.json")
        self._task: asyncio.Task[None] | None = None

    async def listen(self, stream: str, channels: str = "", ignore: str = "", unit: str = "") -> None:
        """An empty name asks for the synthetic subject. The rest is as for the launch files."""
        said = {"channels": channels, "ignore": ignore, "unit": unit}
        hints = {key: value.strip() for key, value in said.items() if value.strip()}
        Hints.parse(hints, "the stream's settings")
        if stream and stream not in [found["name"] for found in self._streams.found()]:
            raise UserError(f"The stream '{stream}' is gone. Start it again, or choose another.")
        async with self._exclusively("Connecting to the stream"):
            self._trouble = ""
            await self._launch.listen(stream or self._launch.own_stream, hints, self._plan.config)
            self._plan.choose(self._plan.person, self._plan.scheme, self._launch.synthetic)

    async def choose(self, person: Annotated[str, Field(max_length=80)], scheme: str) -> None:
        async with self._exclusively("Choosing"):
            self._plan.choose(person, scheme, self._launch.synthetic)
            if self._launch.stand_in:
                self._launch.stand_in.become(self._plan.config)

    async def calibrate(self, protocol: str, repeats: Annotated[int, Field(ge=1, le=200)]) -> None:
        async with self._exclusively("Preparing"):
            self._require_eeg()
            stem = self._plan.stem_for(protocol)
            about = {"protocol": protocol, "eeg": "synthetic" if self._launch.synthetic else "real"}
            journal = Journal(stem, self._monitor.channels, self._monitor.rate, about)
            self.lesson = ProtocolRunner(
                protocol, self._plan.repertoire, repeats, journal, timed=not self._launch.synthetic
            )

    async def resume(self) -> None:
        self._require_eeg()
        if self.lesson:
            if complaint := self.lesson.seat.obstacle(time.monotonic()):
                raise UserError(complaint)
            self.lesson.run.resume()

    async def pause(self) -> None:
        if self.lesson:
            self.lesson.run.pause()

    async def finish(self) -> None:
        if self.lesson:
            self.lesson.run.end()

    async def reuse(self, protocol: str, recording: str) -> None:
        async with self._exclusively("Training"):
            await self._plan.learn(protocol, self._plan.earlier(protocol, recording))

    async def start_driving(self) -> None:
        async with self._exclusively("Starting the simulator"):
            self._require_eeg()
            chosen, synthetic = self._plan, self._launch.synthetic
            origin = "The stand-in drives: synthetic EEG" if synthetic else ""
            plan = Plan(chosen.scheme, chosen.models(), chosen.arena, self._drives, origin, synthetic)
            drive = await asyncio.to_thread(Drive.of, plan, chosen.config)
            self._result.unlink(missing_ok=True)
            await self._launch.drive(plan, chosen.config_file, self._result, chosen.new_bag())
            self.drive, self._drives, self._outcome = drive, self._drives + 1, ""

    async def stop_driving(self) -> None:
        if self.drive and not self._busy:
            await self._end_drive()

    async def recover(self) -> None:
        async with self._exclusively("Looking for recordings that a crash left unfinished"):
            await self._plan.recover()

    async def close(self) -> None:
        if self._task:
            self._task.cancel()
        await self._launch.stop()
        if self.lesson:
            await self.lesson.save()
        self._scratch.cleanup()

    def hear(self, chunk: Chunk) -> None:
        if self.lesson and self.lesson.run.phase is not Phase.DONE:
            self.record(lambda lesson: lesson.run.hear(chunk))

    def see_flash(self, stimulus: str, when: float) -> None:
        self.record(lambda lesson: lesson.run.flash(stimulus, when))
        if self._launch.stand_in:
            self._launch.stand_in.see_flash(stimulus, when)

    def record(self, act: Callable[[ProtocolRunner], None]) -> None:
        """If the disk fails, the run ends with what it has."""
        if self.lesson:
            try:
                act(self.lesson)
            except UserError as error:
                self._trouble = str(error)
                self.lesson.run.end()

    def tick(self, now: float) -> None:
        if stand_in := self._launch.stand_in:
            stand_in.catch_up(self.lesson.run.intent if self.lesson else RESTING)
        if self.lesson and not self._monitor.is_live(now):
            self.lesson.run.lose_eeg()
        if self.lesson and (complaint := self.lesson.seat.obstacle(now)):
            self.lesson.run.pause(complaint)
        if self._busy or (self._task and not self._task.done()):
            return
        ended = self._launch.child and not self._launch.child.running
        if self.lesson and self.lesson.run.phase is Phase.DONE:
            self.in_background(self._end_protocol)
        elif ended and self.drive:
            self.in_background(self._end_drive)
        elif ended and self._launch.child:
            self._trouble = f"The stream cannot be read. {self._launch.child.failure}"
            self._launch.child = None

    def in_background(self, work: Callable[[], Awaitable[None]]) -> None:
        async def attempt() -> None:
            try:
                await work()
            except UserError as error:
                self._trouble = str(error)

        self._task = asyncio.create_task(attempt())

    def streams(self) -> list[dict[str, Any]]:
        own = self._launch.own_stream
        return [found for found in self._streams.found() if not found["name"].startswith(own)]

    def state(self) -> dict[str, Any]:
        launch = self._launch
        source = {} if launch.synthetic else {"stream": launch.stream} | launch.hints
        return {
            "stream": launch.stream,
            "listening": bool(launch.child),
            "hints": launch.hints,
            "warnings": launch.child.said("warning")[-_MOST_WARNINGS:] if launch.child else [],
            "synthetic": launch.synthetic,
            "busy": self._busy,
            "trouble": self._trouble,
            "outcome": self._outcome,
            "chair_command": self._plan.chair_command(source),
        }

    @asynccontextmanager
    async def _exclusively(self, doing: str) -> AsyncIterator[None]:
        if self._busy:
            raise UserError(f"Wait a moment. {self._busy}.")
        if self.lesson or self.drive:
            raise UserError(f"End the {'calibration' if self.lesson else 'drive'} first.")
        self._busy = doing
        try:
            yield
        finally:
            self._busy = ""

    def _require_eeg(self) -> None:
        self._trouble = ""
        if not (self._launch.child and self._monitor.is_live(time.monotonic())):
            raise UserError("No EEG is arriving. Choose a stream in Set-up, and check the amplifier.")

    async def _end_protocol(self) -> None:
        lesson, self.lesson = self.lesson, None
        async with self._exclusively("Saving the recording, and training"):
            if lesson and (recording := await lesson.save()):
                await self._plan.learn(lesson.protocol, recording)

    async def _end_drive(self) -> None:
        child, self._busy = self._launch.child, "Ending the drive"
        try:
            if self._result.exists():
                outcome = Outcome.from_json(self._result.read_text())
                self._outcome = (
                    f"The chair {outcome.ending} after {outcome.time_s:.0f} s, "
                    f"with {outcome.commands} commands and {outcome.collisions} collisions."
                )
            elif child and not child.running:
                self._trouble = f"The simulator stopped. {child.failure}"
            await self._launch.stop()
            self.drive = None
            await self._launch.listen(self._launch.stream, self._launch.hints, self._plan.config)
        finally:
            self._busy = ""
