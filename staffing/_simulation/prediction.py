"""How long a run of a loss system must be, worked out before it starts (Whitt 2002, §10.4.4)."""

import math

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._simulation.queue import Queue


def calls_predicted(queue: Queue, half_width: float) -> float:
    """For the mixed estimator of blocking: (c_a² + c_s²)/2 · ψ · (1.96/ε)². NaN if c_s² is infinite."""
    if math.isinf(queue.law.cs2):
        return math.nan
    # ψ is that of the Erlang system with the same β/√z.
    spare = (queue.servers - queue.load) / math.sqrt(max(queue.law.peakedness(queue.ca2), 1e-6))
    (natural, both), (_, indirect) = erlang_covariance(queue.load, max(round(queue.load + spare), 1))
    apart = natural + indirect - 2 * both
    weight = min(max((natural - both) / apart, 0.0), 1.0) if apart > 0 else 0.0
    psi = max(natural - 2 * weight * (natural - both) + weight**2 * apart, 0.0)
    return float(math.ceil((queue.ca2 + queue.law.cs2) / 2 * psi * (1.96 / half_width) ** 2))


def erlang_covariance(load: float, servers: int) -> Floats:
    """Calls × the covariance of the natural and the indirect estimator, in a long run of M/M/n/0.

    Each estimator's error is a sum of jumps, one for each arrival and departure. With blocking B and
    h = B·P(busy ≤ k)/P(busy = k), an arrival that finds k < n busy moves the natural one by h − B and the
    indirect one by h − 1; the departure back to k moves them by −h and 1 − h; a lost call by 1 − B and 0.
    """
    reach = 12 * math.sqrt(load) + 40
    if servers > load + reach:
        return np.zeros((2, 2))
    busy = np.arange(max(math.floor(min(servers, load) - reach), 0), servers + 1)
    logs = busy * math.log(load) - special.gammaln(busy + 1)
    up_to = np.logaddexp.accumulate(logs)
    chance = np.exp(logs - up_to[-1])
    blocking = chance[-1]
    h = np.exp(logs[-1] - up_to[-1] + up_to - logs)[:-1]
    up, down = np.array([h - blocking, h - 1]), np.array([h, h - 1])
    covariance: Floats = (up * chance[:-1]) @ up.T + (down * chance[:-1]) @ down.T
    covariance[0, 0] += blocking * (1 - blocking) ** 2
    return covariance
