"""Days and weekdays. Times are seconds since 1970, and days are numbered from its first."""

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, Mask
from staffing._model.units import DAY, HOUR

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def as_moments(seconds: Floats | Ints) -> NDArray[np.datetime64]:
    return (seconds // 1).astype(np.int64).astype("datetime64[s]")


def as_seconds(moments: NDArray[np.datetime64]) -> Floats:
    """NaN for NaT."""
    return np.where(np.isnat(moments), np.nan, moments.astype("datetime64[ms]").astype(np.int64) / 1000)


def weekday(day_number: Ints) -> Ints:
    """0 for a Monday. Day 0, the first of 1970, was a Thursday."""
    return (day_number + 3) % 7


def weekday_number(text: str) -> int | None:
    """From `Monday`, `tue` or `Thurs.`, with Monday 0."""
    word = text.strip().rstrip(".").lower()
    return next((day for day, name in enumerate(WEEKDAYS) if len(word) > 2 and name.startswith(word)), None)


def may_change(wall: Ints) -> Mask:
    """Whether some country changes its clocks then: Saturday 23:00 to Sunday 04:00, in spring or autumn."""
    days, clock = np.divmod(wall + HOUR, DAY)
    months = days.astype("M8[D]").astype("M8[M]").astype(np.int64) % 12 + 1
    return np.asarray((days % 7 == 3) & (clock < 5 * HOUR) & np.isin(months, (3, 4, 9, 10, 11)))


def goes_forward(day: int) -> bool:
    """Whether a night of changes is a spring one: North America's, Europe's or Australia's."""
    date = np.datetime64(day, "D").item()
    return bool(
        (date.month == 3 and (8 <= date.day <= 14 or date.day >= 25)) or (date.month == 10 and date.day <= 7)
    )
