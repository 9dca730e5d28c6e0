"""The best counts: the least shortage first, then the least cost, then the most workable among equals."""

import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint

from staffing._model.arrays import Floats
from staffing._model.errors import InputError
from staffing._scheduling.highs import Programme, Search, Tick, muted
from staffing._scheduling.shifts.greedy import greedy_counts
from staffing._scheduling.shifts.problem import Problem, independent_parts
from staffing._scheduling.shifts.starts import check_size

# Choosing among equals is not worth a long search. A limit on nodes, unlike one on time, is repeatable.
_TIE_BREAK_NODES = 50
# In choices. Without breaks the best fractional answer is nearly always whole, and any size is quick.
_FEWEST_PEOPLE_UP_TO = 300
_ROUND_FIRST_ABOVE = 3_000
# The solver needs several times the memory for an entry that we do, but has one part at a time.
_SOLVERS_SHARE = 4


@dataclass(frozen=True)
class Solution:
    counts: Floats
    least_cost: float  # proved: nothing that covers as much costs less
    cover_proved: bool  # nothing covers more
    cost_proved: bool


def solve(problem: Problem, seconds: float, tick: Tick) -> Solution:
    deadline = time.monotonic() + seconds
    parts = independent_parts(problem) if problem.matrix.nnz else []
    solvers = [_Solver(part, tick) for part in parts]
    found: list[Solution] = []
    with muted():
        for done, solver in enumerate(solvers):
            found.append(solver.best(_share(deadline, len(parts) - done)))
        found = _with_spare_time(solvers, found, deadline)
        for done, solver in enumerate(solvers):
            found[done] = solver.tie_broken(found[done], deadline)
    counts = np.zeros(len(problem.cost))
    for part, solution in zip(parts, found, strict=True):
        counts[part.columns] = solution.counts
    return Solution(
        counts,
        sum(solution.least_cost for solution in found),
        all(solution.cover_proved for solution in found),
        all(solution.cost_proved for solution in found),
    )


def _share(deadline: float, parts_left: int) -> float:
    """One hard part must not take the time of the others."""
    now = time.monotonic()
    return now + (deadline - now) / parts_left


def _with_spare_time(solvers: list["_Solver"], found: list[Solution], deadline: float) -> list[Solution]:
    """Whatever time the easy parts left goes to a longer try at the others."""
    unproved = [place for place, solution in enumerate(found) if not solution.cost_proved]
    for done, place in enumerate(unproved):
        until = _share(deadline, len(unproved) - done)
        if until - time.monotonic() > solvers[place].seconds_tried:
            found[place] = solvers[place].best(until, found[place])
    return found


