"""The best plan in a neighbourhood by its forecast, with no simulation: a local search with kicks."""

from collections.abc import Iterable

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._simulation.teams.goals import ROUNDING
from staffing._simulation.teams.neighbourhood import Neighbourhood

_MOST_SWEEPS = 8
_SEVERITIES = (0.15, 0.3, 1.0)
# A kick is a random move that would not be much worse, in agents, if fines were only this share of theirs.
_KICK, _LENIENCE = 0.35, 0.04


class Choice:
    """A move for each interval, and the levels that they are expected to give."""

    def __init__(self, near: Neighbourhood, chosen: Ints, caution: float) -> None:
        self.chosen, self._problem = chosen.copy(), near.problem
        self._effects, self._weight = near.effects(caution), near.here.weight
        self._agents = [(near.centre[:, at] + moves).T.copy() for at, moves in enumerate(near.moves)]
        self._levels = near.levels([own[move] for own, move in zip(self._effects, chosen, strict=True)])
        period = near.problem.goals.period
        self._firsts = np.searchsorted(period, np.arange(period[-1] + 2))

    def settle(self, intervals: Iterable[int]) -> None:
        """Give each of these intervals its best move in turn, until none changes.

        Fines start low, or the first interval would pay dearly to mend what the next can mend cheaply.
        """
        turns = list(intervals)
        for severity in _SEVERITIES:
            for _ in range(_MOST_SWEEPS):
                if sum(self._improve(interval, severity) for interval in turns) > -ROUNDING:
                    break

    def kick(self, intervals: Ints, rng: np.random.Generator) -> None:
        """Make a worse move in each of these in turn, and keep it if others then gain more."""
        period = self._problem.goals.period
        for interval in rng.permutation(intervals).tolist():
            felt, now = self._problem.felt_in(interval), self.chosen[interval]
            others = [at for at in range(felt.start, felt.stop) if at != interval]
            if self._problem.goals.per_day:
                first, stop = self._firsts[period[interval] : period[interval] + 2]
                others = [at for at in rng.integers(first, stop, 2).tolist() if at != interval]
            costs, fines = self._costs(interval), self._fines(interval)
            appeal = costs + _LENIENCE * fines - _KICK * rng.gumbel(size=len(costs))
            appeal[now] = np.inf
            move = int(appeal.argmin())
            before = {at: self.chosen[at] for at in (interval, *others)}
            self._make(interval, move)
            change = costs[move] + fines[move] - costs[now] - fines[now]
            gained = sum(self._improve(at) for at in rng.permutation(others).tolist())
            if gained < 0:
                gained += self._improve(interval)
            if change + gained > ROUNDING:
                for at, old in before.items():
                    self._make(at, old)

    def _improve(self, interval: int, severity: float = 1.0) -> float:
        """The change in merit."""
        merits = self._costs(interval) + severity * self._fines(interval)
        best = int(merits.argmin())
        change = float(merits[best] - merits[self.chosen[interval]])
        if change > -ROUNDING:
            return 0.0
        self._make(interval, best)
        return change

    def _make(self, interval: int, move: int) -> None:
        effects = self._effects[interval]
        self._levels[:, self._problem.felt_in(interval)] += effects[move] - effects[self.chosen[interval]]
        self.chosen[interval] = move

    def _costs(self, interval: int) -> Floats:
        """For each move."""
        problem, agents = self._problem, self._agents[interval]
        costs = problem.price[:, interval] @ agents
        if problem.is_steady and interval > 0:
            before = self._agents[interval - 1][:, [self.chosen[interval - 1]]]
            costs += problem.staying_on(before, agents, slice(interval - 1, interval)).sum(axis=0)
        if problem.is_steady and interval + 1 < len(self.chosen):
            after = self._agents[interval + 1][:, [self.chosen[interval + 1]]]
            costs += problem.staying_on(agents, after, slice(interval, interval + 1)).sum(axis=0)
        return np.asarray(costs)

    def _fines(self, interval: int) -> Floats:
        """For each move, in the periods that feel it."""
        goals, felt, effects = self._problem.goals, self._problem.felt_in(interval), self._effects[interval]
        levels = effects + (self._levels[:, felt] - effects[self.chosen[interval]])
        periods = slice(goals.period[felt.start], goals.period[felt.stop - 1] + 1)
        if goals.per_day:
            whole = slice(self._firsts[periods.start], self._firsts[periods.stop])
            parts = goals.share_of(self._levels[:, whole]) * self._weight[:, whole]
            shares = np.add.reduceat(parts, self._firsts[periods] - whole.start, axis=-1)
            added = (goals.share_of(levels) - goals.share_of(self._levels[:, felt])) * self._weight[:, felt]
            firsts = np.maximum(self._firsts[periods] - felt.start, 0)
            levels = goals.level_of(np.clip(shares + np.add.reduceat(added, firsts, axis=-1), 1e-12, None))
        return self._problem.fines(levels - goals.limit_level[:, periods], periods)
