"""A plan as `replay` sees it: how many agents are on the phones, and when."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, RowArrays
from staffing._model.call_log import DAY
from staffing._model.errors import InputError
from staffing._model.limits import MAX_FILE_ROWS


@dataclass(frozen=True)
class HeadCounts(RowArrays):
    queue: NDArray[Any]  # of str; empty where the plan names none
    start: Floats  # seconds since 1970, by the wall clock
    length: Floats
    agents: Floats
    service_level: Floats  # what was promised; NaN where the plan does not say
    utc_offset: NDArray[np.float32]  # in seconds; NaN where the plan does not say
    repeats: int = 0  # seconds: a day for times alone, a week for weekdays, 0 for a dated plan
    name: str = ""  # of the file, for messages
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def on_days_of(self, arrival: Floats) -> "HeadCounts":
        """In time order. An undated plan is laid on each matching day that has calls."""
        if not self.repeats:
            return self.take(np.argsort(self.start, kind="stable"))
        first_day = self.start.min() // DAY * DAY
        cycles = np.unique((arrival - first_day) // self.repeats)
        # A night that began the day before runs into the first morning.
        shifts = np.union1d(cycles - 1, cycles) * self.repeats
        if len(shifts) * len(self.start) > MAX_FILE_ROWS:
            raise InputError(f"{self.name} on every day of the log makes over {MAX_FILE_ROWS:,} intervals.")
        start = (shifts[:, None] + self.start).ravel()
        laid = replace(self.take(np.tile(np.arange(len(self.start)), len(shifts))), start=start, repeats=0)
        return laid.take(np.isin(start // DAY, arrival // DAY)).on_days_of(arrival)
