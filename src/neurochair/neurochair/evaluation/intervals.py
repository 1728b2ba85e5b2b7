"""95 % confidence intervals for runs that come in clusters, one for each person.

A person's runs replay the same few minutes of EEG, so they are not independent, and a textbook interval is
too narrow where people differ. A bootstrap over people covers that, but shrinks to a point where they agree.
So each interval spans both.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.stats import binom, binomtest

_TAIL = 0.025
_RESAMPLES = 2000

#: For each person, a value for each of their runs.
Clusters = Collection[Sequence[float]]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def __format__(self, style: str) -> str:
        value, low, high = (format(number, style).replace("inf", "∞") for number in self)
        return f"{value} ({low.removesuffix('%')}–{high})"


def proportion(clusters: Clusters) -> Estimate:
    """Of ones among zeros, with Wilson's interval and the cluster bootstrap's."""
    values = np.concatenate(list(clusters))
    wilson = binomtest(int(values.sum()), len(values)).proportion_ci(1 - 2 * _TAIL, "wilson")
    return _widened(np.mean, clusters, wilson.low, wilson.high)


def median(clusters: Clusters) -> Estimate:
    """Of times, with the interval from order statistics and the cluster bootstrap's. Never is infinity."""
    # Fewer than six runs bound nothing, and leave the ends at zero and infinity.
    ranked = np.sort(np.concatenate([[0.0, np.inf], *clusters]))
    rank = int(binom.ppf(_TAIL, len(ranked) - 2, 0.5))
    return _widened(np.median, clusters, ranked[rank], ranked[-1 - rank])


def _widened(
    statistic: Callable[[NDArray[np.float64]], float | np.floating],
    clusters: Clusters,
    low: float,
    high: float,
) -> Estimate:
    # scipy.stats.bootstrap interpolates between quantiles, which makes NaN of infinity.
    people = [np.asarray(cluster, float) for cluster in clusters]
    draws = np.random.default_rng(0).integers(len(people), size=(_RESAMPLES, len(people)))
    resampled = np.sort([statistic(np.concatenate([people[index] for index in draw])) for draw in draws])
    cut = round(_TAIL * _RESAMPLES)
    value = statistic(np.concatenate(people))
    return Estimate(float(value), float(min(low, resampled[cut])), float(max(high, resampled[-1 - cut])))
