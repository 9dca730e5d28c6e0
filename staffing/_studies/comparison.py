"""Separate sites, levelled sites and one pool, side by side."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.errors import InputError
from staffing._model.results import ResultRow
from staffing._model.setup import Setup
from staffing._planning import sizing
from staffing._studies import balancing, one_queue
from staffing._studies.simulated_sites import SimulatedSites, least_effort, simulate_sites
from staffing._studies.sites import Crowding, Sites

MOST_LENGTH = 200_000_000


@dataclass
class Comparison:
    """What is known so far. Periods are in mean handle times. Sites that cannot keep up have no `model`."""

    setup: Setup
    aht: float
    sites: Sites
    most_waiting: int
    chance: float
    period: float | None
    site_needs: float = math.nan  # agents, to meet the targets
    pool_needs: float = math.nan
    model: balancing.Model | None = None
    levelled: Crowding = field(default_factory=Crowding)
    longest: float = math.nan
    simulated: SimulatedSites | None = None
    warnings: list[str] = field(default_factory=list)


def site_needs(setup: Setup, sites: Sites) -> ResultRow:
    return sizing.size(replace(setup.centre, ca2=sites.site_ca2), setup.targets, load=sites.load)


def size_sites_and_pool(found: Comparison) -> None:
    """Targets that cannot be met leave the rest of the comparison standing."""
    setup, sites = found.setup, found.sites
    try:
        site = site_needs(setup, sites)
        pool = sizing.size(setup.centre, setup.targets, load=sites.count * sites.load)
    except InputError as refusal:
        found.warnings.append(f"agents_needed is empty: {refusal.template}")
    else:
        found.site_needs, found.pool_needs = site.agents or 0, pool.agents or 0
        found.warnings += [*site.warnings, *pool.warnings]


def level_sites(found: Comparison, method: str, cut: float | None, wants_longest: bool) -> None:
    """Add the levelled sites. With no period given, they are levelled as seldom as the long queue allows."""
    model = balancing.model_for(found.sites, method, found.period, cut)
    if found.period is None or wants_longest:
        found.longest = balancing.longest_period(model, found.most_waiting, found.chance)
    found.period = found.period or min(
        max(found.longest, balancing.SHORTEST_PERIOD), balancing.LONGEST_PERIOD
    )
    found.model, found.levelled = model, model.at(found.period, found.most_waiting)


def simulate_levelled(found: Comparison, effort: int, seed: int, advance: Callable[[float], None]) -> None:
    sites, period = found.sites, found.period
    assert period is not None
    level = found.levelled.mean if math.isfinite(found.levelled.mean) else sites.load
    needed = least_effort(sites, period, level)
    if needed > effort:
        mend = f"Add ⟨length {math.ceil(needed)}⟩, or give" if needed <= MOST_LENGTH else "Give"
        raise InputError(
            f"⟨simulate⟩ needs {needed:,.0f} calls to see enough levellings. {mend} a shorter ⟨every⟩."
        )
    found.simulated = simulate_sites(
        sites, period, found.most_waiting, level=level, effort=effort, seed=seed, advance=advance
    )


def schemes(found: Comparison) -> tuple[tuple[Crowding, str], ...]:
    """Separate, balanced and pooled: each one's crowding, and its method."""
    return _separate(found), _balanced(found), _never_levelled(found, pooled=True)


def _separate(found: Comparison) -> tuple[Crowding, str]:
    if found.sites.down:
        return Crowding(), "no steady state: the queue at a site that is down grows for ever"
    return _never_levelled(found, pooled=False)


def _never_levelled(found: Comparison, pooled: bool) -> tuple[Crowding, str]:
    sites = found.sites
    if not sites.is_stable:
        return _balanced(found)
    queue = one_queue.pooled(sites) if pooled else one_queue.separate(sites)
    crowding = queue.per_site(sites.count if pooled else 1, found.most_waiting)
    if math.isnan(crowding.mean):
        return crowding, "unbounded: handle times have too heavy a tail"
    if queue.agents <= 1 and math.isinf(sites.law.moment(3)):
        crowding = replace(crowding, sd=math.nan, sd_before=math.nan)
    exact = sites.is_markov and (not pooled or sites.ca2 == 1)
    return crowding, queue.method + ("" if exact else "; spread and long queue approximate")


def _balanced(found: Comparison) -> tuple[Crowding, str]:
    return found.levelled, found.model.label if found.model else "no steady state: too few agents"


def agents_needed(found: Comparison) -> Floats:
    """At all sites together. The pool has enough that those still working meet the targets."""
    sites = found.sites
    separate = math.nan if sites.down else sites.count * found.site_needs
    return np.array([separate, math.nan, np.ceil(found.pool_needs / (1 - sites.down) * (1 - 1e-12))])
