"""The way back to normal from a given number busy, if nobody waits (Whitt 2002, Example 10.3.1).

Time is in mean handle times. Of the calls in hand a binomial number remain, and new calls add a Poisson
number. Other arrivals leave the mean as it is, and change the variance of the new calls.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._model.laws import Law
from staffing._studies.integrals import omega_until

# Up to this variance, `_WINDOW` counts around the mean hold the whole distribution.
_EXACT_VARIANCE = 200
_WINDOW = 256
_ROWS_AT_ONCE = 2_000
_LONGEST = 1e12


@dataclass(frozen=True)
class Recovery:
    busy: int
    load: float
    ca2: float
    law: Law

    @property
    def usual_sd(self) -> float:
        return math.sqrt(self.law.peakedness(self.ca2) * self.load)

    def mean(self, times: Floats) -> Floats:
        return self.load + (self.busy - self.load) * self._in_hand(times)

    def variance(self, times: Floats) -> Floats:
        left = self._in_hand(times)
        new = 1 - left + (self.ca2 - 1) * omega_until(self.law, times)
        return np.asarray(self.busy * left * (1 - left) + self.load * np.maximum(new, 0.0))

    def quantile(self, times: Floats, share: float) -> Floats:
        """The least count that is not exceeded with chance `share`."""
        left, mean, variance = self._in_hand(times), self.mean(times), self.variance(times)
        # Cornish and Fisher's correction for skew. New calls are taken to be as skewed as Poisson batches.
        old, new = self.busy * left * (1 - left), self.load * (1 - left)
        third = old * (1 - 2 * left) + (variance - old) ** 2 / np.maximum(new, 1e-12)
        skew = np.clip(third / np.maximum(variance, 1e-12) ** 1.5, -1, 1)
        score = special.ndtri(share)
        counts = np.ceil(mean + np.sqrt(variance) * (score + skew * (score**2 - 1) / 6) - 0.5)
        exact = np.flatnonzero((variance <= _EXACT_VARIANCE) & (self.ca2 == 1))
        for start in range(0, len(exact), _ROWS_AT_ONCE):
            rows = exact[start : start + _ROWS_AT_ONCE]
            counts[rows] = self._exact_quantile(left[rows], mean[rows], share)
        return np.asarray(np.maximum(counts, 0.0))

    def time_to_normal(self, tolerance: float) -> float:
        """When the mean first comes within `tolerance` of the load; infinite if that takes for ever."""
        gap = abs(self.busy - self.load)
        if gap <= tolerance:
            return 0.0
        low, high = 1 / _LONGEST, _LONGEST
        for _ in range(60):
            middle = math.sqrt(low * high)
            too_soon = gap * self._in_hand(np.array([middle]))[0] > tolerance
            low, high = (middle, high) if too_soon else (low, middle)
        return math.inf if high == _LONGEST else high

    def _in_hand(self, times: Floats) -> Floats:
        return np.where(times > 0, np.clip(self.law.excess(times), 0.0, 1.0), 1.0)

    def _exact_quantile(self, left: Floats, mean: Floats, share: float) -> Floats:
        """Inverts the generating function on a window of counts."""
        first = np.maximum(np.round(mean) - _WINDOW // 2, 0)[:, None]
        angle = -2j * np.pi * np.arange(_WINDOW // 2 + 1) / _WINDOW
        step, kept = np.expm1(angle), left[:, None]
        new = np.exp(self.load * (1 - kept) * step - first % _WINDOW * angle)
        chances = np.fft.irfft((1 + kept * step) ** self.busy * new)
        return np.asarray(first[:, 0] + np.argmax(np.cumsum(chances, axis=1) >= share - 1e-12, axis=1))
