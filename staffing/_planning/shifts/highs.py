"""One run of scipy's `milp` (HiGHS), which neither blocks Ctrl-C nor writes into our output."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from staffing._model.arrays import Floats

Tick = Callable[[], None]

_OPTIMAL, _INFEASIBLE = 0, 2
_TICK_SECONDS = 0.2


class Search(NamedTuple):
    best: Floats | None = None
    bound: float = 0.0  # no answer is better than this
    finished: bool = False  # `best` is proved optimal, or there is proved to be no answer


def minimise(
    objective: Floats,
    constraints: Sequence[LinearConstraint],
    most: Floats,
    whole: Floats,
    deadline: float,
    tick: Tick,
    node_limit: int | None = None,
) -> Search:
    """Over values from 0 to `most`, which are integers where `whole` is 1."""
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return Search()
    options = {"time_limit": seconds, "mip_rel_gap": 0.0, "node_limit": node_limit}
    found = _in_background(
        lambda: milp(
            objective, constraints=constraints, integrality=whole, bounds=Bounds(0, most), options=options
        ),
        tick,
    )
    bound = found.get("mip_dual_bound") or 0.0
    return Search(found.x, bound if np.isfinite(bound) else 0.0, found.status in (_OPTIMAL, _INFEASIBLE))


def _in_background(work: Callable[[], Any], tick: Tick) -> Any:
    """Python sees Ctrl-C only between its own steps, so the main thread must stay out of the solver."""
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(_TICK_SECONDS)
        tick()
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
