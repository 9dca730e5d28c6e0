"""What `auto` needs to know of a handle-time law: two transforms, tabulated once per law."""

from functools import lru_cache

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._model.laws import Exponential, Law

_LOG_RATES = np.linspace(-7, 6, 13 * 12 + 1) * np.log(10)
# Cells on which Gᶜ is taken as level: finest near the mean, and with an edge on it.
_EDGES = np.append(0.0, np.exp(np.sinh(np.arange(-130, 161) * 0.0235)))


def departure_dispersion(law: Law, span: Floats) -> Floats:
    """Variance ÷ mean of the calls that a busy agent finishes in an exponential time with mean `span`.

    With s = 1/span this is (1 + Ĝ(s))/(1 − Ĝ(s)) − 2/s. It runs from 1 over short spans to c_s² over
    long ones, and is finite even where c_s² is not.
    """
    return 2 * np.exp(np.interp(-np.log(span), _LOG_RATES, _relative_tables(law)[0])) - 1


def burst_gain(law: Law, rate: Floats) -> Floats:
    """How much more a burst that fades at `rate` adds to the peakedness than with exponential handle times.

    It is R̂(rate) over its exponential value, where R(x) = ∫ Gᶜ(y) Gᶜ(y + x) dy, and tends to 2ω.
    """
    return np.asarray(np.exp(np.interp(np.log(rate), _LOG_RATES, _relative_tables(law)[1])))


@lru_cache(maxsize=256)
def _relative_tables(law: Law) -> Floats:
    # Dividing by the exponential law on the same cells cancels their error as c_s² passes through 1.
    return np.asarray(np.log(_tables(law) / _exponential_tables()))


@lru_cache(maxsize=1)
def _exponential_tables() -> Floats:
    return _tables(Exponential())


def _tables(law: Law) -> Floats:
    excess = law.excess(_EDGES)
    area, width, rates = -np.diff(excess)[:, None], np.diff(_EDGES)[:, None], np.exp(_LOG_RATES)
    fade = special.exprel(-rates * width)  # the mean of e^(−s u) across a cell
    discount = np.exp(-rates * _EDGES[:-1, None]) * fade
    half_sum = ((area * (1 - discount)).sum(axis=0) + excess[-1]) / (rates * (area * discount).sum(axis=0))

    across = rates * width
    own_cell = np.where(across < 1e-5, 0.5, (1 - fade) / across)
    overlap, earlier = (area**2 * own_cell).sum(axis=0), np.zeros_like(rates)
    for mass, decay in zip(area * fade, np.exp(-across), strict=True):
        overlap += earlier * mass
        earlier = earlier * decay + mass
    return np.array([half_sum, overlap])
