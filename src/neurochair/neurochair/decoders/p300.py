"""`p300`, the default P300 decoder: asynchronous, with dynamic stopping.

Epochs are scored by linear discriminant analysis (LDA) with two priors, which matter when calibration is
short: a block-Toeplitz noise covariance, and a smooth event-related potential that peaks near 300 ms.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from neurochair.core.settings import Settings, setting
from neurochair.decoders.artefacts import ArtefactGuard, usual_levels
from neurochair.decoders.base import TICK, Block, Stream, Verdict
from neurochair.decoders.epochs import EpochCutter, Epochs, cut_epochs, require_flashes
from neurochair.decoders.filter_bank import BlockFilters
from neurochair.decoders.flash_scores import FlashDecoder
from neurochair.decoders.selection import Panel, Selector
from neurochair.decoders.training_checks import usable_channels
from neurochair.eeg.filters import Filter
from neurochair.eeg.signal import Array, Recording
from neurochair.eeg.sos import butterworth_edge

# Nothing next to the eyes, which blink and follow the flashes. TP9 and TP10 are all that a headband has.
_CHANNELS = (
    *("Fz", "FCz", "C3", "Cz", "C4", "CPz", "TP9", "TP10"),
    *("P7", "P3", "Pz", "P4", "P8", "PO7", "POz", "PO8", "O1", "Oz", "O2"),
)
_BAND = (0.5, 20.0)
_GUARDED_BAND = (1.0, 20.0)
_LAGS = np.arange(0, 0.7, 0.02)
_CLIP = 4.0  # standard deviations
_RIDGE = 0.003  # of the mean variance

# The prior on the response, in seconds.
_PEAK, _WIDTH, _SMOOTHNESS = 0.3, 0.2, 0.025


class P300Settings(Settings):
    false_per_minute: float = setting(0.2, "Ceiling on selections of ignored stimuli", "1/min", 0.001, 5)


class P300(FlashDecoder):
    Options = P300Settings
    settings: P300Settings

    levels_: Array  # (2, channels), for the artefact guard
    spreads_: Array  # (channels,): the usual standard deviation of an epoch, in µV

    def fit(self, recordings: Sequence[Recording]) -> Self:
        require_flashes(recordings)
        self.channels_ = usable_channels(recordings, _CHANNELS, least=1, warn=False)
        self.classes_ = ["nontarget", "target"]
        recordings = [recording.pick(self.channels_) for recording in recordings]
        epochs = cut_epochs(recordings, lambda r: Filter(_band_pass(r.rate))(r.samples), _LAGS)
        self.levels_ = usual_levels(recordings, _GUARDED_BAND)
        self.spreads_ = 1.4826 * np.median(np.abs(epochs.samples), axis=(0, 1))
        self.fit_scores(replace(epochs, samples=_clipped(epochs.samples, self.spreads_)), discriminant)
        return self

    def start(self, rate: float) -> Stream:
        return _P300Stream(self, rate)


class _P300Stream:
    def __init__(self, decoder: P300, rate: float) -> None:
        self._decoder = decoder
        self._filter = BlockFilters(_band_pass(rate)[None])
        self._cutter = EpochCutter(_LAGS, rate)
        self._guard = ArtefactGuard(decoder.levels_, _GUARDED_BAND, rate, recovery=TICK)
        self._last_artefact = -math.inf
        self._panel = Panel()
        self._selector = Selector(self._panel, decoder.separation_, decoder.settings.false_per_minute)

    def update(self, block: Block) -> Verdict:
        decoder = self._decoder
        complete = self._cutter.update(block, self._filter(block.samples)[0])
        self._panel.update(block.markers, self._cutter.now)
        if artefact := self._guard.update(block.samples):
            self._last_artefact = self._cutter.now
        flashes = []
        for flash, epoch in complete:
            score = None
            if epoch is not None and flash.time > self._last_artefact:
                score = decoder.score(_clipped(epoch, decoder.spreads_))
            self._selector.add(flash, score)
            flashes.append(decoder.scored(flash, score))
        probabilities = self._selector.probabilities()
        command = "" if artefact else self._selector.select()
        return Verdict(probabilities, command, tuple(flashes), self._guard.artefact)


def discriminant(epochs: Epochs) -> Array:
    """Fisher's weights, (lags, channels), from a stationary noise and the posterior mean of the response."""
    samples, targets = epochs.samples, epochs.targets
    attended, ignored = samples[targets].mean(axis=0), samples[~targets].mean(axis=0)
    noise = stationary_covariance(samples - np.where(targets[:, None, None], attended, ignored))
    noise += _RIDGE * np.diag(noise).mean() * np.eye(len(noise))

    measured = attended - ignored
    prior = _response_prior(measured, noise[: samples.shape[2], : samples.shape[2]])
    error = noise * (1 / targets.sum() + 1 / (~targets).sum())
    response = prior @ np.linalg.solve(prior + error, measured.ravel())
    return np.linalg.solve(noise, response).reshape(measured.shape)


def stationary_covariance(residuals: Array) -> Array:
    """The block-Toeplitz covariance of flattened (epochs, lags, channels), tapered towards long delays.

    Dividing each delay's sum by the full length is the taper, and keeps the matrix positive semi-definite.
    """
    count, lags, channels = residuals.shape
    flat = residuals.reshape(count, -1)
    products = (flat.T @ flat).reshape(lags, channels, lags, channels) / (count * lags)
    blocks = np.array([np.trace(products, delay, axis1=0, axis2=2) for delay in range(1 - lags, lags)])
    delays = np.arange(lags) - np.arange(lags)[:, None]
    return np.asarray(blocks[delays + lags - 1].swapaxes(1, 2).reshape(lags * channels, -1))


def _response_prior(measured: Array, background: Array) -> Array:
    """A Gaussian process. Over the scalp it is half like the measured response and half like any EEG."""
    envelope = np.exp(-(((_LAGS - _PEAK) / _WIDTH) ** 2) / 2)
    in_time = np.outer(envelope, envelope) * np.exp(-(((_LAGS[:, None] - _LAGS) / _SMOOTHNESS) ** 2) / 2)
    pattern = (measured.T * envelope**2) @ measured / (envelope**2).sum()
    in_space = (pattern + background * np.trace(pattern) / np.trace(background)) / 2
    return np.asarray(np.kron(in_time, in_space))


def _band_pass(rate: float) -> Array:
    """Gentle below, to keep the response's shape; steep above, or the mains would alias into the epoch."""
    high_pass = butterworth_edge(2, _BAND[0], rate, high_pass=True)
    return np.vstack([high_pass, butterworth_edge(6, _BAND[1], rate, high_pass=False)])


def _clipped(epochs: Array, spreads: Array) -> Array:
    return np.asarray(np.clip(epochs / spreads, -_CLIP, _CLIP))
