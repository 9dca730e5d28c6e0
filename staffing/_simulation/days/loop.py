"""Runs the event loop on arrays: compiled, or in plain Python with the same result."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from staffing._model.arrays import Mask
from staffing._simulation.days import kernel
from staffing._simulation.days.kernel import Books, Calls, Floor, Hours, Rules
from staffing._simulation.engine import numba_wanted

_WORTH_COMPILING = 300_000
# Compiled, a pass over this many places is quicker than a heap.
_MOST_SORTED = 500
_lock = threading.Lock()
_loaded: list[Callable[..., None]] = []
_calls_played_plainly = 0


def is_loaded() -> bool:
    return bool(_loaded)


def is_small(calls: float) -> bool:
    """Whether plain Python would be through with these before numba had loaded.

    Earlier calls count too, or a program that runs many small jobs would never get the quick loop.
    """
    return _calls_played_plainly + calls < _WORTH_COMPILING and not is_loaded()


def run_loop(
    calls: Calls, rules: Rules, hours: Hours, window: range, by_run: bool, plain: bool = False
) -> Books:
    """`plain` spares a small job the wait for numba."""
    runs, (teams, intervals), queues = len(calls.firsts), hours.servers.shape, len(rules.within)
    most_calls = int((calls.firsts[:, window.stop] - calls.firsts[:, window.start]).max())
    # Places beyond the number of calls would never be taken.
    hours = hours._replace(servers=np.minimum(hours.servers, most_calls + 1.0))
    pages = runs if by_run else 1
    books = Books(np.zeros((pages, queues, intervals, 9)), np.zeros((pages, teams, intervals)))
    plain = plain or not numba_wanted()
    in_order = (hours.servers.max(axis=1) <= _MOST_SORTED) & (not plain)
    floor = _floor(in_order, int(hours.servers.max()) + 3, queues, most_calls + queues)
    arguments = (calls, rules, hours, floor, books, window.start, window.stop)
    loop = _plain if plain else _fastest(arguments)
    loop(*arguments)
    return books


def _floor(in_order: Mask, places: int, queues: int, tickets: int) -> Floor:
    """Memory that is never written costs nothing, and most calls need no ticket and no timer."""
    teams = len(in_order)

    def whole(count: int) -> kernel.Numbers:
        return np.empty(count, dtype=np.int64)

    return Floor(
        free=np.empty((teams, places)),
        size=whole(teams),
        in_order=in_order,
        leaving=np.empty((teams, places)),
        left=whole(teams),
        waiting=whole(queues),
        talking=whole(queues),
        counts=whole(2),
        ahead=whole(tickets),
        behind=whole(tickets),
        came=np.empty(tickets),
        interval=whole(tickets),
        due=np.empty(tickets),
        doing=np.empty(tickets, dtype=np.int8),
        luck=whole(tickets),
        # An answered call may leave the timer of its patience behind, beside that of its end.
        timer_times=np.empty(2 * tickets),
        timer_tickets=whole(2 * tickets),
    )


def _plain(*arguments: Any) -> None:
    """Memoryviews give Python's own numbers, which are several times quicker than numpy's."""
    global _calls_played_plainly
    *records, first, stop = arguments
    firsts = records[0].firsts
    _calls_played_plainly += int((firsts[:, stop] - firsts[:, first]).sum())
    views: list[Any] = [record._make(memoryview(array) for array in record) for record in records]
    calls, rules, hours, floor, books = views
    kernel.play_runs(calls, rules, hours, floor, books, first, stop)


def _fastest(arguments: tuple[Any, ...]) -> Callable[..., None]:
    with _lock:
        if not _loaded:
            try:
                from staffing._simulation.days.compiled import compile_for
            except ImportError:  # numba refuses a numpy that is newer than itself
                _loaded.append(_plain)
            else:
                _loaded.append(compile_for(arguments))
    return _loaded[0]
