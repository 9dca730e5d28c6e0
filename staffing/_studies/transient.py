"""One M/M/s site over one period, from each number of calls that it may start with."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from staffing._model.arrays import Floats
from staffing._studies.sites import Sites

_MOST_STATES = 480


@dataclass(frozen=True)
class Transient:
    """Row i of `chances` is the law of the calls at the period's end, from `calls[i]` at its start.

    From a higher start than the last row's, the site behaves as that row moved up.
    """

    calls: Floats
    chances: Floats

    @property
    def widths(self) -> Floats:
        """How many numbers of calls each state stands for: 1, unless there would be too many states."""
        return np.asarray(np.gradient(self.calls))

    @property
    def is_exact(self) -> bool:
        return bool(self.widths.max() == 1)

    def moments(self, levels: Floats) -> tuple[Floats, Floats]:
        """The mean change and the variance, where sites start at the whole numbers on either side."""
        starts = self.calls[: len(self.chances)]
        changes = self.calls - starts[:, None]
        change = (self.chances * changes).sum(axis=1)
        variance = (self.chances * (changes - change[:, None]) ** 2).sum(axis=1)
        return np.asarray(np.interp(levels, starts, change)), np.asarray(np.interp(levels, starts, variance))

    def ends(self, levels: Floats) -> tuple[Floats, Floats]:
        """For each level, a row of the calls that a site may end with, and a row of their chances."""
        last = len(self.chances) - 1
        beyond = np.maximum(np.ceil(levels - self.calls[last]), 0.0)
        places = np.interp(levels - beyond, self.calls, np.arange(len(self.calls)))
        below = np.minimum(places.astype(int), last - 1)
        above = (places - below)[:, None]
        chances = (1 - above) * self.chances[below] + above * self.chances[below + 1]
        return self.calls + beyond[:, None], chances


def transient(sites: Sites, period: float) -> Transient:
    calls, top_start = _states(sites, period)
    generator = _generator(sites, calls)
    doublings = max(math.ceil(math.log2(period * -generator.diagonal().min())), 0)
    chances = linalg.expm(generator * period / 2**doublings)
    for _ in range(doublings):
        chances[chances < 1e-100] = 0.0  # numbers near underflow are very slow to multiply
        previous, chances = chances, chances @ chances
        chances /= chances.sum(axis=1, keepdims=True)
        if np.abs(chances - previous).max() < 1e-15:
            break
    return Transient(calls, np.maximum(chances[: max(int((calls <= top_start).sum()), 2)], 0.0))


def _generator(sites: Sites, calls: Floats) -> Floats:
    """With steps of one call these are the true rates. Wider steps keep their drift and their variance."""
    steps = np.diff(calls)
    up, down = np.append(steps, steps[-1]), np.append(steps[0], steps)
    busy = np.minimum(calls, sites.agents)
    drift = sites.load - busy
    variance = np.maximum(sites.load + busy, np.maximum(drift * up, -drift * down))
    rises, falls = (variance + drift * down) / up, (variance - drift * up) / down
    rates = (np.diag(rises[:-1], 1) + np.diag(falls[1:], -1)) / (up + down)[:, None]
    return np.asarray(rates - np.diag(rates.sum(axis=1)))


def _states(sites: Sites, period: float) -> tuple[Floats, float]:
    """The numbers of calls that matter, and the highest start that needs a row of its own."""
    load, agents = sites.load, sites.agents
    working_load = load / (1 - sites.down)
    low = max(math.floor(load - 7 * math.sqrt(load)), 0)
    usual_top = working_load + 8 * math.sqrt(working_load) + 12
    if usual_top > agents:
        usual_top = max(usual_top, agents + 18 / math.log(agents / working_load))
    wander = 6 * math.sqrt((load + agents) * period) + 12
    never_idle = agents + (agents - load) * period + wander
    likely = usual_top + 2 * sites.down * working_load * period
    top_start = min(never_idle, likely)
    high = min(top_start + wander, likely + 1)
    if high - low <= _MOST_STATES:
        return np.arange(low, high + 1, dtype=float), top_start
    # Fine steps matter while agents are free. In the queue the rates never change, so steps can widen.
    half = _MOST_STATES // 2
    step = math.ceil((min(agents, high) - low) / half)
    free = np.arange(low, min(agents, high) + step, step, dtype=float)
    growth = max(high - free[-1] - half * step, 0.0) / (half * (half - 1) / 2)
    queued = free[-1] + np.cumsum(np.round(step + growth * np.arange(half)))
    return np.append(free, queued[queued < high + step + growth * half]), top_start
