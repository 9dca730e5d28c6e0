"""Like sites that share their calls, and what a way of sharing gives. Time is in mean handle times."""

import math
from dataclasses import dataclass

from staffing._model.laws import Exponential, Law

ROUTINGS = ("own", "random", "round-robin")


@dataclass(frozen=True)
class Sites:
    count: int
    agents: int  # at each
    load: float  # at each
    ca2: float  # of each site's own stream, or of the one stream that is dealt out
    law: Law
    routing: str = "own"
    down: float = 0.0  # the share of sites that receive calls but answer none

    @property
    def site_ca2(self) -> float:
        if self.routing == "random":
            return 1 + (self.ca2 - 1) / self.count
        return self.ca2 / self.count if self.routing == "round-robin" else self.ca2

    @property
    def occupancy(self) -> float:
        return self.load / self.agents

    @property
    def is_markov(self) -> bool:
        return self.site_ca2 == 1 and isinstance(self.law, Exponential)

    @property
    def is_stable(self) -> bool:
        return self.load < self.agents * (1 - self.down) * (1 - 1e-9)


@dataclass(frozen=True)
class Crowding:
    """Calls at a site, in hand or waiting. NaN where there is no steady state, or no formula."""

    mean: float = math.nan
    sd: float = math.nan  # just after levelling, of the average over the sites
    sd_before: float = math.nan  # just before levelling, of one site
    p_long: float = math.nan  # that one site then has a long queue
    moved: float = math.nan  # from a site, at one levelling
    level: float = math.nan  # the mean if there were very many sites
