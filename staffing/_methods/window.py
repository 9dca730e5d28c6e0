"""Which levels of the chain matter: the O(√a) of them around the most likely one."""

import numpy as np

from staffing._model.arrays import Floats, Mask
from staffing._model.system import System

# Levels less likely than e^−30 (1e-13) times the most likely one are left out.
_DEPTH = 30.0
# With n this many standard deviations above the load, the chance of a wait underflows.
_OUT_OF_REACH = 40
_DIRECTIONS = np.array([[-1.0], [1.0]])
_GAUSS_POINTS = np.array([0.211, 0.789]).reshape(2, 1, 1, 1)


def departure_rate(levels: Floats, servers: Floats, patience: Floats) -> Floats:
    """Calls finished or abandoned per handle time, with this many in the system."""
    return np.minimum(np.maximum(levels, 0), servers) + np.maximum(levels - servers, 0) / patience


def within_reach(load: Floats, servers: Floats, ca2: Floats) -> Mask:
    return np.asarray(servers - load < _OUT_OF_REACH * (np.sqrt(np.maximum(ca2, 1) * load) + 1))


def level_window(system: System, ca2: Floats, depth: float = _DEPTH) -> tuple[Floats, Floats]:
    """The lowest and highest level of each row."""
    a, n = system.load, system.servers
    full = n + system.room
    with np.errstate(invalid="ignore"):
        mode = np.floor(np.where(a > n, np.minimum(n + (a - n) * system.patience, full), a))
    # A small chance of waiting keeps its digits only if the tail is measured from n.
    upper = np.where(within_reach(a, n, ca2), np.maximum(mode, n), mode)
    below, above = _reach(system, ca2, np.array([mode, upper]), depth)
    return np.maximum(mode - below, 0), np.minimum(upper + above, full)


def _reach(system: System, ca2: Floats, start: Floats, depth: float) -> Floats:
    """How many levels down and up from the two starts the weights have fallen by e^−depth.

    It bisects the logarithm. The fall is summed on each side of n, where the rate has a kink.
    """
    to_kink = np.maximum(_DIRECTIONS * (system.servers - start), 0)
    edges = np.zeros((3, *start.shape))
    log_reach, step = np.full_like(start, 12.0), 6.0
    while step > 0.02:
        edges[2] = np.exp(log_reach)
        edges[1] = np.minimum(to_kink, edges[2])
        lengths = edges[1:] - edges[:-1]
        levels = start + _DIRECTIONS * (edges[:-1] + _GAUSS_POINTS * lengths)
        rate = departure_rate(levels, system.servers, system.patience) / system.load
        fall = -_DIRECTIONS / 2 * (lengths * _log_growth(rate, ca2).sum(axis=0)).sum(axis=0)
        log_reach += np.where(fall < depth, step, -step)
        step /= 2
    return np.ceil(np.exp(log_reach + 2 * step)) + 2


def _log_growth(rate: Floats, ca2: Floats) -> Floats:
    """log σ, where σ is the ratio of neighbouring weights in GI/M/1 at this service rate.

    Smoother arrivals have lighter tails than Poisson ones, so those serve for them.
    """
    rate = np.maximum(rate, 1e-12)
    g = 2 / (np.maximum(ca2, 1) + 1)
    root = np.sqrt((rate - 2 + 2 * g) ** 2 + 4 * g * (1 - g))
    return np.asarray(np.log(2 * (2 - g + g / rate) / (rate + 2 + root)))
