"""The staff that a plan asks for, on a time line of whole seconds, and the clock on the wall beside it."""

from dataclasses import dataclass

import numpy as np

from staffing._model.arrays import Ints, RowArrays
from staffing._model.staff_plan import StaffPlan
from staffing._planning.labels import Labels
from staffing._planning.shifts.rules import DAY, weekday_number


@dataclass(frozen=True)
class Intervals(RowArrays):
    """In time order."""

    start: Ints
    end: Ints
    staff: Ints


def latest_by(moments: Ints, times: Ints) -> Ints:
    """For each time, the place of the last of the sorted `moments` not after it; else of the first."""
    return np.asarray(np.maximum(np.searchsorted(moments, times, "right") - 1, 0))


class Clock:
    """Between elapsed time and the wall clock, which differ by each row's offset until the next row."""

    def __init__(self, elapsed: Ints, wall: Ints) -> None:
        offset = wall - elapsed
        changes = np.append(True, np.diff(offset) != 0)
        self._from, self._offset = elapsed[changes], offset[changes]

    def offset(self, elapsed: Ints) -> Ints:
        return np.asarray(self._offset[latest_by(self._from, elapsed)])

    def wall(self, elapsed: Ints) -> Ints:
        return elapsed + self.offset(elapsed)

    def elapsed(self, wall: Ints) -> Ints:
        """A time that the clock shows twice is the second; one that it skips is as far past the jump."""
        shown = np.maximum.accumulate(self._from + self._offset)
        return np.asarray(wall - self._offset[latest_by(shown, wall)])


@dataclass(frozen=True)
class Demand:
    intervals: Intervals
    queues: Labels
    clock: Clock
    weekday_of_day_0: int | None  # day 0 begins at wall time 0; None if the plan names no days
    period: int | None = None  # the plan starts again after this long

    @property
    def origin(self) -> int:
        return int(self.intervals.start[0])

    def folded(self, times: Ints) -> Ints:
        """In a plan that repeats, the same moments in its first round."""
        return times if self.period is None else (times - self.origin) % self.period + self.origin

    def day(self, times: Ints) -> Ints:
        """The day that a shift starting then is counted in. A single night is one day, not two."""
        if (self.period or self.intervals.end.max() - self.origin) <= DAY:
            return np.zeros_like(times)
        days = self.clock.wall(times) // DAY
        return days if self.period is None else days % round(self.period / DAY)


def demand_of(plan: StaffPlan, repeats: bool | None = None) -> Demand:
    """Unless `repeats` says otherwise, a day or a week without dates is a typical one, and so repeats."""
    start, wall = (times.astype("datetime64[s]").astype(np.int64) for times in (plan.instant, plan.start))
    end = start + plan.interval.round().astype(np.int64)
    intervals = Intervals(start, end, np.nan_to_num(plan.staff).astype(np.int64))
    clock = Clock(start, wall)
    if plan.day is None:
        weekday: int | None = 3  # 1 January 1970 was a Thursday
    elif (named := weekday_number(plan.day[0])) is not None:
        weekday = int(named - wall[0] // DAY) % 7
    else:
        weekday = None
    if repeats is None:
        repeats = plan.day is not None and (weekday is not None or not any(plan.day))
    period = (
        _repeat_period(intervals, clock, weekday is not None and plan.day is not None) if repeats else None
    )
    return Demand(intervals, Labels.of(plan.queue), clock, weekday, period)


def _repeat_period(intervals: Intervals, clock: Clock, by_weekday: bool) -> int:
    """One day, or else whole weeks."""
    first, last = clock.wall(np.array([intervals.start[0], intervals.end.max()]))
    unit = DAY if last - first <= DAY and not by_weekday else 7 * DAY
    clock_change = (last - intervals.end.max()) - (first - intervals.start[0])
    return int(-(-(last - first) // unit) * unit - clock_change)
