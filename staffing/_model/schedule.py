"""Head counts over intervals: what `shifts` covers and what `replay` tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from staffing._model.arrays import Floats, RowArrays
from staffing._model.timeline import Timeline


@dataclass(frozen=True)
class Schedule(RowArrays):
    """A row for each queue or team and interval, in time order."""

    queue: NDArray[Any]  # of str; empty where none is named
    times: Timeline
    people: Floats  # NaN where unknown

    @classmethod
    def of(cls, times: Timeline, people: ArrayLike, queue: str = "") -> "Schedule":
        """For one queue."""
        counts = np.broadcast_to(people, len(times)).astype(np.float64)
        return cls(np.full(len(times), queue, dtype=object), times, counts)

    def __len__(self) -> int:
        return len(self.people)
