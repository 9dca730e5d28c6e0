"""Levelled sites as reflected Brownian motion (Hjálmtýsson and Whitt 1998, §4 and §10).

The functions work in the units that give it drift −1 and variance 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from staffing._model.arrays import Floats
from staffing._studies.sites import Crowding, Sites

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
# Over a shorter period the closed forms cancel to nothing, and every figure is below 0.001 call units.
_SHORTEST = 1e-8


def tail(t: float, x: ArrayLike, y: ArrayLike) -> Floats:
    """P(R(t) > y | R(0) = x)."""
    x, y, root = np.asarray(x), np.asarray(y), math.sqrt(t)
    return np.asarray(special.ndtr((x - y - t) / root) + np.exp(-2 * y) * special.ndtr((t - x - y) / root))


def moments(t: float, x: ArrayLike) -> tuple[Floats, Floats]:
    """E R(t) and E R(t)², from R(0) = x."""
    x, root = np.asarray(x), math.sqrt(t)
    bell, above = np.exp(-((t - x) ** 2) / (2 * t)), special.ndtr((x - t) / root)
    density = root * bell / math.sqrt(2 * math.pi)
    mirrored = bell * special.erfcx((t + x) / (root * math.sqrt(2))) / 2  # e^(2x) Φᶜ(u), without overflow
    first = 0.5 + density - (t - x + 0.5) * above - mirrored / 2
    second = 0.5 + (x - 1 - t) * density + ((t - x) ** 2 + t - 0.5) * above + (t + x - 0.5) * mirrored
    return first, second


def settle(step: Callable[[float], float]) -> float:
    """The x with step(x) = x, for a step that rises more slowly than x. NaN if there is none."""
    high = max(step(0.0), 1e-12)
    for _ in range(100):
        if step(high) < high:
            return float(optimize.brentq(lambda x: step(x) - x, 0.0, high, xtol=1e-14, rtol=1e-11))
        high *= 2
    return math.nan


def fixed_point(t: float, added: float = 0.0) -> float:
    """The level with very many sites, where sites that are down add `added` to it in each period."""
    return settle(lambda x: float(moments(t, x)[0]) + added)


def few_sites(t: float, count: int, added: float = 0.0) -> tuple[float, float]:
    """The mean and the standard deviation of the level, taken as normal: the paper's (3.10) and (3.11)."""
    mean, sd = 0.0, 0.0

    def after(level: float) -> tuple[float, float]:
        starts, chances = _clipped_normal(level, sd)
        first, second = moments(t, starts)
        return float(chances @ first), float(chances @ second)

    for _ in range(50):
        mean = settle(lambda level: after(level)[0] + added)
        first, second = after(mean)
        previous, sd = sd, math.sqrt(max(second - first**2, 0.0) / count)
        if not abs(sd - previous) > 1e-8 * sd:
            break
    return mean, sd


def overshoot(t: float, x: float, level: float) -> float:
    """E (R(t) − level)⁺, from R(0) = x."""
    reach = max(x - t - level, 0.0) + min(9 * math.sqrt(t), 20 + 9 * math.sqrt(x))
    return float(_WEIGHTS @ tail(t, x, level + reach * (_NODES + 1) / 2) * reach / 2)


def units(agents: int, occupancy: float, variability: float) -> tuple[float, float]:
    """The units of time and of calls, where `variability` is c_a² + c_s²."""
    variability = max(variability, 1e-9)
    return variability / (agents * (1 - occupancy) ** 2), occupancy * variability / (1 - occupancy)


@dataclass(frozen=True)
class Brownian:
    sites: Sites
    label = "diffusion: reflected Brownian motion, approximate"

    def at(self, period: float, most_waiting: float) -> Crowding:
        sites, down = self.sites, self.sites.down
        time_unit, unit = units(sites.agents, sites.occupancy, sites.site_ca2 + sites.law.cs2)
        t = max(period / time_unit, _SHORTEST)
        added = down / (1 - sites.occupancy) * t
        # However fast the working sites are, those that are down hold this much (Theorem 29).
        least = added / (1 - down)
        level = max(fixed_point(t, added), least)
        mean, sd = few_sites(t, sites.count, added)
        mean = max(mean, least)
        starts, chances = _clipped_normal(mean, sd)
        long = (sites.agents + most_waiting) / unit
        received = sites.load * period / unit
        spread = math.sqrt(max(sites.site_ca2, 1e-9) * received / unit)
        p_long = (1 - down) * tail(t, starts, long) + down * special.ndtr((starts + received - long) / spread)
        return Crowding(
            mean=mean * unit,
            sd=sd * unit,
            sd_before=math.sqrt(sites.count * sd**2 + down / (1 - down) * received**2) * unit,
            p_long=min(float(chances @ p_long), 1.0),
            moved=((1 - down) * overshoot(t, level, level) + down * received) * unit,
            level=level * unit,
        )


def _clipped_normal(mean: float, sd: float) -> tuple[Floats, Floats]:
    """Points and chances for max(X, 0)."""
    if sd == 0:
        return np.array([mean]), np.ones(1)
    low = max(-mean / sd, -8.0)
    scores = low + (8 - low) * (_NODES + 1) / 2
    chances = _WEIGHTS * (8 - low) / 2 * np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
    chances = np.append(special.ndtr(low), chances)
    return np.append(0.0, mean + sd * scores), chances / chances.sum()
