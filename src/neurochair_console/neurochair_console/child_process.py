"""A `neurochair` command that the console runs beside itself: a launch, or a training."""

import asyncio
import sys
from asyncio.subprocess import PIPE, Process
from collections import deque
from typing import Self

_KEPT_LINES = 200


class ChildProcess:
    def __init__(self, process: Process) -> None:
        assert process.stdout
        assert process.stderr
        self._process = process
        self.out: deque[str] = deque(maxlen=_KEPT_LINES)
        self.err: deque[str] = deque(maxlen=_KEPT_LINES)
        self._ended = asyncio.gather(
            _relay(process.stdout, self.out), _relay(process.stderr, self.err, echo=True), process.wait()
        )

    @classmethod
    async def start(cls, *arguments: str) -> Self:
        command = (sys.executable, "-P", "-m", f"{__package__}.child_main", *arguments)
        return cls(await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, stderr=PIPE))

    @classmethod
    async def launch(cls, file: str, **values: str) -> Self:
        arguments = (f"{name}:={value}" for name, value in values.items() if value)
        return await cls.start("launch", file, *arguments)

    @property
    def running(self) -> bool:
        return not self._ended.done()

    async def wait(self) -> int:
        return (await asyncio.shield(self._ended))[2]

    async def stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        await self.wait()

    def said(self, prefix: str) -> list[str]:
        """Its errors or its warnings, each once."""
        messages = (line.partition(f"{prefix}: ")[2] for line in self.err)
        return list(dict.fromkeys(filter(None, messages)))

    @property
    def failure(self) -> str:
        return next(iter(self.said("error")), "It ended unexpectedly; the terminal may say why.")


async def _relay(pipe: asyncio.StreamReader, lines: deque[str], *, echo: bool = False) -> None:
    async for line in pipe:
        lines.append(line.decode(errors="replace").rstrip())
        if echo:
            print(lines[-1], file=sys.stderr, flush=True)
