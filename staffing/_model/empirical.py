"""A handle-time law taken from data: a sample of durations, or points on a CDF."""

import numpy as np
from numpy.typing import ArrayLike

from staffing._model.arrays import Floats, Ints
from staffing._model.errors import InputError, check_range
from staffing._model.laws import Law
from staffing._model.limits import MAX_VARIABILITY

# A CDF typed with rounded figures may stop this far short of 1.
_ROUNDING = 1e-3


class Empirical(Law):
    """A CDF that is straight between its knots. Two knots at one time make a jump.

    `what` names the data in messages.
    """

    name = "empirical"

    def __init__(self, seconds: Floats, cumulative: Floats, what: str = "⟨service⟩") -> None:
        self._mass = np.diff(cumulative)
        self.mean_s = float(self._mass @ (seconds[:-1] + seconds[1:]) / 2)
        if not self.mean_s > 0:
            raise InputError(f"{what}: every handle time is 0. Give durations above 0.")
        self._knots = seconds / self.mean_s
        self._left = 1 - cumulative
        areas = np.diff(self._knots) * (self._left[:-1] + self._left[1:]) / 2
        self._excess = np.append(np.cumsum(areas[::-1])[::-1], 0.0)
        self.cs2 = max(self.moment(2) - 1, 0.0)
        check_range(f"{what}: the c_s² of these handle times", self.cs2, 0, MAX_VARIABILITY)

    @classmethod
    def from_sample(cls, seconds: ArrayLike, what: str = "⟨service⟩") -> "Empirical":
        times, counts = np.unique(_checked_times(seconds, what), return_counts=True)
        steps = np.append(0, np.cumsum(counts)) / counts.sum()
        return cls(np.append(0, np.repeat(times, 2)), np.repeat(steps, 2)[:-1], what)

    @classmethod
    def from_cdf(cls, points: ArrayLike, what: str = "⟨service⟩") -> "Empirical":
        """From (seconds, cumulative probability) pairs in any order. The CDF starts at (0, 0)."""
        pairs = np.asarray(points, dtype=float)
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise InputError(f"{what}: each point of a CDF is a time and a cumulative probability.")
        times, cumulative = pairs[np.lexsort((pairs[:, 1], _checked_times(pairs[:, 0], what)))].T
        falls = np.flatnonzero(~(np.diff(cumulative, prepend=0) >= 0))
        if falls.size:
            raise InputError(
                f"{what}: the cumulative probability falls to {cumulative[falls[0]]:g} at "
                f"{times[falls[0]]:g} s. It must rise with time, from 0 to 1."
            )
        if abs(cumulative[-1] - 1) > _ROUNDING:
            raise InputError(
                f"{what}: the cumulative probability ends at {cumulative[-1]:g}. "
                "Add the longest handle time, with probability 1."
            )
        return cls(np.append(0, times), np.append(0, cumulative / cumulative[-1]), what)

    def __repr__(self) -> str:
        return f"Empirical(mean_s={self.mean_s:g}, cs2={self.cs2:g})"

    @property
    def omega(self) -> float:
        before, after = self._left[:-1], self._left[1:]
        return float(np.diff(self._knots) @ (before**2 + before * after + after**2) / 3)

    def survival(self, x: Floats) -> Floats:
        return np.interp(x, self._knots, self._left, left=1.0, right=0.0)

    def excess(self, x: Floats) -> Floats:
        following: Ints = np.minimum(np.searchsorted(self._knots, x, side="right"), len(self._knots) - 1)
        width = np.maximum(self._knots[following] - x, 0.0)
        return np.asarray(self._excess[following] + width * (self.survival(x) + self._left[following]) / 2)

    def moment(self, order: int) -> float:
        low, high = self._knots[:-1], self._knots[1:]
        return float(self._mass @ sum(low**k * high ** (order - k) for k in range(order + 1)) / (order + 1))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return np.interp(rng.random(count), 1 - self._left, self._knots)


def _checked_times(seconds: ArrayLike, what: str) -> Floats:
    times = np.asarray(seconds, dtype=float).ravel()
    if not times.size:
        raise InputError(f"{what}: there are no handle times. Give at least one.")
    bad = times[~(np.isfinite(times) & (times >= 0))]
    if bad.size:
        raise InputError(f"{what}: a handle time must be 0 or more, not {bad[0]:g}.")
    return times
