"""Chooses between the compiled kernel and the plain one, which give the same results."""

import os
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

from staffing._model.arrays import Floats
from staffing._simulation import kernel

# Plain Python gets through about this many calls in the time that numba takes to load.
_WORTH_COMPILING = 1_000_000


class Engine(NamedTuple):
    serve: Callable[..., tuple[float, ...]]
    numbers: Callable[[Floats], kernel.Numbers]  # an array in the form that `serve` is quickest with
    heap_of: Callable[[Floats], kernel.Numbers]  # from sorted times
    times_of: Callable[[kernel.Numbers], Floats]  # from a heap, in any order
    most_calls: int  # where work that has no set length stops


PLAIN = Engine(kernel.serve, np.ndarray.tolist, np.ndarray.tolist, np.array, 40_000_000)


def numba_wanted() -> bool:
    return os.environ.get("STAFFING_NO_NUMBA", "") in ("", "0") and find_spec("numba") is not None


def fastest_engine() -> Engine:
    return _compiled() if numba_wanted() else PLAIN


def engine_for(calls: float) -> Engine:
    loaded = _compiled.cache_info().currsize > 0
    return fastest_engine() if loaded or calls > _WORTH_COMPILING else PLAIN


@cache
def _compiled() -> Engine:
    try:
        from staffing._simulation import compiled
    except ImportError:  # numba refuses a numpy that is newer than itself
        return PLAIN
    return Engine(compiled.serve, np.ascontiguousarray, compiled.tree_of, compiled.times_of, 600_000_000)