class _Solver:
    """The variables are the counts, each piece's shortfall, and the largest shortfall as a share."""

    def __init__(self, problem: Problem, tick: Tick) -> None:
        self._problem, self._tick = problem, tick
        self._pieces = np.flatnonzero(problem.limits.seconds > 0)
        self._width = len(problem.cost)
        self._is_shift = problem.choices.pause == 0
        self._has_breaks = not self._is_shift.all()
        check_size(_SOLVERS_SHARE * problem.matrix.nnz)
        # Whole numbers of a common unit let the solver round its bounds up.
        seconds = problem.limits.seconds[self._pieces]
        self._unit = max(int(np.gcd.reduce(seconds)), 1)
        self._shortage = self._vector(shortfalls=seconds / self._unit)
        self._scale = problem.cost[problem.cost > 0].min()
        self._cost = self._vector(counts=problem.cost / self._scale)
        self.seconds_tried = 0.0

    def best(self, deadline: float, earlier: Solution | None = None) -> Solution:
        self.seconds_tried = deadline - time.monotonic()
        full = self._search(self._cost, [], deadline, may_fall_short=False)
        if full.best is None and full.finished:
            tried = self._best_partial(deadline)
        else:
            tried = self._solution(full, cover_proved=True)
        if tried is not None and tried.cost_proved:
            return tried
        return self._better(tried, earlier or self._greedy(full.bound))

    def _greedy(self, bound_on_full_cover: float) -> Solution | None:
        counts = greedy_counts(self._problem)
        bound = 0.0 if self._problem.short_seconds(counts) else bound_on_full_cover
        return self._solution(Search(counts, bound), cover_proved=False)

    def tie_broken(self, solution: Solution, deadline: float) -> Solution:
        """A shortage is spread as thinly as can be; a full cover is worked by as few people as can be."""
        problem = self._problem
        short = problem.short_seconds(solution.counts) / self._unit
        is_quick = not self._has_breaks or self._width <= _FEWEST_PEOPLE_UP_TO
        if not solution.cost_proved or not (short or (is_quick and np.ptp(problem.cost[self._is_shift]))):
            return solution
        cost = float(problem.cost @ solution.counts)
        equal = [self._at_most(self._cost, cost / self._scale), self._at_most(self._shortage, short)]
        if short:
            objective, equal = self._vector(worst=1.0), [*equal, self._worst_share()]
        else:
            objective = self._vector(counts=self._is_shift * 1.0)
        found = self._solution(self._search(objective, equal, deadline, short > 0, _TIE_BREAK_NODES), True)
        if found is None or self._rank(found) > self._rank(solution):
            return solution
        return replace(solution, counts=found.counts)

    def _best_partial(self, deadline: float) -> Solution | None:
        widest = self._search(self._shortage, [], _share(deadline, 2), may_fall_short=True)
        if widest.best is None and widest.finished:
            raise InputError(
                "No set of shifts keeps every min_count within ⟨max_people⟩, as shifts from one day run "
                "into the next. Lower a min_count, or raise ⟨max_people⟩."
            )
        covering = self._solution(widest._replace(bound=0.0, finished=False), widest.finished)
        if covering is None:
            return None
        short = self._problem.short_seconds(covering.counts) / self._unit
        cheapest = self._search(self._cost, [self._at_most(self._shortage, short)], deadline, True)
        return self._better(self._solution(cheapest, widest.finished), covering)

    def _solution(self, search: Search, cover_proved: bool) -> Solution | None:
        """None unless the rounded counts keep every rule, whatever the solver's tolerances let through."""
        counts = None if search.best is None else search.best[: self._width].round()
        if counts is None or not self._problem.allows(counts):
            return None
        cost = float(self._problem.cost @ counts)
        cover_proved = cover_proved or not self._problem.short_seconds(counts)
        least = cost if search.finished else min(search.bound * self._scale, cost)
        return Solution(counts, least, cover_proved, cover_proved and search.finished)

    def _rank(self, solution: Solution) -> tuple[float, float]:
        cost = float(self._problem.cost @ solution.counts) / self._scale
        return self._problem.short_seconds(solution.counts), round(cost, 6)

    def _better(self, *solutions: Solution | None) -> Solution:
        known = [solution for solution in solutions if solution is not None]
        if not known:
            raise InputError("No set of shifts that keeps every min_count was found. Raise ⟨time_limit⟩.")
        best = min(known, key=self._rank)
        alike = [other for other in known if self._rank(other)[0] == self._rank(best)[0]]
        return replace(
            best,
            least_cost=max(other.least_cost for other in alike),
            cover_proved=any(other.cover_proved for other in alike),
        )

    def _search(
        self,
        objective: Floats,
        more: list[LinearConstraint],
        deadline: float,
        may_fall_short: bool,
        node_limit: int | None = None,
    ) -> Search:
        if deadline <= time.monotonic():
            return Search()
        matrix, limits, count = self._problem.matrix, self._problem.limits, len(self._pieces)
        slack = sparse.csr_array(
            (np.ones(count), (self._pieces, np.arange(count))), (len(limits.low), count + 1)
        )
        rules = LinearConstraint(sparse.hstack([matrix, slack]), limits.low, limits.high)
        most = self._vector(np.inf, limits.low[self._pieces] * may_fall_short, 1.0)
        least, whole = self._vector(), self._vector(1.0, 1.0)
        programme = Programme(objective, [rules, *more], least, most, whole, self._tick)
        if node_limit is None and self._has_breaks and self._width > _ROUND_FIRST_ABOVE:
            return programme.round_then_search(deadline, self._vector(self._is_shift * 1.0) > 0)
        return programme.search(deadline, node_limit)

    def _worst_share(self) -> LinearConstraint:
        """No piece's shortfall is a larger share of its staff than the last variable."""
        staff = self._problem.limits.low[self._pieces]
        nothing = sparse.csr_array((len(staff), self._width))
        columns = [nothing, sparse.eye_array(len(staff)), sparse.csr_array(-staff[:, None])]
        return LinearConstraint(sparse.hstack(columns), -np.inf, 0)

    @staticmethod
    def _at_most(weights: Floats, total: float) -> LinearConstraint:
        return LinearConstraint(weights, -np.inf, total + 1e-6)

    def _vector(
        self, counts: Floats | float = 0.0, shortfalls: Floats | float = 0.0, worst: float = 0.0
    ) -> Floats:
        sizes = (self._width, len(self._pieces), 1)
        return np.concatenate(
            [np.broadcast_to(*pair) for pair in zip((counts, shortfalls, worst), sizes, strict=True)]
        )
