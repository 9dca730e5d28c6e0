"""Integer programmes for scipy's HiGHS, run so that it neither blocks Ctrl-C nor writes into our output."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from staffing._model.arrays import Floats, Mask

Tick = Callable[[], None]

_OPTIMAL, _INFEASIBLE = 0, 2
_TICK_SECONDS = 0.2
_ROUNDING_GAP = 0.005


class Search(NamedTuple):
    best: Floats | None = None
    bound: float = 0.0  # no answer is better than this
    finished: bool = False  # `best` is proved optimal, or there is proved to be no answer


@dataclass(frozen=True)
class Programme:
    """The least `objective` over values from `least` to `most`, which are integers where `whole` is 1."""

    objective: Floats
    constraints: list[LinearConstraint]
    least: Floats
    most: Floats
    whole: Floats
    tick: Tick

    def search(self, deadline: float, node_limit: int | None = None, gap: float = 0.0) -> Search:
        if (seconds := deadline - time.monotonic()) <= 0:
            return Search()
        found = self._in_background(
            milp,
            constraints=self.constraints,
            integrality=self.whole,
            bounds=Bounds(self.least, self.most),
            options={"time_limit": seconds, "mip_rel_gap": gap, "node_limit": node_limit},
        )
        bound = found.get("mip_dual_bound") or 0.0
        return Search(found.x, bound if np.isfinite(bound) else 0.0, found.status in (_OPTIMAL, _INFEASIBLE))

    def round_then_search(self, deadline: float, rounded: Mask) -> Search:
        """On a large programme the full search can be slow to find any answer at all. Keeping the `rounded`
        values next to those of the best fractional answer finds a good one much sooner."""
        relaxed = self._in_fractions(deadline)
        if relaxed.best is None:
            return relaxed
        least = np.where(rounded, np.floor(relaxed.best + 1e-6), self.least)
        most = np.where(rounded, np.ceil(relaxed.best - 1e-6), self.most)
        near = replace(self, least=least, most=most).search(deadline, 1, _ROUNDING_GAP)
        full = self.search(deadline)
        if full.finished:
            return full
        answers = [found.best for found in (near, full) if found.best is not None]
        best = min(answers, key=lambda values: float(self.objective @ values), default=None)
        return Search(best, max(relaxed.bound, full.bound))

    def _in_fractions(self, deadline: float) -> Search:
        if (seconds := deadline - time.monotonic()) <= 0:
            return Search()
        matrix = sparse.vstack([sparse.csr_array(each.A) for each in self.constraints], format="csr")
        low, high = (
            np.concatenate([getattr(each, end) for each in self.constraints]) for end in ("lb", "ub")
        )
        above, below = np.isfinite(low) & (low < high), np.isfinite(high) & (low < high)
        found = self._in_background(
            linprog,
            A_ub=sparse.vstack([-matrix[above], matrix[below]]),
            b_ub=np.append(-low[above], high[below]),
            A_eq=matrix[low == high],
            b_eq=low[low == high],
            bounds=np.column_stack([self.least, self.most]),
            method="highs-ipm",
            options={"time_limit": seconds},
        )
        return (
            Search(found.x, found.fun)
            if found.status == _OPTIMAL
            else Search(finished=found.status == _INFEASIBLE)
        )

    def _in_background(self, solver: Callable[..., Any], **arguments: Any) -> Any:
        """Python sees Ctrl-C only between its own steps, so the main thread must stay out of the solver."""
        outcome: list[Any] = []

        def run() -> None:
            try:
                outcome.append(solver(self.objective, **arguments))
            except Exception as error:
                outcome.append(error)

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        while thread.is_alive():
            thread.join(_TICK_SECONDS)
            self.tick()
        if isinstance(outcome[0], Exception):
            raise outcome[0]
        return outcome[0]


@contextmanager
def muted() -> Iterator[None]:
    """Some releases of HiGHS print debugging lines to standard output, which may be our CSV."""
    import ctypes

    if sys.stdout is None or sys.stdout.closed:
        yield
        return
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        with suppress(OSError, TypeError):  # Windows has no C library by this name
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
