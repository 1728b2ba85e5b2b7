"""Work that is spread over ticks, so that none of them is late.

A job is a generator that yields after a fixed amount of work. It never looks at a clock, and there is no
thread, so a bag replays exactly on any computer.
"""

from collections.abc import Generator
from typing import Generic, TypeVar, cast

Result = TypeVar("Result")

Job = Generator[None, None, Result]


class Background(Generic[Result]):
    def __init__(self, job: Job[Result]) -> None:
        self._job, self.done = job, False

    def step(self) -> Result | None:
        """Does a tick's share. Returns the result once, when it is ready."""
        try:
            next(self._job)
        except StopIteration as finished:
            self.done = True
            return cast("Result", finished.value)
        return None


def finish(job: Job[Result]) -> Result:
    """Does all of a job at once."""
    background = Background(job)
    while True:
        result = background.step()
        if background.done:
            return cast("Result", result)
