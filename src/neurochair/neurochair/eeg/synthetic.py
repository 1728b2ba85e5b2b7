"""Synthetic EEG: 1/f background, alpha, blinks and mains, with ERD/ERS, P300 and SSVEP on top."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache, partial

import numpy as np

from neurochair.core.settings import Settings, setting
from neurochair.eeg.channels import position
from neurochair.eeg.intent import Intent, Origin
from neurochair.eeg.markers import Marker, frequency_of
from neurochair.eeg.signal import Array, Samples
from neurochair.eeg.sos import responses, step_matrix

RATE = 250.0
CHANNELS = (
    *("Fp1", "Fp2", "F7", "Fz", "F8", "FC3", "FCz", "FC4", "T7", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("T8", "CP3", "CPz", "CP4", "P7", "P3", "Pz", "P4", "P8", "PO7", "PO3", "POz", "PO4", "PO8"),
    *("O1", "Oz", "O2"),
)
# Imagining a hand quietens the opposite side of the brain. Sites are on the 10-10 grid.
_MOTOR_SITES = {"left": (2, 0), "right": (-2, 0), "feet": (0, 0)}
_BACKGROUND_SITES = [(x, y) for x in (-4, -2, 0, 2, 4) for y in (-4, -2, 0, 2, 4)]
_ERD_LAG, _REBOUND_LAG, _SSVEP_LAG = 0.25, 1.2, 0.2  # time constants, in seconds
_BLINKS_PER_SECOND = 0.2
_BLOCK = 50  # samples that are filtered at once


class SyntheticSettings(Settings):
    """How clearly a synthetic person's intent shows in their EEG."""

    erd: float = setting(0.55, "Share of the mu and beta amplitude that imagery removes", low=0, high=1)
    feet: float = setting(1.0, "The ERD of foot imagery, as a share of that of a hand", low=0, high=1)
    bilateral: float = setting(0.0, "A hand's ERD on its own side, as a share of the other's", low=0, high=1)
    ers: float = setting(1.5, "Beta rebound after imagery, as a multiple of the ERD", low=0, high=5)
    p300: float = setting(5.0, "Peak of the response to an attended flash, at Pz", "µV", 0, 50)
    ssvep: float = setting(2.0, "Amplitude of the response to a flicker, at Oz", "µV", 0, 50)


