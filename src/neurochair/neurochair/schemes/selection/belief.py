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
_SLIP, _SILENCE = 0.04, 0.03  # that the driver gives any sign, or none, whatever they mean
_CHANGE_OF_MIND = 0.01
_HEEDLESS = 0.2  # that a driver who stays does not look like rest
_LEAST_GOING, _MOST_GOING = 0.05, 0.99


class Belief:
    """Serves one stop."""

    def __init__(self, weights: Mapping[str, float], going: float, proof: float = 1.0) -> None:
        #: The probability that the driver wants any of the options, and not to stay.
        self.going = going
        #: The martingale.
        self.proof = proof
        self.names = list(weights)
        self._prior = np.array(list(weights.values())) / sum(weights.values())
        self.forget()

    def forget(self) -> None:
        #: The probability of each option, if they want any.
        self.shares: Array = self._prior.copy()

    def update(self, draws: NDArray[np.int_], drawn: int, likelihoods: Array) -> None:
        """`draws` is (equally likely draws, options): the number of each option's sign; rest is last."""
        signs, rest = likelihoods[:-1], likelihoods[-1]
        if_meant = (1 - _SLIP - _SILENCE) * likelihoods + _SLIP * signs.mean() + _SILENCE * rest
        fits = if_meant[draws] @ self.shares
        self.proof *= float(fits[drawn] / fits.mean())

        heedless = fits.mean() if len(draws) > 1 else signs.mean()
        staying = (1 - self.going) * ((1 - _HEEDLESS) * if_meant[-1] + _HEEDLESS * heedless)
        going = self.going * fits[drawn]
        self.going = float(np.clip(going / (going + staying), _LEAST_GOING, _MOST_GOING))

        shares = self.shares * if_meant[draws[drawn]] / fits[drawn]
        self.shares = (1 - _CHANGE_OF_MIND) * shares + _CHANGE_OF_MIND * self._prior
