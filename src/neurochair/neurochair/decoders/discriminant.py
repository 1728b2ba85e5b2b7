"""The classifier of `mi`: shrinkage LDA on contrasts, with cross-validated effect sizes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy  # Its parts load on first use, and a live node never trains.
from numpy.typing import NDArray

from neurochair.eeg.signal import Array

Indices = NDArray[np.int_]
Mask = NDArray[np.bool_]

_FOLDS = 5
_SHRINKAGE_ERRORS = 2.0  # a cross-validated effect scatters about 1.4 standard errors
# In standard deviations of a score.
_LEAST_EFFECT = 0.15  # so that the probabilities still lean the likelier way for a weak signal
_DOUBTFUL_EFFECT = 0.45


@dataclass(frozen=True, eq=False)
class Windows:
    """Training windows. Each has a row of `features`, a state (0 is rest), a trial, a run and a time."""

    features: Array
    states: Indices
    trials: Indices
    runs: Indices
    times: Array


class Discriminant(NamedTuple):
    """`features @ weights` are scores with noise of unit covariance about `means[state]` and a baseline."""

    weights: Array
    means: Array
    held_out: Array  # each training window's scores, from weights that never saw its trial


def fit_discriminant(windows: Windows, drift_s: float, priors: Array, penalties: Array) -> Discriminant:
    """One score for each contrast: all intents against rest, then each intent against those before it.

    `drift_s` is the time over which the baseline counts as steady. `priors` is (features, contrasts): a
    direction to add to each learnt one, which has unit length. `penalties` shrinks each feature's weight.
    """
    states = windows.states
    contrasts = _contrasts(int(states.max()))

    def learn(known: Mask) -> tuple[Array, Array]:
        features = _without_drift(windows, known, drift_s)
        directions = _directions(features[known], states[known], contrasts, priors, penalties)
        return directions, features @ directions

    folds = np.empty_like(states)
    for state in np.unique(states):
        folds[states == state] = np.unique(windows.trials[states == state], return_inverse=True)[1] % _FOLDS
    held_out = np.empty((len(states), len(contrasts)))
    for fold in np.unique(folds):
        held_out[folds == fold] = learn(folds != fold)[1][folds == fold]

    means = _means(held_out, states)
    noise = np.atleast_2d(np.cov((held_out - means[states]).T))
    effects = contrasts @ means
    sizes = _garrotte(np.diag(effects), _standard_errors(held_out - means[states], windows, contrasts))
    # What couples two contrasts is believed only as far as both are real. Otherwise noise would favour
    # one side for a person at chance.
    belief = sizes**2 / (sizes**2 + _DOUBTFUL_EFFECT**2)
    coupling = np.minimum.outer(belief, belief)
    np.fill_diagonal(coupling, 1)
    np.fill_diagonal(effects, sizes)
    intents = np.linalg.solve(contrasts[:, 1:], coupling * effects)
    whitening = np.linalg.inv(np.linalg.cholesky(coupling * noise)).T
    return Discriminant(
        learn(np.full(len(states), True))[0] @ whitening,
        np.vstack([np.zeros(len(contrasts)), intents @ whitening]),
        held_out @ whitening,
    )


def _without_drift(windows: Windows, known: Mask, seconds: float) -> Array:
    """The features less each run's slow baseline, which is learnt from the `known` windows alone.

    States are compared only with their neighbours in time (Speckman's partial linear model). So a
    difference between runs cannot pass for a class, even one that has runs to itself.
    """
    design = np.eye(windows.states.max() + 1)[windows.states, 1:]
    local = np.hstack([design, windows.features])
    for run in np.unique(windows.runs[known]):
        rows = windows.runs == run
        times = windows.times[rows]
        # Smoothing to knots and back costs far less than weighing every pair of windows.
        knots = np.arange(times.min(), times.max() + seconds, seconds / 2)
        near = np.exp(-(((times[:, None] - knots) / seconds) ** 2)) + 1e-12
        sources = (near * known[rows, None]).T
        local[rows] -= near @ (sources @ local[rows]) / (near @ sources.sum(axis=1))[:, None]
    local_design, local_features = np.hsplit(local, [design.shape[1]])
    effects = np.linalg.pinv(local_design[known]) @ local_features[known]
    return np.asarray(local_features + (design - local_design) @ effects)


def _standard_errors(residuals: Array, windows: Windows, contrasts: Array) -> Array:
    """Of each contrast on its own score. Trials are independent; the windows of one trial are not."""
    _, firsts, trials = np.unique(windows.trials, return_index=True, return_inverse=True)
    shares = contrasts**2 @ (1 / np.bincount(windows.states[firsts]))
    return np.asarray(_means(residuals, trials).std(axis=0) * np.sqrt(shares))


def _garrotte(effects: Array, errors: Array) -> Array:
    """Shrinks effect sizes by their standard errors (the non-negative garrotte)."""
    positive = np.maximum(effects, _LEAST_EFFECT)
    return np.asarray(np.maximum(positive - (_SHRINKAGE_ERRORS * errors) ** 2 / positive, _LEAST_EFFECT))


def _contrasts(intents: int) -> Array:
    """(contrasts, states). For left and right: their mean less rest, and half of right less left."""
    rows = np.zeros((intents, intents + 1))
    rows[0] = [-1, *[1 / intents] * intents]
    for row in range(1, intents):
        rows[row, 1 : row + 2] = [*[-0.5 / row] * row, 0.5]
    return rows


def _means(values: Array, states: Indices) -> Array:
    return np.array([values[states == state].mean(axis=0) for state in range(states.max() + 1)])


def _directions(features: Array, states: Indices, contrasts: Array, priors: Array, penalties: Array) -> Array:
    """Shrunk Fisher discriminants, scaled so that each score's noise has unit variance."""
    means = _means(features, states)
    residuals = features - means[states]
    scatter = residuals.T @ residuals
    variances = np.diag(scatter) + 1e-3 * np.diag(scatter).mean()
    learnt = scipy.linalg.solve(
        scatter + np.diag(penalties * variances), (contrasts @ means).T, assume_a="pos"
    )
    directions = learnt / np.linalg.norm(learnt, axis=0) + priors
    return np.asarray(directions / (residuals @ directions).std(axis=0))
