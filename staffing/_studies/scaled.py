"""Levelled sites with any arrivals and handle times: the Markov answer, scaled by the variability.

In heavy traffic, multiplying the variability by v makes the queue v times as long and v times as slow. So
the Markov sites are levelled about v times as often, and their waiting calls count v times.
"""

import math
from dataclasses import replace

import numpy as np

from staffing._methods.dispersion import profile_of
from staffing._model.laws import Exponential
from staffing._studies.markov import Markov
from staffing._studies.one_queue import pooled, separate
from staffing._studies.sites import Crowding, Sites

_LEAST_VARIABILITY = 0.01


class Scaled:
    label = "scaled: the Markov answer scaled by the variability, approximate"

    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        plain = replace(sites, ca2=1.0, law=Exponential(), routing="own")
        self._markov = Markov(plain)
        self._alone, self._plain_alone = separate(sites), separate(plain)
        self._pool, self._plain_pool = pooled(sites), pooled(plain)

    def at(self, period: float, most_waiting: float) -> Crowding:
        sites, count, v = self.sites, self.sites.count, self._variability(period)
        pool, plain_pool = self._pool.per_site(count, 0), self._plain_pool.per_site(count, 0)
        if sites.down or math.isnan(pool.mean + plain_pool.mean):
            # What piles up at a site that is down does not depend on variability, and this scaling keeps it.
            plain = self._markov.at(period / v, (most_waiting + 1) / v - 1)
            mean, level = (sites.load + v * (calls - sites.load) for calls in (plain.mean, plain.level))
            mean = float(np.fmax(mean, pool.mean))
            return Crowding(mean, v * plain.sd, v * plain.sd_before, plain.p_long, v * plain.moved, level)

        waiting, full = self._ratios(v)
        # Swings among the agents grow as √z, and swings in the queue as v.
        among_agents = self._plain_alone.busy_variance / self._plain_alone.variance
        swing = math.sqrt(among_agents * max(self._alone.peakedness, 0.01) + (1 - among_agents) * v**2)
        plain = self._markov.at(period * v / swing**2, (most_waiting + 1) * full / waiting - 1)
        return Crowding(
            mean=pool.mean + waiting * max(plain.mean - plain_pool.mean, 0.0),
            sd=math.sqrt(pool.sd**2 + swing**2 * max(plain.sd**2 - plain_pool.sd**2, 0.0)),
            sd_before=swing * plain.sd_before,
            p_long=min(full * plain.p_long, 1.0),
            moved=swing * plain.moved,
            level=sites.load + waiting * max(plain.level - sites.load, 0.0),
        )

    def _variability(self, period: float) -> float:
        """(c_a² + c_s²)/2, counting only as much of c_s² as shows before a queue drains or is levelled."""
        sites, v = self.sites, 1.0
        for _ in range(8):
            rate = 2 / period + (sites.agents - sites.load) ** 2 / (sites.agents * v)
            dispersion = 2 * math.exp(profile_of(sites.law).dispersion(np.array([1 / rate]))[0]) - 1
            v = max((sites.site_ca2 + dispersion) / 2, _LEAST_VARIABILITY)
        return v

    def _ratios(self, v: float) -> tuple[float, float]:
        """Of the waiting calls, and of the chance that all are busy, to those at Markov sites.

        They are set so that a very long period gives the separate sites' answer.
        """
        count, alone, plain = self.sites.count, self._alone, self._plain_alone
        gain = alone.waiting - self._pool.waiting / count
        plain_gain = plain.waiting - self._plain_pool.waiting / count
        if not plain_gain > 1e-9 or math.isnan(gain):
            return v, 1.0
        waiting = gain / plain_gain * v / self._variability(math.inf)
        return max(waiting, 1e-6), max(alone.p_full / plain.p_full, 1e-6)
