"""One head count of a planner's question, simulated.

The question itself asks for the queues that it needs: two for a fractional head count, and dozens for
an uncertain volume. So shrinkage, concurrency and the rest mean here exactly what they mean in `size`.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from staffing._methods.method import Method
from staffing._model.centre import Centre
from staffing._model.system import Measures, System
from staffing._planning.outcome import Outcome
from staffing._planning.question import Question
from staffing._simulation.engine import Engine
from staffing._simulation.estimates import BATCHES, blocking_estimators, half_width, unseen
from staffing._simulation.floor import Advance
from staffing._simulation.queue import Queue
from staffing._simulation.run import Run, fewest_calls

Key = tuple[float, int]  # a queue's load and servers

# Starting a run costs as much as laying out this many agents.
_OVERHEAD = 20_000
# With an uncertain volume, the share of the calls that must lie in runs that are long enough. The rest
# are on the brink of overload, where no run is long enough and `unseen` widens the interval instead.
_SETTLED_SHARE = 0.75


@dataclass(frozen=True)
class Measured:
    """Both have one row."""

    value: Outcome
    half_width: Outcome  # of 95% intervals


class Lookup(Method):
    """A method that answers from runs already made, and notes the queues that it is asked about."""

    name = "simulation"
    takes_redials = plays_redials = True

    def __init__(self, known: dict[Key, Measures] | None = None, row: int = 0) -> None:
        self.asked: dict[Key, Queue] = {}
        self._known, self._row = known, row

    def evaluate(self, system: System) -> Measures:
        keys = list(zip(system.load.tolist(), map(round, system.servers.tolist()), strict=True))
        if self._known is None:
            self.asked |= {key: Queue.of(system, row) for row, key in enumerate(keys)}
            return Measures.zeros(len(keys))
        found = [self._known[key].arrays().values() for key in keys]
        return Measures(*np.array([[values[self._row] for values in each] for each in found]).T)

    def describe(self, centre: Centre) -> str:
        return "call by call"

    def ignored(self, centre: Centre) -> list[str]:
        return []


class Trial:
    """`question` has one row and is posed to a `Lookup`."""

    def __init__(self, question: Question, agents: float, seed: int) -> None:
        self.question, self.agents = question, agents
        self.calls = 0
        asking = Lookup()
        self._outcome(asking)
        queues = {key: _with_redials(queue, question) for key, queue in asking.asked.items()}
        self._shares = _shares_of_calls(queues, question)
        # Runs of unequal length must not share their calls, or their batches would overlap.
        self._runs = {
            key: _run(queue, question, (seed, key[1], index) if question.centre.forecast_error else (seed,))
            for index, (key, queue) in enumerate(queues.items())
        }

    @property
    def queues(self) -> list[Queue]:
        return [run.queue for run in self._runs.values()]

    @property
    def needs_calls(self) -> bool:
        """False if there is nothing to find out: no calls, no agents, or a queue that grows for ever."""
        return bool(self._shares)

    @property
    def is_loss_system(self) -> bool:
        return self.needs_calls and all(queue.room == 0 for queue in self.queues)

    @property
    def size(self) -> int:
        """The work of starting its runs, counted in agents and places to lay out."""
        queues = [self._runs[key].queue for key in self._shares]
        return _OVERHEAD + sum(_OVERHEAD + queue.agents_needed + queue.places_needed for queue in queues)

    @property
    def fewest_calls(self) -> int:
        """The shortest length whose intervals can be trusted."""
        if not self.needs_calls:
            return 0
        shares = np.array(list(self._shares.values()))
        lengths = np.array([fewest_calls(self._runs[key].queue) for key in self._shares], float) / shares
        return round(float(np.quantile(lengths, _SETTLED_SHARE, weights=shares, method="inverted_cdf")))

    @property
    def is_too_short(self) -> bool:
        return self.calls < self.fewest_calls

    @property
    def is_rough(self) -> bool:
        """Its intervals may be too narrow."""
        stalling = [key for key in self._shares if self._runs[key].queue.has_unbounded_wait]
        return self.is_too_short or sum(self._shares[key] for key in stalling) > 1 - _SETTLED_SHARE

    def work_to(self, calls: int) -> int:
        """The calls that `extend_to` would play out, over all of its runs."""
        return sum(max(length - self._runs[key].calls, 0) for key, length in self._lengths(calls).items())

    def extend_to(self, calls: int, engine: Engine, advance: Advance) -> None:
        for key, length in self._lengths(calls).items():
            self._runs[key].extend_to(length, engine, advance)
            self.calls = max(self.calls, calls)

    def estimate(self, estimator: str = "mixed") -> Measured:
        """`estimator` is the one for the blocking of a loss system."""
        margins = self._margins()
        known = {key: _rows(run, estimator, margins[key]) for key, run in self._runs.items()}
        value, *others, unlucky = (self._outcome(Lookup(known, row)) for row in range(BATCHES + 2))
        widths = {}
        for name, first in value.arrays().items():
            width = half_width(np.concatenate([first, *(getattr(other, name) for other in others)]))
            widths[name] = np.hypot(width, getattr(unlucky, name) - first if math.isfinite(width) else [0.0])
        return Measured(value, Outcome(**widths))

    def _outcome(self, method: Method) -> Outcome:
        return replace(self.question, method=method).outcome(np.array([self.agents], dtype=float))

    def _margins(self) -> dict[Key, Measures]:
        """What each run may have missed. The runs of an uncertain volume will not all be unlucky at once."""
        margins = {key: unseen(run.queue, max(run.calls, 1)) for key, run in self._runs.items()}
        for group in _by_servers(self._shares):
            for name in margins[group[0]].arrays():
                parts = np.array([self._shares[key] * getattr(margins[key], name) for key in group])
                for key in group:
                    getattr(margins[key], name)[:] *= np.linalg.norm(parts) / max(parts.sum(), 1e-300)
        return margins

    def _lengths(self, calls: int) -> dict[Key, int]:
        return {key: max(round(calls * share), BATCHES) for key, share in self._shares.items()}


def _with_redials(queue: Queue, question: Question) -> Queue:
    if not question.redial or (queue.is_clockwork and queue.load <= queue.servers):
        return queue
    return replace(queue, redial=question.redial, redial_after=question.centre.redial_after / question.aht[0])


def _run(queue: Queue, question: Question, seed: tuple[int, ...]) -> Run:
    if not queue.redial:
        return Run(queue, seed)
    from staffing._simulation.redial_run import RedialRun

    return RedialRun(queue, question, seed)


def _rows(run: Run, estimator: str, margins: Measures) -> Measures:
    """The rows of `estimates`, then one in which everything that the run may have missed has happened."""
    rows = run.measures()
    if run.queue.room == 0:
        rows = replace(rows, p_block=blocking_estimators(run.queue, run.batches)[estimator])
    margins = replace(margins, answered_within=-margins.answered_within)
    return Measures(
        **{
            name: np.append(values, values[0] + getattr(margins, name))
            for name, values in rows.arrays().items()
        }
    )


def _by_servers(keys: Collection[Key]) -> list[list[Key]]:
    return [sorted(key for key in keys if key[1] == servers) for servers in sorted({key[1] for key in keys})]


def _shares_of_calls(queues: dict[Key, Queue], question: Question) -> dict[Key, float]:
    """Each volume that needs a run gets about the share of a trial's calls that it gets of the real ones."""
    sigma = math.sqrt(math.log1p(question.centre.forecast_error**2))
    shares: dict[Key, float] = {}
    for group in _by_servers(queues):
        weights = np.ones(1)
        if len(group) > 1:
            scores = np.log(np.array([load for load, _ in group]) / question.load[0]) / sigma - sigma / 2
            weights = np.exp(-(scores**2) / 2) * np.gradient(scores) + 1e-12
        running = {
            key: w for key, w in zip(group, weights.tolist(), strict=True) if not queues[key].is_unstable
        }
        shares |= {key: weight / sum(running.values()) for key, weight in running.items()}
    return shares
