"""The unit of timestamps, and the effective sampling rate."""

import math

COMMON_RATES = [100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 1200, 1600, 2000]
COMMON_RATES += [2048, 2400, 2500, 4000, 4096, 4800, 5000, 8000, 8192, 10_000, 16_000, 16_384]
DRIFT = 0.01  # by which an amplifier's crystal may miss its declared rate
_NEAR = 0.005
_MIDDLE_RATE = 630.0  # of 20 Hz to 20 kHz, within which only one unit of time fits


def seconds_per_unit(interval: float, rate: float = 0.0) -> float:
    """1 for stamps in seconds, 0.001 for milliseconds and so on, from the `interval` between two samples."""
    return float(1000.0 ** round(-math.log(interval * (rate or _MIDDLE_RATE), 1000)))


def true_rate(measured: float, declared: float = 0.0) -> float:
    """The declared rate if the measured one bears it out; else the common rate that it is close to."""
    if declared and abs(measured / declared - 1) <= DRIFT:
        return declared
    nearest = min(COMMON_RATES, key=lambda rate: abs(rate - measured))
    return float(nearest) if abs(measured / nearest - 1) <= _NEAR else float(f"{measured:.5g}")
