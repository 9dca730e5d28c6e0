"""The same random days for every plan that is tried, so that plans differ by their agents and not by luck."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from staffing._model.arrays import Floats
from staffing._simulation.days.cores import on_all_cores
from staffing._simulation.days.draw import draw, even_ranks
from staffing._simulation.days.kernel import Calls
from staffing._simulation.days.play import Sums, play
from staffing._simulation.teams.goals import Goals, Reading

# The batches are the same on any number of cores, and so is the answer.
_CALLS_A_BATCH = 150_000
_WORTH_SPLITTING = 30_000
# Calls take 25 bytes each. Any more than these are drawn again when they are needed.
_MOST_CALLS_KEPT = 16_000_000


class Sample:
    """`spend` is told of the calls played, and may raise an exception to end the search."""

    def __init__(self, goals: Goals, runs: int, seed: Sequence[int], spend: Callable[[float], None]) -> None:
        self.goals, self.runs, self._seed, self._spend = goals, runs, seed, spend
        self._calls_a_run = goals.day.work
        calls = runs * self._calls_a_run
        batches = max(math.ceil(calls / _CALLS_A_BATCH), 2 if calls > _WORTH_SPLITTING else 1)
        size = math.ceil(runs / batches)
        self._batches = [range(first, min(first + size, runs)) for first in range(0, runs, size)]
        self._kept: dict[range, Calls] = {}

    def read(self, agents: Floats) -> Reading:
        return self.read_all([agents])[0]

    def read_all(self, plans: Sequence[Floats]) -> list[Reading]:
        def played(batch: range) -> list[Sums]:
            calls = self._calls(batch)
            return [play(self.goals.day, calls, agents) for agents in plans]

        totals: list[Sums] = []
        results = (
            on_all_cores(played, self._batches) if len(self._batches) > 1 else map(played, self._batches)
        )
        for batch, sums in zip(self._batches, results, strict=True):
            totals = [old + new for old, new in zip(totals, sums, strict=True)] if totals else sums
            self._spend(len(batch) * len(plans) * self._calls_a_run)
        return [self.goals.read(sums, agents, self.runs) for sums, agents in zip(totals, plans, strict=True)]

    def _calls(self, batch: range) -> Calls:
        if batch in self._kept:
            return self._kept[batch]
        day, seed = self.goals.day, np.random.SeedSequence([*self._seed, batch.start + 1])
        calls = draw(day, len(batch), seed, even_ranks(day, batch, self._seed))
        if batch.stop * self._calls_a_run <= _MOST_CALLS_KEPT:
            self._kept[batch] = calls
        return calls
