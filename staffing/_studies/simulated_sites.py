"""Levelled sites, call by call, to check the formulas. Time is in mean handle times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from heapq import heapreplace
from itertools import cycle

import numpy as np
from scipy import special

from staffing._model.law_names import handle_time_law
from staffing._studies.sites import Crowding, Sites

Call = tuple[float, float]  # when it arrives, and how long it takes

_BATCHES = 10
_FEWEST_PERIODS = 44
_SHORTEST_RUN = 100  # handle times
# More sites than this behave much alike, so a long period may be simulated with only this many.
_ENOUGH_SITES = 16
# Stopping and starting a site takes as long as serving this many calls.
_COST_OF_A_STOP = 6
_CHUNK = 512


@dataclass(frozen=True)
class SimulatedSites:
    crowding: Crowding
    half_width: float  # of the 95% interval about the mean
    sites: int
    calls: int
    settled: bool  # whether the run was long beside the time that the level takes to change


def least_effort(sites: Sites, period: float, level: float) -> float:
    return _FEWEST_PERIODS * _fewest_sites(sites) * _cost(sites, period, level)


def simulate_sites(
    sites: Sites,
    period: float,
    most_waiting: float,
    *,
    level: float,
    effort: int,
    seed: int,
    advance: Callable[[float], None] = lambda share: None,
) -> SimulatedSites:
    """Starts at `level`, and works as hard as serving `effort` calls. The first eleventh is a warm-up."""
    site_periods = effort / _cost(sites, period, level)
    periods_wanted = max(2 * _FEWEST_PERIODS, 10 * _SHORTEST_RUN / period)
    count = min(max(int(site_periods / periods_wanted), _fewest_sites(sites)), sites.count)
    periods = max(int(site_periods / count), _FEWEST_PERIODS) // (_BATCHES + 1) * (_BATCHES + 1)
    rng = np.random.default_rng(seed)
    held = [sites.law.sample(rng, round(level)).tolist() for _ in range(count)]
    arrivals = _arrivals(sites, count, period, rng)
    sizes, moved = np.empty((periods, count)), np.empty(periods)
    for number in range(periods):
        # Where the share is not a whole number of sites, the count of those down varies to match it.
        down = int(sites.down * count * (number + 1) + 1e-6) - int(sites.down * count * number + 1e-6)
        for site, calls in enumerate(next(arrivals)):
            if site < down:
                held[site] += [handle for _, handle in calls]
            else:
                held[site] = _serve(held[site], calls, sites.agents, number * period, period)
        sizes[number] = list(map(len, held))
        moved[number] = _level(held) / count
        advance(1 / periods)

    sizes, moved = sizes[periods // (_BATCHES + 1) :], moved[periods // (_BATCHES + 1) :]
    levels = sizes.mean(axis=1)
    batches = levels.reshape(_BATCHES, -1).mean(axis=1)
    crowding = Crowding(
        mean=float(levels.mean()),
        sd=float(levels.std(ddof=1)) * math.sqrt(count / sites.count),
        sd_before=float(sizes.std()),
        p_long=float((sizes > sites.agents + most_waiting).mean()),
        moved=float(moved.mean()),
    )
    half_width = float(special.stdtrit(_BATCHES - 1, 0.975) * batches.std(ddof=1) / math.sqrt(_BATCHES))
    settled = len(levels) * period >= _SHORTEST_RUN and _forgets(levels.tolist())
    return SimulatedSites(crowding, half_width, count, round(periods * count * sites.load * period), settled)


def _fewest_sites(sites: Sites) -> int:
    return min(sites.count, _ENOUGH_SITES)


def _cost(sites: Sites, period: float, level: float) -> float:
    return sites.load * period + level + _COST_OF_A_STOP


def _forgets(levels: list[float]) -> bool:
    """Whether the level loses most of its memory within a third of a batch."""
    lag = max(len(levels) // (3 * _BATCHES), 1)
    swings = np.array(levels) - np.mean(levels)
    return bool(swings[lag:] @ swings[:-lag] <= 0.5 * (swings @ swings))


def _stream(sites: Sites, rate: float, rng: np.random.Generator) -> Iterator[Call]:
    gaps, now = handle_time_law(cs2=sites.ca2), -rng.random() / rate
    while True:
        times = now + np.cumsum(gaps.sample(rng, _CHUNK)) / rate
        now = times[-1]
        yield from zip(np.maximum(times, 0.0).tolist(), sites.law.sample(rng, _CHUNK).tolist(), strict=True)


def _periods(stream: Iterator[Call], period: float) -> Iterator[list[Call]]:
    calls: list[Call] = []
    number = 1
    for call in stream:
        while call[0] >= number * period:
            yield calls
            calls, number = [], number + 1
        calls.append(call)


def _arrivals(
    sites: Sites, count: int, period: float, rng: np.random.Generator
) -> Iterator[list[list[Call]]]:
    """For each period, each site's new calls."""
    if sites.routing != "own" and count == sites.count:
        turns = cycle(range(count))
        for calls in _periods(_stream(sites, count * sites.load, rng), period):
            dealt: list[list[Call]] = [[] for _ in range(count)]
            picks = (
                iter(rng.integers(count, size=len(calls)).tolist()) if sites.routing == "random" else turns
            )
            for call in calls:
                dealt[next(picks)].append(call)
            yield dealt
    # A few sites out of many hardly feel that they share a stream.
    alone = replace(sites, ca2=sites.site_ca2)
    streams = [_periods(_stream(alone, sites.load, rng), period) for _ in range(count)]
    while True:
        yield [next(stream) for stream in streams]


def _serve(held: list[float], calls: list[Call], agents: int, now: float, period: float) -> list[float]:
    """The time left on each call at the site after one period: first those in hand, then those waiting."""
    end = now + period
    free = [now] * min(agents, len(held) + len(calls))
    left = []
    for arrival, handle in [(now, handle) for handle in held] + calls:
        start = free[0] if free[0] > arrival else arrival
        if start >= end:
            left.append(handle)
            continue
        done = start + handle
        heapreplace(free, done)
        if done > end:
            left.append(done - end)
    return left


def _level(held: list[list[float]]) -> int:
    """Move the newest calls until the sites differ by at most one. Returns how many moved."""
    even, odd = divmod(sum(map(len, held)), len(held))
    moving: list[float] = []
    moved = 0
    for rank, calls in enumerate(sorted(held, key=len, reverse=True)):
        surplus = len(calls) - even - (rank < odd)
        if surplus > 0:
            moving += calls[-surplus:]
            del calls[-surplus:]
            moved += surplus
    for rank, calls in enumerate(sorted(held, key=len, reverse=True)):
        calls += [moving.pop() for _ in range(even + (rank < odd) - len(calls))]
    return moved
