"""The output stage in ngspice, fed with the pins of the compiled firmware as ucsim ran it."""

import subprocess
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neurochair.base import firmware
from neurochair.base.chip import CYCLES_PER_SECOND, Chip
from neurochair.base.joystick import Calibration
from neurochair.base.protocol import Flag
from support.bench import Bench

NEUTRAL = 2.5
VOLTS_PER_CODE = 2.5 / 256
DEAD_BAND = Calibration().dead_band * VOLTS_PER_CODE
#: When, in each run, the fault strikes.
STRUCK = 0.1

_ORDER_GAP = 0.05
_SAMPLE = 0.002
_PINS = {"p32": ("p3", 2), "p34": ("p3", 4), "p37": ("p3", 7)} | {f"d{n}": ("speed", n) for n in range(8)}

# An 8051's pin sinks hard and pulls up weakly. Unpowered, it is left to the board's resistors.
_PORT_PIN = """
.subckt port_pin vcc latch pin
Rweak vcc pin 30k
Bsink pin 0 I = v(pin) / 50 * (1 - v(latch)) * high(v(vcc) - 1)
.ends
"""


class Run(NamedTuple):
    """The pins at each moment."""

    samples: list

    def with_pins(self, change):
        return self._replace(samples=[(at, change(pins)) for at, pins in self.samples])

    def frozen(self):
        """As if the crystal stopped at the fault."""
        before = [sample for sample in self.samples if sample[0] <= STRUCK]
        return self._replace(samples=[*before, (self.samples[-1][0], before[-1][1])])

    def later(self, seconds):
        return self._replace(samples=[(at + seconds, pins) for at, pins in self.samples])


def record(image, code, stop, stuck=None):
    """Order `code`, if any, until `stop`. `stuck` is a bit of P1 and the level that it sticks at."""
    with Chip(image) as chip:
        bench = Bench(chip)
        bench.wait(0.01)
        bench.order()
        bench.order()
        start, samples, next_order = chip.cycles, [], 0.0
        while (now := (chip.cycles - start) / CYCLES_PER_SECOND) < stop + _ORDER_GAP:
            samples.append((now, chip.pins))
            if now >= next_order:
                drive = code is not None and now < stop
                chip.send(bench.make(Flag.DRIVE, code) if drive else bench.make())
                next_order += _ORDER_GAP
            if stuck and now >= STRUCK:
                bench.stick(1, *stuck)
                stuck = None
            bench.wait(1e-6, step=_SAMPLE)
    return Run(samples)


def short(node, level):
    """To ground or the chip's supply, from `STRUCK` on."""
    rail = "vchip" if level else "0"
    return f"Bshort {node} {rail} I = v({node}, {rail}) * v(struck)"


class Line(NamedTuple):
    """The voltage that the chair's controller sees."""

    time: np.ndarray
    volts: np.ndarray

    def during(self, start, end=np.inf):
        return self.volts[(self.time >= start) & (self.time <= end)]

    @property
    def seconds_to_neutral(self):
        """From the fault until it is within the dead band for good."""
        away = self.time[np.abs(self.volts - NEUTRAL) > DEAD_BAND]
        if not away.size:
            return 0.0
        return np.inf if away[-1] == self.time[-1] else max(0.0, away[-1] - STRUCK)


def simulate(board, run, *extra, vchip=5.0, vjoy=5.0, fall=0.01):
    """From `STRUCK`, a supply of 0 is cut, and any other moves to its new voltage over `fall` seconds."""
    deck = [
        "* One run",
        f'.include "{firmware.source_folder() / "output_stage.cir"}"',
        _PORT_PIN,
        f"Xboard vchip vjoy {' '.join(_PINS)} line {board}",
        f"Vstruck struck 0 PWL(0 0 {STRUCK} 0 {STRUCK + 1e-5} 1)",
        # What the chip, the module and the buffers draw.
        "Rchip vchip 0 100",
        *_supply("vchip", vchip, fall),
        *_supply("vjoy", vjoy, fall),
        *(line for name in _PINS for line in _pin(name, run.samples)),
        *extra,
        ".control",
        f"tran 0.2m {run.samples[-1][0]}",
        "wrdata line.txt v(line)",
        "quit",
        ".endc",
        ".end",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "run.cir").write_text("\n".join(deck))
        ran = subprocess.run(
            ["ngspice", "-n", "run.cir"], cwd=folder, capture_output=True, text=True, check=False
        )
        assert Path(folder, "line.txt").exists(), ran.stdout + ran.stderr
        line = Line(*np.loadtxt(Path(folder, "line.txt"), unpack=True))
    assert line.time[-1] >= run.samples[-1][0] - 1e-6, ran.stdout + ran.stderr
    return line


def _supply(node, volts, fall):
    """A cut supply is open rather than grounded, so that the other can feed it."""
    source = f"PWL(0 5 {STRUCK} 5 {STRUCK + fall} {volts or 5})"
    closed = "1" if volts else "(1 - v(struck))"
    return [
        f"V{node} {node}_in 0 {source}",
        f"B{node} {node}_in {node} I = v({node}_in, {node}) * 10 * {closed}",
        f"C{node} {node} 0 {'100u' if node == 'vchip' else '1u'}",
    ]


def _pin(name, samples):
    port, bit = _PINS[name]
    levels = [(at, getattr(pins, port) >> bit & 1) for at, pins in samples]
    points = [f"0 {levels[0][1]}"]
    points += [
        f"{at:.6f} {old} {at + 1e-5:.6f} {new}" for (_, old), (at, new) in pairwise(levels) if old != new
    ]
    # The closed stop button holds P3.2 low just as a latch would.
    return [
        f"Vlatch_{name} latch_{name} 0 PWL({' '.join(points)})",
        f"X{name} vchip latch_{name} {name} port_pin",
    ]
