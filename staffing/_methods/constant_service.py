"""GI/D/n, exactly: patient callers, no limit on the queue, and every call as long as the next.

Calls end in the order in which they start, so each agent may as well take every n-th call. That is a queue
with one server, whose wait is the highest point of a random walk with steps X = 1 − (n gaps). Pollaczek's
integral gives its transform from φ(s) = E exp(sX). Arrays have one row per queue and one column per node.
"""

import numpy as np
from scipy import special

from staffing._methods.batches import similar_sizes
from staffing._methods.inversion import euler_rule
from staffing._model.arrays import Floats
from staffing._model.system import Measures, System

_NODES = 96
_POINTS, _WEIGHTS = euler_rule(plain=10, averaged=9, damping=8.0)
_LEAST_CA2, _LEAST_SPARE, _SHORTEST_WAIT = 1e-12, 1e-11, 1e-12


def solve(system: System) -> Measures:
    """For n > a."""
    found = Measures.zeros(len(system.load))
    for rows, _ in similar_sizes(np.full_like(system.load, _NODES * len(_POINTS))):
        found.put(rows, _measures(system.take(rows)))
    return found


def _measures(system: System) -> Measures:
    s, mass = _contour(system)
    p_wait = -np.expm1(-(mass / s).real.sum(axis=1))
    mean_wait = (mass / s**2).real.sum(axis=1)
    late = np.clip(_p_longer(s, mass, np.maximum(system.within, _SHORTEST_WAIT)), 0.0, p_wait)
    none = [np.zeros_like(p_wait) for _ in range(3)]
    return Measures(p_wait, none[0], none[1], 1 - late, none[2], mean_wait, system.load * mean_wait)


def _contour(system: System) -> tuple[Floats, Floats]:
    """Nodes s on the upper half of the upright line through the saddle of φ, and −log(1 − φ) ds/(πi)."""
    ca2, n = max(system.ca2, _LEAST_CA2), system.servers[:, None]
    a = np.minimum(system.load[:, None], n * (1 - _LEAST_SPARE))
    saddle = _saddle(a, n, ca2)
    # Further up, φ is either nothing or, with few agents, a ripple that cancels once it is faded out.
    top = 60 + 12 * np.sqrt(n / min(ca2, 1))
    # Near a full load the line passes close to a pole, so the nodes crowd there.
    near = np.minimum(saddle, top)
    step = np.arcsinh(top / near) / _NODES
    places = step * (np.arange(_NODES) + 0.5)
    height = near * np.sinh(places)
    s = saddle + 1j * height
    log_phi = s + n * _log_gap_transform(s / a, ca2)
    phi = np.exp(log_phi)
    logs, nearly_one = special.log1p(-phi), np.abs(log_phi) < 1e-3
    logs[nearly_one] = np.log(-special.expm1(log_phi[nearly_one]))
    fade = special.ndtr(14 * (0.65 - height / top))
    return s, -logs * (fade * near * np.cosh(places) * step / np.pi)


def _saddle(a: Floats, n: Floats, ca2: float) -> Floats:
    """Where φ is least. Any line near it serves, so a short bisection is enough."""
    if ca2 <= 1:
        return (n - a) / ca2
    g, low, high = 2 / (ca2 + 1), np.log((n - a) / (2 * ca2)), np.log(2 * n)
    for _ in range(14):
        middle = (low + high) / 2
        x = np.exp(middle) / a
        mean_gap = (2 * x + 2) / (x * x + 2 * x + g) - (2 - g) / ((2 - g) * x + g)
        falling = n * mean_gap > a
        low, high = np.where(falling, middle, low), np.where(falling, high, middle)
    return np.asarray(np.exp(low))


def _log_gap_transform(x: Floats, ca2: float) -> Floats:
    """log Â, for the gaps of `renewal`."""
    if ca2 <= 1:
        return np.asarray(-special.log1p(ca2 * x) / ca2)
    g = 2 / (ca2 + 1)
    return np.asarray(-special.log1p(x * (x + g) / ((2 - g) * x + g)))


def _p_longer(s: Floats, mass: Floats, wait: Floats) -> Floats:
    """P(W > wait), from log E exp(−uW) = ∫ (1/(s + u) − 1/s) mass, over both halves of the line."""
    u = _POINTS / wait[:, None]
    # A node and its mirror image share one denominator.
    shifted = (s.real[:, :1] + u)[:, :, None]
    inverse = 1 / (shifted**2 + s.imag[:, None] ** 2)
    sums = inverse @ np.stack([mass.real, mass.imag * s.imag], axis=2).astype(complex)
    log_transform = shifted[:, :, 0] * sums[:, :, 0] + sums[:, :, 1] - (mass / s).real.sum(axis=1)[:, None]
    return np.asarray((-special.expm1(log_transform) / _POINTS).real @ _WEIGHTS)
