"""A Bayes filter over what the driver wants, and a test martingale that says whether they heed the screen.

Where a question's signs were drawn at random, an answer is scored against its mean over all the draws that
might have been. For EEG that ignores the screen, the product of those ratios is a martingale, whatever the
decoder's bias or lag. By Ville's inequality it reaches N at most once in N.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from neurochair.eeg.signal import Array

# Probabilities, for one question.
_SILENCE = 0.03  # that the driver gives no sign, whatever they mean
_CHANGE_OF_MIND = 0.01
_ANY_OPTION = 0.1  # of the prior is spread evenly, or answers for an unlikely option would pass for noise
_HEEDLESS = 0.2  # that a driver who stays does not look like rest
_LEAST_GOING, _MOST_GOING = 0.05, 0.99
# That an answer is any sign, however clear it looks: the rates that drivers have, and how common each is.
_SLIPS, _SLIP_PRIOR = np.array([0.04, 0.2, 0.45]), np.array([0.75, 0.2, 0.05])
_FORGETTING = 0.02


class Belief:
    """Serves a whole drive, and learns how often this driver and decoder slip."""

    def __init__(self) -> None:
        #: The martingale.
        self.proof = 1.0
        self._slip_weights = _SLIP_PRIOR
        self.offer({}, going=0.0)

    def offer(self, weights: Mapping[str, float], going: float) -> None:
        self.names = list(weights)
        prior, even = np.array(list(weights.values())), np.ones(len(weights))
        self._prior = _mixed(prior / prior.sum(), even / even.sum(), _ANY_OPTION)
        #: The probability that the driver wants any of the options, and not to stay.
        self.going = going
        #: That of each option, if they want any.
        self.shares: Array = self._prior

    def update(self, draws: NDArray[np.int_], drawn: int, likelihoods: Array) -> None:
        """`draws` is (equally likely draws, options): the number of each option's sign; rest is last."""
        signs, rest, slips = likelihoods[:-1], likelihoods[-1], _SLIPS[:, None]
        if_meant = (1 - slips - _SILENCE) * likelihoods + slips * signs.mean() + _SILENCE * rest
        fits = if_meant[:, draws] @ self.shares  # (slips, draws)
        weights = self._slip_weights * fits[:, drawn] / fits.mean(axis=1)
        if_meant, fits = self._slip_weights @ if_meant, self._slip_weights @ fits
        self._slip_weights = _mixed(weights / weights.sum(), _SLIP_PRIOR, _FORGETTING)
        self.proof *= float(fits[drawn] / fits.mean())

        heedless = fits.mean() if len(draws) > 1 else signs.mean()
        staying = (1 - self.going) * _mixed(if_meant[-1], heedless, _HEEDLESS)
        going = self.going * fits[drawn]
        self.going = float(np.clip(going / (going + staying), _LEAST_GOING, _MOST_GOING))
        self.shares = self.shares * if_meant[draws[drawn]] / fits[drawn]
        self.forget(_CHANGE_OF_MIND)

    def forget(self, share: float) -> None:
        self.shares = _mixed(self.shares, self._prior, share)


def _mixed(one: Array, other: Array, share: float) -> Array:
    return (1 - share) * one + share * other
