"""The gap between calls as a few phases, in units of its mean."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Hyperexponential


class Gaps(NamedTuple):
    """A gap's transform is start (s − drift)⁻¹ finish. Smooth gaps have phases with negative chances."""

    start: Floats
    drift: Floats
    finish: Floats

    @property
    def total(self) -> Floats:
        """What each phase counts for in a sum of chances."""
        return np.linalg.solve(-self.drift, self.finish).astype(float)


@lru_cache(maxsize=64)
def gaps_of(ca2: float, phases: int) -> Gaps:
    """Exact from c_a² = 1 up. Below, Padé's approximant to the gamma law with this many phases."""
    if ca2 == 1:
        return Gaps(np.ones(1), -np.eye(1), np.ones(1))
    if ca2 > 1:
        start, rates = np.array(Hyperexponential(ca2).branches).T
        return Gaps(start, -np.diag(rates), rates)
    zeros = phases - 1
    above = _series(zeros, 1 - phases * ca2, ca2, zeros + phases)
    below = _series(phases, -1 - zeros * ca2, ca2, zeros + phases)
    # The companion form, which has no trouble where poles meet, as they do for an Erlang law.
    unit = below[-1] ** (-1 / phases)
    powers = unit ** np.arange(phases)
    drift = np.eye(phases, k=1)
    drift[-1] = -below[:-1] * powers
    return Gaps(np.pad(above, (0, phases - len(above))) * powers, unit * drift, unit * np.eye(phases)[-1])


def _series(degree: int, first: float, step: float, order: int) -> Floats:
    """The coefficients of a hypergeometric polynomial, from the constant up."""
    j = np.arange(degree)
    return np.cumprod(np.append(1.0, (degree - j) * (first + j * step) / ((j - order) * (j + 1))))
