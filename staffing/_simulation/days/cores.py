"""Work spread over the machine's cores. The event loop and numpy run without Python's lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from staffing._simulation.days.loop import is_loaded

Piece = TypeVar("Piece")
Result = TypeVar("Result")

# Each thread holds a batch of calls in memory.
_MOST_THREADS = 8


def core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


def on_all_cores(work: Callable[[Piece], Result], pieces: Iterable[Piece]) -> Iterator[Result]:
    """The results in order. Few pieces are begun ahead, so memory stays level and Ctrl-C is prompt."""
    pieces, threads = iter(pieces), core_count()
    if not is_loaded():  # compiling takes seconds, and only this thread hears Ctrl-C
        yield from map(work, islice(pieces, 1))
    pool = ThreadPoolExecutor(threads)
    begun: deque[Future[Result]] = deque()
    try:
        for piece in pieces:
            begun.append(pool.submit(work, piece))
            if len(begun) > 2 * threads:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
