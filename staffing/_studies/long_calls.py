"""Very long calls, as jumps added to Brownian motion (Hjálmtýsson and Whitt 1998, §9).

The paper allows at most one jump in a period. The transform of the mean needs no such limit: with upward
jumps alone, ∫ e^(−qt) E R(t) dt = x/q + drift/q² + e^(−Φx)/(qΦ), where Φ solves ψ(Φ) = q for the
Laplace exponent ψ.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from staffing._model.arrays import Floats
from staffing._studies import brownian
from staffing._studies.integrals import capped_moments
from staffing._studies.sites import Crowding, Sites

_HALF = 7
# Stehfest's (1970) weights, which invert a Laplace transform from its values on the real axis.
_STEHFEST = np.array(
    [
        (-1) ** (_HALF + k)
        * sum(
            j ** (_HALF + 1) * math.comb(_HALF, j) * math.comb(2 * j, j) * math.comb(j, k - j)
            for j in range((k + 1) // 2, min(k, _HALF) + 1)
        )
        / math.factorial(_HALF)
        for k in range(1, 2 * _HALF + 1)
    ]
)
_BEYOND_CUT = np.append(0.0, np.geomspace(1e-3, 1e13, 800))


def mean_with_jumps(t: float, sizes: Floats, rates: Floats) -> Callable[[float], float]:
    """x -> E R(t), in Brownian units, where a jump of each size comes at its own rate."""
    q = math.log(2) / t * np.arange(1, 2 * _HALF + 1)
    drift = float(rates @ sizes) - 1
    root = np.sqrt(2 * (q + rates.sum()))  # above Φ, from where Newton's steps fall straight to it
    for _ in range(100):
        lost = np.expm1(-root[:, None] * sizes)
        root -= (root + root**2 / 2 + lost @ rates - q) / (root - drift - lost @ (rates * sizes))
    # q + drift · Φ, written so that nothing cancels over a long period.
    scaled = root[:, None] * sizes
    bend = np.where(
        scaled < 1e-3, scaled**2 * (1 / 2 - scaled / 6 + scaled**2 / 24), np.expm1(-scaled) + scaled
    )
    from_empty = (root**2 / 2 + bend @ rates) / q
    weights = math.log(2) / t * _STEHFEST / (q * root)
    return lambda x: max(x + float(weights @ (from_empty + np.expm1(-root * x))), 0.0)


@dataclass(frozen=True)
class LongCalls:
    """Levels the work in hand, counted in mean handle times. `cut` is where a call becomes very long."""

    sites: Sites
    cut: float
    label = "diffusion: Brownian motion with jumps for very long calls, rough"

    def at(self, period: float, most_waiting: float) -> Crowding:
        sites, down = self.sites, self.sites.down
        short, variance = capped_moments(sites.law, self.cut)
        occupancy = sites.occupancy * short
        variability = max(sites.site_ca2 * short + variance / short, 1e-9)
        time_unit, unit = brownian.units(sites.agents, occupancy, variability)
        t = min(max(period / time_unit, 1e-8), 1e8)
        sizes, chances = self._rests()
        sizes, rates = sizes * (1 - occupancy) / variability, chances * sites.load * time_unit

        mean_after = mean_with_jumps(t, sizes, rates)
        added = down / (1 - occupancy) * t
        level = brownian.settle(lambda x: mean_after(x) + added)
        if math.isnan(level):
            return Crowding()
        # A long queue comes from ordinary bad luck, or from one jump that has not yet drained.
        long = (sites.agents + most_waiting) / unit
        undrained = float(rates @ np.clip(sizes - max(long - level, 0.0), 0.0, t))
        working = 1 - (1 - float(brownian.tail(t, level, long))) * math.exp(-undrained)
        received = sites.load * period
        stopped = float(special.gammainc(max((long - level) * unit, 0.0) + 1, received))
        draining = np.minimum(sizes, t)
        jumped = float(rates @ (draining * (sizes - draining / 2)))
        moved = min(brownian.overshoot(t, level, level) + jumped, level) * unit
        return Crowding(
            mean=level * unit,
            p_long=(1 - down) * working + down * stopped,
            moved=(1 - down) * moved + down * received,
            level=level * unit,
        )

    def _rests(self) -> tuple[Floats, Floats]:
        """(S − cut)⁺ as sizes and their chances, with its mean kept however heavy its tail."""
        excess = self.sites.law.excess(self.cut + _BEYOND_CUT)
        survival = np.maximum(-np.diff(excess), 0.0) / np.diff(_BEYOND_CUT)
        chances = np.maximum(-np.diff(survival, append=0.0), 0.0)
        chances[-1] += excess[-1] / _BEYOND_CUT[-1]
        return _BEYOND_CUT[1:], chances
