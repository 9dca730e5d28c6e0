"""Euler's inversion of a Laplace transform (Abate and Whitt 1995)."""

import numpy as np
from scipy import special

from staffing._model.arrays import Complexes, Floats


def euler_rule(plain: int, averaged: int, damping: float) -> tuple[Complexes, Floats]:
    """Points and weights: f(t) is the weighted sum of Re F(point/t)/t, but for e^(−2 damping)."""
    terms = np.arange(plain + averaged + 1)
    weights = np.exp(damping) * (-1.0) ** terms * special.bdtrc(terms - plain - 1, averaged, 0.5)
    weights[0] /= 2
    return np.asarray(damping + 1j * np.pi * terms, dtype=complex), weights
