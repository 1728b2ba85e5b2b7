"""What the live graph costs, and whether it keeps up with a large amplifier."""

import time
from collections.abc import Iterator
from typing import get_args

import psutil
from neurochair_msgs.msg import Prediction

from neurochair.decoders.base import TICK, Kind
from neurochair.evaluation.bench import Figure
from neurochair.evaluation.bench.subject import on_a_larger_cap, run_of
from neurochair.safety.limits import SafetySettings
from neurochair_nodes import convert
from neurochair_nodes.bench.harness import stand_for
from neurochair_nodes.runtime import EVERY

_KINDS: tuple[Kind, ...] = get_args(Kind)
_ARGUMENTS = ("scheme:=shared",)
_LARGE = (128, 2000.0)
_LONGEST_LARGE_RUN = 60.0


def measure(seconds: float) -> Iterator[Figure]:
    *_, memory = _cost(("mi",), seconds / 2)
    yield Figure("the graph with one decoder, memory", "MB", memory, "the budget", 450, 1)
    share, early, late = _cost(_KINDS, seconds)
    yield Figure("the whole graph, processor", "%", 100 * share, "one core", 100, 0.6)
    yield Figure("the whole graph, memory", "MB", late, "the budget", 800, 1)
    yield Figure(f"its memory after {seconds:g} s", "MB", late, "at the start", early, 1.02)
    yield _keeping_up(min(seconds, _LONGEST_LARGE_RUN))


def _cost(kinds: tuple[Kind, ...], seconds: float) -> tuple[float, float, float]:
    """The share of a core that the launcher and its nodes take, and their MB before and after."""
    with stand_for(run_of("mi", 2)) as harness:
        launch = harness.launch("bench", kinds, *_ARGUMENTS)
        harness.await_arming()
        harness.play(seconds / 6)
        processes = [launch, *launch.children(recursive=True)]
        used, early, began = _cpu_seconds(processes), _megabytes(processes), time.monotonic()
        harness.play(seconds)
        return (_cpu_seconds(processes) - used) / (time.monotonic() - began), early, _megabytes(processes)


def _keeping_up(seconds: float) -> Figure:
    newest: dict[str, float] = {}
    lags = []

    def note(message: Prediction) -> None:
        newest[message.kind] = convert.from_stamp(message.header.stamp)

    with stand_for(on_a_larger_cap(run_of("mi", 2).crop(0, 20), *_LARGE)) as harness:
        for kind in _KINDS:
            harness.node.create_subscription(Prediction, f"predictions/{kind}", note, EVERY)
        harness.launch("bench", _KINDS, *_ARGUMENTS)
        harness.await_arming()
        harness.play(2.0)
        # Sampled all the time, so that a decoder that has ceased to answer counts too.
        harness.play(seconds, lambda _: lags.append(time.time() - min(newest.get(k, 0) for k in _KINDS)))
    name = f"{_LARGE[0]} channels at {_LARGE[1]:g} Hz, the longest wait beyond a tick"
    longest, allowed = max(lags) - TICK, SafetySettings().timeout - TICK
    return Figure(name, "ms", 1e3 * longest, "before safety stops", 1e3 * allowed, 1)


def _cpu_seconds(processes: list[psutil.Process]) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def _megabytes(processes: list[psutil.Process]) -> float:
    """Proportional set sizes, in which a library that several share counts once."""
    return sum(process.memory_full_info().pss for process in processes) / 1e6
