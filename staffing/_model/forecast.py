"""A forecast: one row for each queue and interval, in time order."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, RowArrays


@dataclass(frozen=True)
class Forecast(RowArrays):
    """Rows are sorted by `instant`, and no queue has two rows at one instant."""

    queue: NDArray[Any]  # of str; empty where the file names none
    # By the wall clock. An undated file is put on an arbitrary date, its weekdays on consecutive days.
    start: NDArray[np.datetime64]
    # By elapsed time. It differs from `start` only across a clock change, or with UTC offsets.
    instant: NDArray[np.datetime64]
    # What to print ("11:00", "Monday 11:00", ISO with its offset); None if `start` will do.
    start_text: NDArray[Any] | None
    day: NDArray[Any] | None  # the days' labels, empty for times alone; None if the file is dated
    calls: Floats  # NaN for a blank
    aht: Floats  # in seconds; NaN where the file has none
    scheduled: Floats | None  # paid staff, NaN for a blank; None without such a column
    row_numbers: Ints  # as a spreadsheet numbers them
    interval: Floats  # in seconds; NaN if the data cannot tell
    note: NDArray[Any]  # of str; mostly empty
    name: str = ""  # of the file, for messages
    notes: tuple[str, ...] = ()  # routine remarks on the whole file, as sentences
    no_aht: str = ""  # if the file has no AHT column: sentences that list its columns and name the flag
