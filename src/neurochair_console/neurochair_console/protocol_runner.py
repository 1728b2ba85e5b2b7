"""Runs one calibration protocol, saves its recording, and trains and judges its models."""

import asyncio
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from neurochair.calibration.journal import Journal, finish
from neurochair.calibration.protocols import PROTOCOLS, ClassSet
from neurochair.calibration.readiness import Readiness, judge
from neurochair.calibration.run import Phase, Run
from neurochair.core.errors import UserError
from neurochair.decoders.base import Kind
from neurochair.pipeline.config import Config
from neurochair_console.child_process import ChildProcess
from neurochair_console.stimulus_display import Stimuli, StimulusDisplay

_AHEAD = 3  # trials that the page knows of, so that it never waits between two


class ProtocolRunner:
    def __init__(
        self, protocol: str, repertoire: ClassSet, repeats: int, journal: Journal, *, timed: bool
    ) -> None:
        self.protocol, self.repertoire = protocol, repertoire
        self.run = Run(PROTOCOLS[protocol].trials(repertoire, repeats, Random()), journal)
        self.seat = StimulusDisplay("calibration", "The screen with the cues")
        steps = [step for trial in self.run.trials for step in trial]
        self.stimuli = Stimuli(
            any(step.flash_interval for step in steps),
            repertoire.flickers if any(step.flickering for step in steps) else (),
            timed,
        )
        self._seconds = [sum(step.seconds for step in trial) for trial in self.run.trials]

    async def save(self) -> Path | None:
        """End the run. Gives its recording, unless no trial was finished."""
        self.run.end()
        self.run.journal.close()
        return await asyncio.to_thread(finish, self.run.journal.path)

    def state(self) -> dict[str, Any]:
        run, protocol = self.run, PROTOCOLS[self.protocol]
        upcoming = run.trials[run.done : run.done + _AHEAD] if run.phase is Phase.RUNNING else ()
        return {
            "title": protocol.title,
            "instructions": protocol.instructions,
            "phase": run.phase,
            "reason": run.reason,
            "take": run.take,
            "done": run.done,
            "total": len(run.trials),
            "seconds_left": sum(self._seconds[run.done :]),
            "upcoming": [[asdict(step) | step.intent._asdict() for step in trial] for trial in upcoming],
            "buttons": self.repertoire.buttons if self.stimuli.flashes else (),
            "flickers": self.stimuli.flickers,
            "hazardous": self.stimuli.hazardous,
        }


class Trained(NamedTuple):
    decoder: str
    model: Path
    runs: int
    quality: dict[str, float]
    readiness: Readiness
    warnings: Sequence[str]

    def state(self) -> dict[str, Any]:
        return self._asdict() | {"model": str(self.model), "readiness": self.readiness._asdict()}


async def train(
    kind: Kind, decoder: str, recordings: Sequence[Path], model: Path, config: Config, buttons: int
) -> Trained:
    """As `neurochair train`, in a process of its own."""
    settings = [f"--set={key}={json.dumps(v)}" for key, v in config.values(f"decoders.{decoder}").items()]
    child = await ChildProcess.start(
        "train", decoder, *map(str, recordings), "-o", str(model), "--json", *settings
    )
    try:
        status = await child.wait()
    finally:
        await child.stop()
    if status:
        raise UserError(f"The recording is saved, but no model could be trained on it. {child.failure}")
    printed = json.loads(child.out[-1])
    quality = {key: value for key, value in printed.items() if isinstance(value, int | float)}
    readiness = judge(kind, quality, buttons)
    return Trained(decoder, model, len(recordings), quality, readiness, child.said("warning"))
