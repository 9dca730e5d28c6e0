"""Integrals of a handle-time law that have no closed form. Time is in mean handle times."""

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Law

# Gᶜ is taken as level across each cell, at its exact average there. One edge is at 1, where a constant
# handle time jumps.
_EDGES = np.append(0.0, np.exp(np.sinh(np.arange(-14_000, 16_500) * 2.5e-4)))


def overlap(law: Law, lag: float) -> float:
    """∫ Gᶜ(u) Gᶜ(u + lag) du, which is ω at lag 0."""
    now, later = np.diff(law.excess(_EDGES)), np.diff(law.excess(_EDGES + lag))
    return max(float(now @ (later / np.diff(_EDGES))), 0.0)


def omega_until(law: Law, times: Floats) -> Floats:
    """∫₀ᵗ Gᶜ(u)² du, which rises to ω."""
    areas = np.diff(law.excess(_EDGES)) ** 2 / np.diff(_EDGES)
    return np.asarray(np.interp(times, _EDGES, np.append(0.0, np.cumsum(areas))))


def squared_excess(law: Law) -> float:
    """∫ (E (S − u)⁺)² du."""
    excess = law.excess(_EDGES)
    before, after = excess[:-1], excess[1:]
    return float(np.diff(_EDGES) @ (before**2 + before * after + after**2) / 3)


def capped_moments(law: Law, cap: float) -> tuple[float, float]:
    """The mean and the variance of min(S, cap)."""
    edges = np.append(_EDGES[cap > _EDGES], cap)
    areas = -np.diff(law.excess(edges))
    mean = float(areas.sum())
    return mean, max(float(areas @ (edges[:-1] + edges[1:])) - mean**2, 0.0)
