"""Calls and handle times, interval by interval."""

from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._model.call_log import DAY, CallLog
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS


@dataclass(frozen=True)
class Volumes:
    """One row for each day that has calls, and one column for each interval of the day."""

    days: Ints  # since 1970
    interval: int
    calls: Floats
    aht: Floats  # NaN where no call has a handle time

    @property
    def starts(self) -> Ints:
        return self.days[:, None] * DAY + np.arange(0, DAY, self.interval)

    def as_forecast(self) -> tuple[Ints, Floats, Floats]:
        """The start, calls and AHT of each interval from a day's first call to its last."""
        begun = np.cumsum(self.calls, axis=1) > 0
        unfinished = np.cumsum(self.calls[:, ::-1], axis=1)[:, ::-1] > 0
        is_open = begun & unfinished
        return self.starts[is_open], self.calls[is_open], self.aht[is_open]


def checked_interval(seconds: float) -> int:
    if seconds < 60 or seconds % 1 or DAY % seconds:
        raise InputError(
            f"--interval must be 1m or more and divide a day evenly, not {seconds:g} s. Try 15m, 30m or 1h."
        )
    return int(seconds)


def count_volumes(log: CallLog, interval: int) -> Volumes:
    day, slot = np.divmod(np.floor(log.arrival / interval).astype(np.int64), width := DAY // interval)
    first = np.diff(day, prepend=day[0] - 1) > 0
    size = int(first.sum()) * width
    if size > MAX_FILE_ROWS:
        raise InputError(f"{log.name} spans more than {MAX_FILE_ROWS:,} intervals. Give a longer --interval.")
    cell = (np.cumsum(first) - 1) * width + slot
    timed = log.handle > 0
    work = np.bincount(cell[timed], log.handle[timed], minlength=size)
    handled = np.bincount(cell[timed], minlength=size)
    aht = np.divide(work, handled, out=np.full(size, np.nan), where=handled > 0)
    calls = np.bincount(cell, minlength=size).astype(np.float64)
    return Volumes(day[first], interval, calls.reshape(-1, width), aht.reshape(-1, width))
