"""A steady interval whose lost callers call again. That takes the event loop of whole days."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffing._model.arrays import Floats
from staffing._model.timeline import Timeline
from staffing._planning.question import Question
from staffing._simulation.days.day import Day
from staffing._simulation.days.draw import draw
from staffing._simulation.days.play import play
from staffing._simulation.days.routing import own_team, routing_of
from staffing._simulation.engine import PLAIN, Engine
from staffing._simulation.estimates import BATCHES
from staffing._simulation.floor import Advance, BatchSums
from staffing._simulation.queue import Queue
from staffing._simulation.run import Run, quietly, warm_up_calls

# Calls in memory at once, if every one were lost and came again.
_STRETCH = 2_000_000


class RedialRun(Run):
    """It is played in stretches. Each starts empty, warms up, and then adds a span to every batch."""

    def __init__(self, queue: Queue, question: Question, seed: Sequence[int]) -> None:
        super().__init__(queue, seed)
        self._seeds, self._aht = np.random.SeedSequence(seed), float(question.aht[0])
        # Counting only the late hang-ups tells them from the early ones.
        rules = replace(question.centre, concurrency=1.0), replace(question.targets, count_abandons="late")
        self._routing = routing_of({"": rules}, [own_team("")])

    def extend_to(self, calls: int, engine: Engine, advance: Advance = quietly) -> None:
        """`calls` counts first calls."""
        warm_up = warm_up_calls(self.queue)
        while (count := min(calls - self.calls, max(round(_STRETCH * (1 - self.queue.redial)), warm_up))) > 0:
            self.batches += self._stretch(min(warm_up, 10 * count), count, engine is PLAIN)
            self.calls += count
            advance(count)

    def _stretch(self, warm_up: int, count: int, plain: bool) -> Floats:
        calls = np.array([[warm_up, *[count / BATCHES] * BATCHES]])
        gap = self._aht / self.queue.load
        nothing, firsts = np.zeros_like(calls), np.zeros(calls.shape, dtype=np.int64)
        times = Timeline(firsts[0], firsts[0], calls[0] * gap)
        day = Day(self._routing, times, firsts[0], firsts, calls, nothing + self._aht, nothing, nothing)
        drawn = draw(day, 1, self._seeds.spawn(1)[0])
        sums = play(day, drawn, nothing + self.queue.agents_needed, plain=plain).each(
            lambda values: values[0, 1:]
        )
        batches = BatchSums(
            delayed=sums.delayed,
            blocked=sums.blocked,
            abandoned=sums.abandoned,
            abandoned_within=sums.offered - sums.counted,
            late=sums.answered - sums.in_time,
            waited=sums.waited / gap,
            waited_in_vain=sums.waited_in_vain / gap,
            work=sums.busy / gap,
            elapsed=calls[0, 1:],
            calls=sums.offered,
        )
        return np.column_stack(batches)
