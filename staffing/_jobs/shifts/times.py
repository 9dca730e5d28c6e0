"""The times of shifts, written the way that the plan writes its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._model.arrays import Ints
from staffing._model.days import WEEKDAYS
from staffing._model.timeline import Timeline, offset_texts
from staffing._model.units import DAY
from staffing._scheduling.shifts.demand import Demand


class Times:
    def __init__(self, times: Timeline, demand: Demand) -> None:
        self._times, self._demand = times, demand

    def column(self, elapsed: Ints) -> NDArray[Any]:
        """Dates and times where the plan has plain ones, else text."""
        times, wall = self._times, self._demand.clock.wall(elapsed)
        if times.dated:
            return Timeline(elapsed, wall, np.zeros(len(wall)), times.zoned).printed()
        labels = self._day_labels(wall // DAY)
        texts = [f"{labels[time // DAY]} {clock_text(time)}".strip() for time in wall.tolist()]
        offsets = offset_texts(wall - elapsed) if times.zoned else [""] * len(texts)
        return np.array([text + offset for text, offset in zip(texts, offsets, strict=True)], dtype=object)

    def clocks(self, elapsed: Ints) -> list[str]:
        return [clock_text(time) for time in self._demand.clock.wall(elapsed).tolist()]

    def _day_labels(self, days: Ints) -> dict[int, str]:
        """A shift may begin on the eve of the plan, or end on the day after it, which have no label there."""
        assert self._times.day is not None
        planned, rows = np.unique(self._times.wall // DAY, return_index=True)
        known = dict(zip(planned.tolist(), self._times.day[rows], strict=True))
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
