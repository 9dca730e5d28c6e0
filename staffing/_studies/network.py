"""Call types that pass through teams, and the load that they put on each. Time is in seconds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.laws import Law
from staffing._model.limits import MAX_VARIABILITY
from staffing._studies.mixture import mixed
from staffing._studies.routes import Stage, presence, total_moments

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Network:
    teams: Sequence[str]
    routes: Sequence[Sequence[Stage]]  # one for each call type
    rates: Floats  # calls a second of each type
    covariance: Floats  # of the types' counts, per second

    @property
    def beyond_poisson(self) -> Floats:
        return self.covariance - np.diag(self.rates)


@dataclass(frozen=True)
class TeamLoad:
    """A team as one queue: `ca2` is the burstiness that would give it its peakedness."""

    visits: float  # a second
    load: float
    peakedness: float
    ca2: float
    law: Law

    @property
    def aht(self) -> float:
        return self.load / self.visits


@dataclass(frozen=True)
class Loads:
    teams: list[TeamLoad | None]  # None for a team that no call reaches
    covariance: Floats  # of the numbers busy

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.maximum(np.diag(self.covariance), 0.0))

    @property
    def correlation(self) -> Floats:
        """NaN for a team whose load never varies."""
        loads = np.array([team.load if team else math.inf for team in self.teams])
        sd = np.where(self.sd**2 > 1e-6 * loads, self.sd, np.nan)
        return np.asarray(np.clip(self.covariance / np.outer(sd, sd), -1, 1).round(6))


def one_stream(rates: Floats, ca2: float) -> Floats:
    """The covariance of the types when each call of one stream picks its type at random."""
    return np.diag(rates) + (ca2 - 1) * np.outer(rates, rates / (rates.sum() or 1.0))


def is_semidefinite(matrix: Floats) -> bool:
    scale = np.sqrt(np.diag(matrix))
    if (np.abs(matrix) > np.outer(scale, scale) * (1 + _ROUNDING)).any():
        return False
    scale[scale == 0] = 1.0
    return bool(np.linalg.eigvalsh(matrix / scale / scale[:, None])[0] > -_ROUNDING)


def team_loads(network: Network) -> Loads:
    """Teams k and l have covariance δ_kl a_k + Σ_ij (C_ij − λ_i δ_ij) ∫ p_ik p_jl (Whitt 2002, §10.3)."""
    visits: list[dict[tuple[Law, float], float]] = [defaultdict(float) for _ in network.teams]
    for rate, route in zip(network.rates, network.routes, strict=True):
        for stage in route:
            if stage.team is not None and rate * stage.visits > 0:
                visits[stage.team][stage.law, stage.mean] += float(rate) * stage.visits
    loads = [sum(rate * mean for (_, mean), rate in team.items()) for team in visits]
    covariance = np.diag(np.array(loads, dtype=float)) + _shared_swings(network)
    teams = [
        _as_one_queue(team, load, float(variance)) if team else None
        for team, load, variance in zip(visits, loads, np.diag(covariance), strict=True)
    ]
    return Loads(teams, covariance)


def totals(network: Network, span: float) -> dict[str, tuple[float, float]]:
    """The mean and the standard deviation, over all teams and pauses together, of three things:

    the calls under way, the time that they have left, and the calls that end in `span`.
    """
    flowing = network.rates > 0
    moments = np.array([total_moments(route) for route in network.routes])[flowing]
    first, second, third = network.rates[flowing] @ moments
    ended = network.rates.sum() * span
    variances = np.array([first, third / 3, ended])
    if network.beyond_poisson.any():
        variances += (_whole_call_overlaps(network, span) * network.beyond_poisson).sum(axis=(1, 2))
    sds = np.sqrt(np.maximum(variances, 0.0))
    return {"calls": (first, sds[0]), "work": (second / 2, sds[1]), "finished": (ended, sds[2])}


def _shared_swings(network: Network) -> Floats:
    swings = np.zeros((len(network.teams), len(network.teams)))
    if not network.beyond_poisson.any():
        return swings
    for band in presence(network.routes):
        rows = [row for row, (_, team) in enumerate(band.places) if team is not None]
        kinds, teams = np.array([band.places[row] for row in rows], dtype=int).reshape(-1, 2).T
        chances = band.chances[rows, band.first :]
        weighted = network.beyond_poisson[np.ix_(kinds, kinds)] * (chances @ chances.T) * band.cell
        np.add.at(swings, (teams[:, None], teams), weighted)
    return swings


def _whole_call_overlaps(network: Network, span: float) -> Floats:
    """∫ f_i f_j for each of the three totals, where f_i(u) is what a type-i call of age u adds to it."""
    count = len(network.routes)
    means = np.array([total_moments(route)[0] for route in network.routes])
    overlaps = np.zeros((3, count, count))
    for band in presence(network.routes, at_least=span):
        going = np.zeros((count, band.chances.shape[1]))
        np.add.at(going, [kind for kind, _ in band.places], band.chances)
        left = means[:, None] - (np.cumsum(going, axis=1) - going / 2) * band.cell
        cells = np.arange(going.shape[1], dtype=float)
        earlier = [np.interp(cells - span / band.cell, np.append(-1, cells), np.append(1, g)) for g in going]
        for total, part in zip(overlaps, (going, left, np.array(earlier) - going), strict=True):
            total += part[:, band.first :] @ part[:, band.first :].T * band.cell
    return overlaps


def _as_one_queue(visits: dict[tuple[Law, float], float], load: float, variance: float) -> TeamLoad:
    law = mixed(visits)
    peakedness = max(variance / load, 0.0)
    # Rounded, so that a team that takes the stream as it comes is sized with the stream's own c_a².
    ca2 = float(f"{round(1 + (peakedness - 1) / law.omega, 4):.5g}")
    return TeamLoad(sum(visits.values()), load, round(peakedness, 6), min(max(ca2, 0), MAX_VARIABILITY), law)