class SyntheticBrain:
    """Every seed is the same person on another day."""

    origin: Origin = "synthetic"

    def __init__(
        self,
        seed: int,
        strength: SyntheticSettings | None = None,
        channels: Sequence[str] = CHANNELS,
        rate: float = RATE,
    ) -> None:
        self.channels, self.rate = tuple(channels), rate
        self._strength = strength or SyntheticSettings()
        self._random = np.random.default_rng(seed)
        # An electrode with no standard name lies far from every source, and picks up noise alone.
        self._sites = np.array([position(name) or (99, 99) for name in channels])
        self._emitted = 0

        shared = np.column_stack([self._spread(site, 1.8) for site in _BACKGROUND_SITES])
        self._background = np.hstack([5.0 * shared, 2.5 * np.eye(len(channels))])
        self._pink = _Noise(_pink_sections(rate), self._background.shape[1], self._random)
        self._motor = np.column_stack([self._spread(site, 1.1) for site in _MOTOR_SITES.values()])
        self._alpha = np.column_stack([self._spread((x, -3.5), 1.8) for x in (-1.5, 1.5)])
        self._mu_and_alpha = _Noise(_resonance(10.5, 3.0, rate), 5, self._random)
        self._beta = _Noise(_resonance(21.0, 8.0, rate), 3, self._random)
        self._eyes, self._parietal = self._spread((0, 5), 1.8), self._spread((0, -2), 2.2)
        self._visual = self._spread((0, -4), 1.6)
        self._mains = self._random.uniform(0.5, 2.0, len(channels))

        self._effort = np.zeros(len(_MOTOR_SITES))
        self._recent_effort = np.zeros(len(_MOTOR_SITES))
        self._entrained: dict[float, float] = {}
        self._transients: list[tuple[float, float, Array]] = []  # time of peak, width, pattern

    def emit(self, intent: Intent, count: int, flashes: Sequence[Marker] = ()) -> Samples:
        if not count:
            return np.empty((len(self.channels), 0), np.float32)
        times = (self._emitted + np.arange(count)) / self.rate
        self._emitted += count
        samples = self._background @ self._pink(count)
        samples += self._random.normal(0, 1.0, samples.shape)
        samples += self._mains[:, None] * np.sin(math.tau * 50 * times)
        samples += self._rhythms(intent.imagery, count)
        samples += self._visual[:, None] * self._flicker_response(intent.gaze, times)
        samples += self._blinks_and_flash_responses(intent.attention, flashes, times)
        return samples.astype(np.float32)

    def _spread(self, site: tuple[float, float], width: float) -> Array:
        """How strongly each electrode picks up a source."""
        return np.asarray(np.exp(-((self._sites - site) ** 2).sum(axis=1) / (2 * width**2)))

    def _approach(self, level: Array, goal: Array, lag: float, count: int) -> Array:
        """The course of a first-order lag: (sources, count)."""
        return np.asarray(goal[:, None] + (level - goal)[:, None] * _decay(lag * self.rate, count))

    def _rhythms(self, imagery: str, count: int) -> Array:
        goal = np.array([float(name == imagery) for name in _MOTOR_SITES])
        effort = self._approach(self._effort, goal, _ERD_LAG, count)
        recent = self._approach(self._recent_effort, goal, _REBOUND_LAG, count)
        self._effort, self._recent_effort = effort[:, -1], recent[:, -1]
        depth = self._strength.erd * np.array(
            [[self._strength.feet if n == "feet" else 1] for n in _MOTOR_SITES]
        )
        quietened = 1 - depth * effort
        quietened[:2] -= self._strength.bilateral * depth[:2] * effort[1::-1]  # each hand's, on its own side
        # The difference of the two lags peaks near one half.
        rebound = 2 * self._strength.ers * depth * np.maximum(recent - effort, 0)
        slow = self._mu_and_alpha(count)
        motor = 7.0 * slow[:3] * quietened + 4.0 * self._beta(count) * (quietened + rebound)
        return np.asarray(self._motor @ motor + self._alpha @ (6.0 * slow[3:]))

    def _flicker_response(self, gaze: str, times: Array) -> Array:
        watched = frequency_of(gaze)
        if watched:
            self._entrained.setdefault(watched, 0.0)
        response = np.zeros(len(times))
        for frequency, level in list(self._entrained.items()):
            goal = np.array([float(frequency == watched)])
            course = self._approach(np.array([level]), goal, _SSVEP_LAG, len(times))[0]
            phase = math.tau * frequency * times
            response += self._strength.ssvep * course * (np.sin(phase) + 0.4 * np.sin(2 * phase))
            self._entrained[frequency] = float(course[-1])
            if frequency != watched and course[-1] < 0.01:
                del self._entrained[frequency]
        return response

    def _blinks_and_flash_responses(self, attention: str, flashes: Sequence[Marker], times: Array) -> Array:
        if self._random.random() < _BLINKS_PER_SECOND * len(times) / self.rate:
            self._transients.append((times[0] + 0.3, 0.07, self._random.uniform(80, 160) * self._eyes))
        for flash in flashes:
            self._transients.append((flash.time + 0.12, 0.025, -1.0 * self._visual))
            if flash.stimulus == attention:
                peak = flash.time + self._random.normal(0.33, 0.02)
                self._transients.append((peak, 0.07, self._strength.p300 * self._parietal))
        self._transients = [t for t in self._transients if t[0] + 5 * t[1] > times[0]]
        samples = np.zeros((len(self.channels), len(times)))
        for peak, width, pattern in self._transients:
            samples += np.outer(pattern, np.exp(-(((times - peak) / width) ** 2) / 2))
        return samples


@lru_cache(64)
def _decay(lag: float, count: int) -> Array:
    return np.exp(-np.arange(1, count + 1) / lag)


class _Noise:
    """Independent sources of coloured noise with unit variance."""

    def __init__(self, sections: Array, sources: int, random: np.random.Generator) -> None:
        self._random = random
        self._step = cache(partial(step_matrix, sections))
        self._state = np.zeros((sources, 2 * len(sections)))
        gains = responses(sections, np.linspace(0, math.pi, 4096, endpoint=False)).prod(axis=0)
        self._gain = math.sqrt(np.mean(np.abs(gains) ** 2))
        self(1000)  # past the filter's rise from silence

    def __call__(self, count: int) -> Array:
        noise = self._random.standard_normal((len(self._state), count))
        for first in range(0, count, _BLOCK):
            block = noise[:, first : first + _BLOCK]
            size = block.shape[1]
            result = np.concatenate([block, self._state], axis=1) @ self._step(size)
            block[:], self._state = result[:, :size], result[:, size:]
        return noise / self._gain


def _pink_sections(rate: float) -> Array:
    """Poles and zeros in turn, evenly spaced in log frequency, make power fall as 1/f."""
    corners = np.exp(-math.tau * np.geomspace(0.3, 100, 6) / rate)
    return np.array([(1, -zero, 0, 1, -pole, 0) for pole, zero in corners.reshape(-1, 2)])


def _resonance(centre: float, width: float, rate: float) -> Array:
    pole = np.exp((-math.pi * width + 1j * math.tau * centre) / rate)
    return np.array([(1, 0, -1, 1, -2 * pole.real, abs(pole) ** 2)])
