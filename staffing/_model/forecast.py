"""A forecast: one row for each queue and interval, in time order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from staffing._model.arrays import Floats, RowArrays
from staffing._model.origin import Origin
from staffing._model.timeline import Timeline


@dataclass(frozen=True)
class Forecast(RowArrays):
    """Rows are sorted by elapsed time, and no queue has two rows at one instant."""

    queue: NDArray[Any]  # of str; empty where none is named
    times: Timeline
    calls: Floats  # NaN for a blank
    aht: Floats  # in seconds; NaN where unknown
    note: NDArray[Any]  # of str; mostly empty
    origin: Origin
    scheduled: Floats | None = None  # paid staff, NaN for a blank; None without such a column
    # A row's own settings, as fractions. NaN for a blank; None without such a column.
    shrinkage: Floats | None = None
    forecast_error: Floats | None = None
    day_error: Floats | None = None  # the part of `forecast_error` that the whole day shares

    @classmethod
    def of(cls, times: Timeline, calls: ArrayLike, aht: ArrayLike = np.nan, queue: str = "") -> "Forecast":
        """For one queue."""
        count = len(times)
        volumes, seconds = (np.broadcast_to(values, count).astype(np.float64) for values in (calls, aht))
        names, notes = (np.full(count, text, dtype=object) for text in (queue, ""))
        return cls(names, times, volumes, seconds, notes, Origin.in_memory("the forecast", count))
