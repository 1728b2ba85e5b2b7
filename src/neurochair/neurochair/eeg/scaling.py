"""Scales samples to µV. A stated unit that would be wrong by a factor of 1,000 is overruled."""

from collections.abc import Sequence

import numpy as np

from neurochair.eeg import units
from neurochair.eeg.channels import listing
from neurochair.eeg.columns import Column, Values
from neurochair.eeg.hints import Hints, Origin
from neurochair.eeg.signal import Samples

_GLANCE, _LOOK = 0.09, 0.5  # seconds of a stream that confirm a unit, and that overrule one


class Scale:
    def __init__(self, electrodes: Sequence[Column], hints: Hints, origin: Origin) -> None:
        self._hints, self._origin = hints, origin
        self._stated = sorted({column.unit.strip() for column in electrodes} - {""})
        self._sizes = np.array([[units.microvolts_per(hints.unit or c.unit) or 1.0] for c in electrodes])
        self._size = float(np.median(self._sizes))
        # A column of unknown purpose must not decide for the electrodes.
        self._judged = [row for row, column in enumerate(electrodes) if column.is_site] or slice(None)
        self.factor = 1.0

    def apply(self, values: Values) -> Samples:
        with np.errstate(all="ignore"):
            scaled = np.empty(values.shape, np.float32)
            np.multiply(values, self._sizes * self.factor, out=scaled, casting="same_kind")
        return scaled

    def spread(self, values: Values, rate: float) -> float:
        """In µV, if the unit is as stated."""
        return units.spread(values, rate, self._sizes[:, 0], self._judged)

    def settle(self, spread: float) -> None:
        factor, fix = units.correction(spread), self._origin.fix
        if self._hints.unit:
            if factor != 1:
                self._origin.warn(
                    f"varies by {spread:.2g} µV in the unit that you gave. Living EEG does not."
                )
            return
        if factor is None:
            raise self._origin.refusal(
                f"{self._finding(spread)}, and no other unit clearly fits. To give it, {fix('unit', 'mV')}."
            )
        self.factor = factor
        if factor != 1:
            self._origin.warn(
                f"{self._finding(spread)}. Its values are read as {units.unit_name(self._size * factor)}; "
                f"if that is wrong, {fix('unit', units.unit_name(self._size))}."
            )
        elif odd := [unit for unit in self._stated if not units.microvolts_per(unit)]:
            self._origin.warn(
                f"has the unit {odd[0]!r}, which is read as µV. "
                f"If a step has another size, {fix('unit', '0.02235uV')}."
            )

    def _finding(self, spread: float) -> str:
        said = listing([unit for unit in self._stated if units.microvolts_per(unit)])
        claim = f"states its unit as {said}, but" if said else "states no unit, and in µV"
        return f"{claim} the EEG would then vary by {spread:.2g} µV"


class LiveScale(Scale):
    """A stream may begin before the cap is on. So a guess is checked for as long as the stream lasts."""

    def __init__(self, electrodes: Sequence[Column], hints: Hints, origin: Origin) -> None:
        super().__init__(electrodes, hints, origin)
        self._recent: list[Values] = []
        self._started = self._confirmed = self._puzzled = False

    def __call__(self, values: Values, rate: float) -> Samples | None:
        """None while the stream's first values are too few to judge. Give them again, with more."""
        if not self._started:
            if values.shape[1] < _GLANCE * rate:
                return None
            if units.correction(spread := self.spread(values, rate)) != 1 and values.shape[1] < _LOOK * rate:
                return None
            self._started = True
            self._judge(spread)
        elif not self._confirmed:
            self._recent.append(values)
            if sum(part.shape[1] for part in self._recent) >= _LOOK * rate:
                self._judge(self.spread(np.hstack(self._recent), rate))
                self._recent = []
        return self.apply(values)

    def _judge(self, spread: float) -> None:
        factor, overruled = units.correction(spread), self.factor != 1
        if not spread or (overruled and factor == self.factor):
            return
        if self._hints.unit or factor == 1 or (factor and self._is_safe(factor)):
            if overruled and factor == 1:
                self._origin.warn("has come to fit the unit that it states, and is read in that again.")
            self.settle(spread)
            self._confirmed = self.factor == 1
        elif not overruled and not self._puzzled:
            self._puzzled = True
            self._origin.warn(
                f"{self._finding(spread)}. Check the electrodes; "
                f"or if its unit is another, {self._origin.fix('unit', 'nV' if spread > 1 else 'V')}."
            )

    def _is_safe(self, factor: float) -> bool:
        """Loose electrodes swing far wider than EEG. Scaled down, their noise would pass for it."""
        return factor > self.factor if self.factor != 1 else round(factor * self._size, 6) >= 1
