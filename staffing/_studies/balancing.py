"""Which model of levelled sites to use, and how seldom they can be levelled."""

import math
from typing import Protocol

from scipy import optimize

from staffing._studies.brownian import Brownian
from staffing._studies.long_calls import LongCalls
from staffing._studies.markov import Markov
from staffing._studies.one_queue import pooled
from staffing._studies.scaled import Scaled
from staffing._studies.sites import Crowding, Sites

METHODS = ("auto", "markov", "diffusion")
# In mean handle times.
SHORTEST_PERIOD, LONGEST_PERIOD = 1e-3, 1e6
DEFAULT_CUT = 10.0
# Below this occupancy the scaled Markov answer is much nearer to simulation, even with one agent.
_HEAVY_TRAFFIC = 0.95
# Brownian motion leaves out the calls that even a pool would hold, so its level must be well above them.
_TIMES_THE_POOL = 5


class Model(Protocol):
    @property
    def label(self) -> str: ...

    def at(self, period: float, most_waiting: float) -> Crowding:
        """With levelling every `period`. A queue is long when more than `most_waiting` wait."""


def model_for(sites: Sites, method: str, period: float | None, cut: float | None) -> Model:
    if cut is not None or (method == "diffusion" and math.isinf(sites.law.cs2)):
        return LongCalls(sites, cut or DEFAULT_CUT)
    if method == "diffusion":
        return Brownian(sites)
    if sites.is_markov:
        return Markov(sites)
    if method == "auto" and period is not None and _suits_brownian(sites, period):
        return Brownian(sites)
    return Scaled(sites)


def longest_period(model: Model, most_waiting: float, chance: float) -> float:
    """The period that gives a long queue this chance: 0 if none is short enough, infinite if all are."""

    def surplus(log_period: float) -> float:
        p_long = model.at(math.exp(log_period), most_waiting).p_long
        return 1.0 if math.isnan(p_long) else math.log(max(p_long, chance * 1e-6) / chance)

    # Upwards, because the coarse states of a very long period say little about a short one.
    low = math.log(SHORTEST_PERIOD)
    if surplus(low) > 0:
        return 0.0
    for high in map(math.log, (1.0, 30.0, 1e3, LONGEST_PERIOD)):
        if surplus(high) > 0:
            period = math.exp(optimize.brentq(surplus, low, high, xtol=1e-3))
            return period * (1 - 1e-3)  # on the safe side of the search's tolerance
        low = high
    return math.inf


def _suits_brownian(sites: Sites, period: float) -> bool:
    if sites.agents > 1 or sites.occupancy < _HEAVY_TRAFFIC or period < 10 * sites.law.cs2:
        return False
    return (
        Brownian(sites).at(period, 0).level >= _TIMES_THE_POOL * pooled(sites).per_site(sites.count, 0).mean
    )
