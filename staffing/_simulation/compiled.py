"""The kernel compiled by numba. Importing this fails without the extra `fast`."""

from collections.abc import Callable
from heapq import heapreplace
from typing import Any

import numba
from numba.extending import overload

from staffing._model.arrays import Floats
from staffing._simulation import kernel

# Up to this size, shifting a sorted array with vector instructions beats walking down a heap.
_SORTED_UP_TO = 256


def _replace_least(heap: Floats, item: float) -> None:
    """`heapq.heapreplace` for an array that started sorted, and an item no less than its least."""
    last = len(heap) - 1
    if last < _SORTED_UP_TO:
        heap[0] = item
        for slot in range(last):
            heap[slot] = min(heap[slot + 1], max(heap[slot], item))
        heap[last] = max(heap[last], item)
        return
    slot, child = 0, 1
    while child <= last:
        child += heap[min(child + 1, last)] < heap[child]
        if item <= heap[child]:
            break
        heap[slot] = heap[child]
        slot, child = child, 2 * child + 1
    heap[slot] = item


@overload(heapreplace, jit_options={"fastmath": {"nnan", "nsz"}, "_nrt": False})  # type: ignore[untyped-decorator]
def _for_arrays(heap: Floats, item: float) -> Callable[[Floats, float], None] | None:
    return _replace_least if isinstance(heap, numba.types.Array) else None


def _compile() -> Any:
    try:
        return numba.njit(cache=True)(kernel.serve)
    except RuntimeError:  # no folder can be written, so every run compiles afresh
        return numba.njit(kernel.serve)


serve = _compile()
