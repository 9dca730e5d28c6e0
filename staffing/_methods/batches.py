"""Rows grouped for sums whose number of terms differs from row to row."""

from collections.abc import Iterator

import numpy as np

from staffing._model.arrays import Floats, Ints

_CELLS_AT_ONCE = 150_000


def similar_sizes(sizes: Floats) -> Iterator[tuple[Ints, int]]:
    """Batches that waste little when padded to their largest row, with that size. Each fits the cache."""
    order = np.argsort(-sizes, kind="stable")
    while order.size:
        largest = int(sizes[order[0]])
        count = max(1, _CELLS_AT_ONCE // largest)
        yield order[:count], largest
        order = order[count:]
