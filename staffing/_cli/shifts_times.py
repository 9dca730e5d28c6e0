"""The times of shifts, written the way that the plan writes its own."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Ints
from staffing._model.staff_plan import StaffPlan
from staffing._planning.shifts.demand import Demand, latest_by
from staffing._planning.shifts.rules import DAY, WEEKDAYS

_OFFSET = re.compile(r"[+-]\d\d:\d\d$")


class Times:
    def __init__(self, plan: StaffPlan, demand: Demand) -> None:
        self._plan, self._demand = plan, demand

    def column(self, elapsed: Ints) -> NDArray[Any]:
        """Dates and times where the plan has plain ones, else text."""
        plan, wall = self._plan, self._demand.clock.wall(elapsed)
        if plan.start_text is None:
            return wall.astype("datetime64[s]")
        if plan.day is None:
            texts = [text.replace("T", " ") for text in np.datetime_as_string(wall.astype("datetime64[s]"))]
        else:
            labels = self._day_labels(wall // DAY)
            texts = [f"{labels[time // DAY]} {clock_text(time)}".strip() for time in wall.tolist()]
        models = plan.start_text[latest_by(self._demand.intervals.start, elapsed)]
        offsets = ["".join(_OFFSET.findall(model)) for model in models]
        return np.array([text + offset for text, offset in zip(texts, offsets, strict=True)], dtype=object)

    def clocks(self, elapsed: Ints) -> list[str]:
        return [clock_text(time) for time in self._demand.clock.wall(elapsed).tolist()]

    def _day_labels(self, days: Ints) -> dict[int, str]:
        """A shift may begin on the eve of the plan, or end on the day after it, which have no label there."""
        assert self._plan.day is not None
        planned, rows = np.unique(
            self._plan.start.astype("datetime64[D]").astype(np.int64), return_index=True
        )
        known = dict(zip(planned.tolist(), self._plan.day[rows], strict=True))
        weekday = self._demand.weekday_of_day_0
        if weekday is not None:
            by_weekday = {(day + weekday) % 7: label for day, label in known.items()}
            names = [by_weekday.get(number, name.title()) for number, name in enumerate(WEEKDAYS)]
            return {day: names[(day + weekday) % 7] for day in days.tolist()} | known

        def beside(day: int) -> str:
            nearest = int(planned[np.abs(planned - day).argmin()])
            return f"{known[nearest]} ({day - nearest:+} day)" if known[nearest] else ""

        return {day: known[day] if day in known else beside(day) for day in set(days.tolist())}


def clock_text(time: int) -> str:
    text = f"{time // 3600 % 24:02}:{time // 60 % 60:02}"
    return f"{text}:{time % 60:02}" if time % 60 else text
