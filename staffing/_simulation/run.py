"""A seeded run of the G/GI/n/m+M queue, which can be made longer until it is precise enough."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from staffing._model.system import Measures, System
from staffing._simulation.engine import Engine, fastest_engine
from staffing._simulation.estimates import BATCHES, half_width, measures_of, unseen
from staffing._simulation.floor import Advance, Calls, Floor, Tally, generator
from staffing._simulation.queue import Queue

# Both in units of `Queue.memory`.
_WARM_UP = 10
_SHORTEST_BATCH = 10


def _quietly(calls: float) -> None:
    """Progress that nobody watches."""


class Run:
    """Runs with one seed meet the same calls, whatever their head counts."""

    def __init__(self, queue: Queue, seed: int | Sequence[int], engine: Engine | None = None) -> None:
        self.queue = queue
        self.batches = np.zeros((BATCHES, len(Tally._fields)))
        self.calls = 0
        self._engine = engine
        measured, warming, starting = np.random.SeedSequence(seed).spawn(3)
        self._measured, self._warming = Calls(queue, measured), Calls(queue, warming)
        self._starts = generator(starting)
        self._floor: Floor | None = None

    @property
    def is_too_short(self) -> bool:
        """Its batches are too short to be independent, so the intervals may be too narrow."""
        return self.calls < fewest_calls(self.queue)

    def extend_to(self, calls: int, advance: Advance = _quietly) -> None:
        """Each batch takes an equal share of the new calls, so memory does not grow with the length."""
        more = calls - self.calls
        if more <= 0 or self.queue.is_unstable:
            return
        for batch in range(BATCHES):
            count = (more + batch) // BATCHES
            # Very long calls outlast any batch, so only a fresh start makes batches independent.
            if self.queue.has_long_memory:
                self._floor = self._warmed_up(count)
            elif self._floor is None:
                self._floor = self._warmed_up(more)
            self.batches[batch] += self._floor.offer(self._measured, count, advance)
        self.calls = calls

    def measures(self) -> Measures:
        """In the rows that `estimates` describes."""
        return measures_of(self.queue, self.batches)

    def _warmed_up(self, most_calls: int) -> Floor:
        floor = Floor(self.queue, self._engine or fastest_engine(), self._starts)
        wanted = math.ceil(_WARM_UP * self.queue.memory * self.queue.load)
        floor.offer(self._warming, min(wanted, most_calls), _quietly)
        return floor


def fewest_calls(queue: Queue) -> int:
    """The shortest run whose intervals can be trusted."""
    return 0 if queue.is_unstable else math.ceil(BATCHES * _SHORTEST_BATCH * queue.memory * queue.load)


@dataclass(frozen=True)
class Simulated:
    """Both `Measures` have one row. An unstable queue is not run: its measures are known."""

    measures: Measures
    half_widths: Measures  # of 95% intervals
    calls: int
    is_too_short: bool


def simulate(system: System, *, calls: int, seed: int, engine: Engine | None = None) -> Simulated:
    """Run the one row of `system` for `calls` calls, after a warm-up."""
    run = Run(Queue.of(system), seed, engine)
    run.extend_to(calls)
    rows, margins = run.measures(), unseen(run.queue, calls)
    widths = {
        name: np.hypot(half_width(values), getattr(margins, name)) for name, values in rows.arrays().items()
    }
    return Simulated(rows.take(slice(1)), Measures(**widths), run.calls, run.is_too_short)
