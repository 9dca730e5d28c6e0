"""The rough answer, in fractions of an agent: linear programmes on simulated slopes.

As in Cezik and L'Ecuyer (2008), but each programme keeps only the latest slopes and may move only so far.
Service is not concave in the head counts, so old slopes would cut off good answers.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from staffing._model.arrays import Floats
from staffing._simulation.teams.goals import ROUNDING, Reading
from staffing._simulation.teams.problem import Problem
from staffing._simulation.teams.sample import Sample
from staffing._simulation.teams.slopes import changes

_FIRST_STRIDE = 0.12  # of a team's size
_ONWARD, _BACK = 1.3, 0.5
_SETTLING_STEPS, _SETTLING = 3, 0.6
_SHORTEST_STRIDE = 0.5


def descend(problem: Problem, sample: Sample, agents: Floats, steps: int, steady: bool) -> Iterator[Floats]:
    """The head counts after each step. A stride grows while its team moves one way, and shrinks at a turn."""
    stride, last = np.maximum(_FIRST_STRIDE * problem.size, 1.0), np.zeros_like(agents)
    nudge = np.where(problem.most > 0, np.ceil(np.sqrt(problem.size) / 8), 0.0)
    for left in range(steps, 0, -1):
        here = sample.read(agents)
        slopes = changes(problem, sample, agents, here, nudge) / np.maximum(nudge, 1.0)[:, :, None, None]
        price = problem.price + (_price_of_staying_on(problem, agents) if steady else 0.0)
        moved = _step(problem, price, agents, here, slopes, stride)
        # The slopes were straight and the truth is not, so a shorter step makes up the difference.
        moved = _step(
            problem, price, moved, sample.read(moved), slopes, np.maximum(stride / 3, _SHORTEST_STRIDE)
        )
        turn, last, agents = (moved - agents) * last, moved - agents, moved
        onward = (turn > 0) & (np.abs(last) > stride / 2)
        stride *= _SETTLING if left <= _SETTLING_STEPS else np.select([onward, turn < 0], [_ONWARD, _BACK], 1)
        stride = np.maximum(stride, _SHORTEST_STRIDE)
        yield agents


def _step(
    problem: Problem, price: Floats, agents: Floats, here: Reading, slopes: Floats, stride: Floats
) -> Floats:
    """The cheapest head counts within a stride that close the gaps, as far as that is worth the fines."""
    goals, serves = problem.goals, problem.day.routing.serves
    gaps, live, needy = goals.gaps(here), goals.live.ravel(), problem.needs_somebody.ravel()
    effects = _effects(problem, here, slopes)[live]
    cover = sparse.csr_array(sparse.kron(serves.T.astype(np.float64), sparse.identity(len(problem.day))))[
        needy
    ]
    rows = sparse.vstack([effects, -cover])
    fines = np.append(
        np.broadcast_to(problem.fine_per_gap, gaps.shape)[goals.live], np.full(needy.sum(), 1e3)
    )
    # A small team is the last that some queue has to fall back on, so it shrinks by half at most.
    least = -np.minimum(agents, np.minimum(stride, agents / 2 + _SHORTEST_STRIDE))
    most = np.minimum(stride, problem.most - agents)
    found = linprog(
        np.append(price, fines),
        A_ub=sparse.hstack([rows, -sparse.identity(len(fines))]),
        b_ub=np.append(-gaps[goals.live], cover @ agents.ravel() - 1),
        bounds=np.column_stack([np.append(least, 0 * fines), np.append(most, np.inf * fines)]),
    )
    if found.x is None:
        return agents
    return np.asarray(np.clip(agents + found.x[: agents.size].reshape(agents.shape), 0.0, problem.most))


def _price_of_staying_on(problem: Problem, agents: Floats) -> Floats:
    """What one more agent adds to the time that agents stay on to finish calls, as their team shrinks.

    The simulation gets that work for nothing. Unless it is charged here, the cheapest plans swap whole teams
    every interval. From n agents to m it is n − m − m ln(n/m) handle times, if those are exponential.
    """
    day, serves = problem.day, problem.day.routing.serves
    aht = serves @ (day.calls * day.aht) / np.maximum(serves @ day.calls, ROUNDING)
    goes_on = (day.team_has_calls & ~day.opens)[:, 1:]
    of_a_call = (problem.price * np.minimum(aht / day.times.length, 1.0))[:, :-1] * goes_on
    kept = np.minimum((agents[:, 1:] + 1) / (agents[:, :-1] + 1), 1.0)
    price = np.zeros_like(agents)
    price[:, :-1] += of_a_call * (1 - kept)
    price[:, 1:] += of_a_call * np.log(kept)
    return np.asarray(np.maximum(price, -problem.price / 2))


def _effects(problem: Problem, here: Reading, slopes: Floats) -> sparse.csr_array:
    """A row for each goal and period, and a column for each team and interval."""
    goals, (teams, intervals) = problem.goals, slopes.shape[:2]
    team, interval, goal, lag = np.nonzero(slopes)
    felt, periods = interval + lag - 1, goals.live.shape[1]
    places = (goal * periods + goals.period[felt], team * intervals + interval)
    values = slopes[team, interval, goal, lag] * goals.pull(here)[goal, felt]
    return sparse.csr_array((values, places), shape=(goals.live.size, teams * intervals))
