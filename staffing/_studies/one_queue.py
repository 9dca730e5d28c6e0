"""The calls at one queue that is never levelled: a separate site, or the pool."""

import math
from dataclasses import dataclass

from staffing._model.centre import Centre
from staffing._model.laws import Law
from staffing._planning import sizing
from staffing._studies.sites import Crowding, Sites


@dataclass(frozen=True)
class OneQueue:
    """The queue is taken as geometric once every agent is busy, which is exact for M/M/s."""

    load: float
    agents: float
    peakedness: float
    p_full: float
    waiting: float  # on average; NaN if unbounded
    method: str

    @property
    def waiting_if_full(self) -> float:
        return self.waiting / self.p_full if self.p_full else 0.0

    @property
    def busy_variance(self) -> float:
        return (self.peakedness if self.agents > 1 else 1.0) * self.load * (1 - self.p_full)

    @property
    def variance(self) -> float:
        queue = self.waiting * (1 + 2 * self.waiting_if_full - self.waiting)
        return self.busy_variance + queue + 2 * (self.agents - self.load) * self.waiting

    def p_waiting_over(self, count: float) -> float:
        return self.p_full * math.pow(self.waiting_if_full / (1 + self.waiting_if_full), count + 1)

    def per_site(self, count: int, most_waiting: float) -> Crowding:
        mean, sd = (self.load + self.waiting) / count, math.sqrt(self.variance) / count
        p_long = self.p_waiting_over(count * most_waiting)
        return Crowding(mean, sd, sd, p_long, math.nan if math.isnan(mean) else 0.0)


def separate(sites: Sites) -> OneQueue:
    return _one_queue(sites.load, sites.agents, sites.site_ca2, sites.law)


def pooled(sites: Sites) -> OneQueue:
    agents = round(sites.count * sites.agents * (1 - sites.down), 9)
    return _one_queue(sites.count * sites.load, agents, sites.ca2, sites.law)


def _one_queue(load: float, agents: float, ca2: float, law: Law) -> OneQueue:
    (row,) = sizing.table(Centre(aht=1.0, ca2=ca2, service=law), load=load, agents=[agents])
    # With one agent and no variance, the wait for the call in hand alone has no mean.
    unbounded = row.mean_queue is None or (agents <= 1 and math.isinf(law.cs2))
    waiting = math.nan if unbounded else row.mean_queue or 0.0
    p_full = min(load / agents, 1.0) if agents <= 1 else row.p_wait or 0.0
    return OneQueue(load, agents, law.peakedness(ca2), p_full, waiting, row.method)
