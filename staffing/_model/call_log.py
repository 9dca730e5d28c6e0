"""The calls that were offered, one row each, in the order that they came."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, RowArrays

DAY = 86_400
# A diverted call was sent away by the phone system, so the caller's patience had not run out.
UNKNOWN, ANSWERED, ABANDONED, DIVERTED = range(4)


@dataclass(frozen=True)
class CallLog(RowArrays):
    arrival: Floats  # seconds since 1970, by the wall clock
    handle: Floats  # seconds above 0 for an answered call that has them, else NaN
    wait: Floats  # seconds; NaN where the log does not say
    outcome: NDArray[np.int8]
    queue: Ints  # the place in `queue_names`
    utc_offset: NDArray[np.float32] | None = None  # of that clock, in seconds, if the log says
    queue_names: tuple[str, ...] = ("",)
    name: str = ""  # of the file, for messages
    dated: bool = True  # if not, the calls are on an arbitrary day
    left_out: Mapping[str, Mapping[str, int]] = field(default_factory=dict)  # queue -> why -> how many
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.arrival)

    def left_out_in_all(self) -> Counter[str]:
        return sum(map(Counter, self.left_out.values()), Counter())

    def by_queue(self) -> dict[str, "CallLog"]:
        """The queues that have calls, in alphabetical order."""
        if len(self.queue_names) == 1:
            return {self.queue_names[0]: self}
        order = np.argsort(self.queue, kind="stable")
        ends = np.cumsum(np.bincount(self.queue, minlength=len(self.queue_names)))
        rows = dict(zip(self.queue_names, np.split(order, ends[:-1]), strict=True))
        return {name: self.take(rows[name]) for name in sorted(rows, key=str.casefold) if rows[name].size}


def as_moments(seconds: Floats | Ints) -> NDArray[np.datetime64]:
    return np.floor(seconds).astype(np.int64).astype("datetime64[s]")


def as_seconds(moments: NDArray[np.datetime64]) -> Floats:
    """NaN for NaT."""
    return np.where(np.isnat(moments), np.nan, moments.astype("datetime64[ms]").astype(np.int64) / 1000)


def weekday(day_number: Ints) -> Ints:
    """0 for a Monday. Day 0, the first of 1970, was a Thursday."""
    return (day_number + 3) % 7
