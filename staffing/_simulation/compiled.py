"""The kernel compiled by numba. Importing this fails where numba cannot load.

A binary heap stalls the processor at every comparison, so here `heapreplace` works on a tournament tree,
whose path is known in advance. The tree's first half holds the earliest time, then the loser of each match;
its second half holds the leaf that each of those came from. Times are never negative, so their bits
compare as whole numbers do.

numba renews its cache only when kernel.py changes: after editing this file, delete `__pycache__`.
"""

from collections.abc import Callable
from heapq import heapreplace
from pickle import UnpicklingError
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from staffing._model.arrays import Floats
from staffing._simulation import kernel


def tree_of(sorted_times: Floats) -> Floats:
    if not len(sorted_times):
        return np.empty(0)
    size = 1 << (len(sorted_times) - 1).bit_length()
    tree = np.zeros(2 * size)
    leaves = tree[size:].view(np.int64)
    # Among sorted times the left side wins every match, so the loser is the first leaf of the right side.
    for level in range(size.bit_length() - 1):
        matches, span = 1 << level, size >> level
        leaves[matches : 2 * matches] = np.arange(span // 2, size, span)
    tree[:size] = np.append(sorted_times, np.inf)[np.minimum(leaves, len(sorted_times))]
    return tree


def times_of(tree: Floats) -> Floats:
    times = tree[: len(tree) // 2]
    return times[np.isfinite(times)]


def _replace_earliest(heap: Floats, item: float) -> None:
    bits, one = heap.view(np.uint64), np.uint64(1)
    size = np.uint64(len(heap)) >> one
    time, leaf = np.float64(item).view(np.uint64), bits[size]
    node = (size + leaf) >> one
    while node:
        rival, rival_leaf = bits[node], bits[size + node]
        swap = (rival_leaf ^ leaf) & (np.uint64(0) - np.uint64(rival < time))
        bits[node], time = max(rival, time), min(rival, time)
        bits[size + node], leaf = rival_leaf ^ swap, leaf ^ swap
        node >>= one
    bits[0], bits[size] = time, leaf


def _for_trees(heap: Floats, item: float) -> Callable[[Floats, float], None] | None:
    return _replace_earliest if isinstance(heap, numba.types.Array) else None


def _compile() -> Any:
    # The kernel allocates nothing, so it can do without reference counts.
    options: Any = {"_nrt": False}
    overload(heapreplace, jit_options=options | {"forceinline": True})(_for_trees)
    signature = (*[numba.float64[::1]] * 5, numba.boolean, *[numba.float64] * 3)
    try:
        return numba.njit(signature, cache=True, nogil=True, **options)(kernel.serve)
    except (RuntimeError, OSError, EOFError, UnpicklingError):  # the cache cannot be written, or is damaged
        return numba.njit(signature, nogil=True, **options)(kernel.serve)


serve = _compile()
