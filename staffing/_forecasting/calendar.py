"""What the planner knows about particular days. Days are numbered from the first of 1970."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Calendar:
    holidays: Mapping[int, str] = field(default_factory=dict)  # day -> its name
    closed: frozenset[int] = frozenset()
    ignored: frozenset[int] = frozenset()
    factors: Mapping[int, float] = field(default_factory=dict)  # day -> what its calls are multiplied by
    open_minutes: Mask | None = None  # weekdays by minutes of the day; None to go by the history

    def holiday_names(self, days: Ints) -> NDArray[Any]:
        """Empty for an ordinary day."""
        return np.array([self.holidays.get(day, "") for day in days.tolist()], dtype=object)

    def open_shares(self, interval: int, phase: int = 0) -> Floats | None:
        """Weekdays by intervals: how much of each lies within the opening hours."""
        if self.open_minutes is None:
            return None
        seconds = np.roll(np.repeat(self.open_minutes.ravel(), 60), -phase)
        return np.asarray(seconds.reshape(7, -1, interval).mean(axis=2))


def among(days: Ints, chosen: Collection[int]) -> Mask:
    return np.array([day in chosen for day in days.tolist()], dtype=bool)


def plain_name(holiday: str) -> str:
    """The same for a holiday and for the weekday on which it is "(observed)"."""
    return re.sub(r" *\(.*\)$", "", holiday) or holiday


def date_text(day: int) -> str:
    return str(np.datetime64(int(day), "D"))
