"""The hours that must be paid for, and when they are worked."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, RowArrays
from staffing._model.origin import Origin


@dataclass(frozen=True)
class PaidTime(RowArrays):
    """Each row's hours lie evenly between two times of the wall clock, in seconds since 1970."""

    queue: NDArray[Any]  # of str; empty where none is named
    start: Ints
    end: Ints
    hours: Floats  # NaN where the file is blank
    origin: Origin
    rows_are: Literal["intervals", "shifts", "days"] = "intervals"
    dated: bool = True  # else a typical day or week, put in an arbitrary week
    of_teams: bool = False  # the names in `queue` are those of teams
    shrinkage: float | None = None  # the share of the hours that is not agents', if the file shows it
