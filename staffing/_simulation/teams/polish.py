"""The answer in whole agents: simulate the plans that a neighbourhood's forecast likes best."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._simulation.teams.choosing import Choice
from staffing._simulation.teams.goals import Reading
from staffing._simulation.teams.neighbourhood import Neighbourhood
from staffing._simulation.teams.problem import Problem

# In standard errors of the forecast. Bold plans teach it most, and careful ones then meet the targets.
_CAUTIONS = (-0.3, 0.0, 0.0, 0.3, 0.6, 1.0)
_CARE = 1.5
_MOST_MENDS = 4

Reader = Callable[[Floats], Reading]


class Tried(NamedTuple):
    agents: Floats
    reading: Reading
    merit: float


def tried(problem: Problem, agents: Floats, reading: Reading) -> Tried:
    return Tried(agents, reading, problem.merit(agents, problem.goals.gaps(reading)))


def explore(near: Neighbourhood, read: Reader, rng: np.random.Generator) -> Iterator[Tried]:
    """Plans that may be better than the centre."""
    chosen = np.zeros(len(near.moves), dtype=np.int64)
    for caution in _CAUTIONS:
        choice = Choice(near, chosen, caution)
        choice.settle(rng.permutation(len(chosen)).tolist())
        choice.kick(rng)
        choice.kick(rng)
        chosen = choice.chosen
        if not near.has_tried(chosen):
            yield _try(near, read, chosen)
    yield from mend(near, read, chosen)


def mend(near: Neighbourhood, read: Reader, chosen: Ints) -> Iterator[Tried]:
    """Plans that differ from this one only about the targets that it misses."""
    goals = near.problem.goals
    for _ in range(_MOST_MENDS):
        missed = np.flatnonzero(goals.missed(near.reading_of(chosen))[:, goals.period].any(axis=0))
        if not missed.size:
            return
        choice = Choice(near, chosen, _CARE)
        choice.settle(missed.tolist())
        if near.has_tried(chosen := choice.chosen):
            return
        yield _try(near, read, chosen)


def _try(near: Neighbourhood, read: Reader, chosen: Ints) -> Tried:
    agents = near.agents(chosen)
    reading = read(agents)
    near.learn(chosen, reading)
    return tried(near.problem, agents, reading)
