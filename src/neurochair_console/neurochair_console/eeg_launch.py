"""The child launch that gives calibration its EEG: acquisition alone, or a drive in the simulator."""

import asyncio
import json
import secrets
import time
from pathlib import Path

from neurochair.core.errors import UserError
from neurochair.pipeline.config import Config
from neurochair.sim.synthetic_subject import SyntheticSubject
from neurochair_console.child_process import ChildProcess
from neurochair_console.drive import Plan
from neurochair_console.graph import Graph

_FORGETTING = 3.0  # seconds for DDS to forget the nodes that have just ended


class EegLaunch:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        # A name of its own, so that the synthetic subject is never taken for an amplifier, or another's.
        self.own_stream = f"neurochair-stand-in-{secrets.token_hex(3)}"
        self.stream = ""
        #: What the user has said of the stream's electrodes, as launch arguments.
        self.hints: dict[str, str] = {}
        self.child: ChildProcess | None = None
        self.stand_in: SyntheticSubject | None = None

    @property
    def synthetic(self) -> bool:
        return self.stream == self.own_stream

    async def listen(self, stream: str, hints: dict[str, str], config: Config) -> None:
        await self._clear()
        self.stream, self.hints = stream, hints
        self.stand_in = (self.stand_in or SyntheticSubject(stream, config)) if self.synthetic else None
        self.child = await ChildProcess.launch(
            "listen", stream=stream, namespace=self._graph.namespace, **hints
        )

    async def drive(self, plan: Plan, config_file: str, result: Path, bag: str) -> None:
        await self._clear()
        self.stand_in = None  # the pilot takes over
        self.child = await ChildProcess.launch(
            "sim",
            scheme=plan.scheme,
            world=plan.world,
            seed=str(plan.seed),
            models=json.dumps(list(plan.models)),
            pilot=json.dumps(self.synthetic),
            stream=f"{self.stream}-driving" if self.synthetic else self.stream,
            config=config_file,
            result=str(result),
            record=bag,
            console="running",
            namespace=self._graph.namespace,
            **self.hints,
        )

    async def stop(self) -> None:
        child, self.child = self.child, None
        if child:
            await child.stop()

    async def _clear(self) -> None:
        """A simulated drive arms itself, and a real chair in the same domain would follow it."""
        await self.stop()
        deadline = time.monotonic() + _FORGETTING
        while self._graph.is_taken():
            if time.monotonic() > deadline:
                raise UserError(
                    "Another graph, perhaps with a real chair, is running in this ROS domain. "
                    "End it, or start `calibrate` with another ROS_DOMAIN_ID."
                )
            await asyncio.sleep(0.05)
