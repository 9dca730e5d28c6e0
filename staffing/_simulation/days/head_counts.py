"""A plan's head counts, laid on the intervals of a forecast."""

import numpy as np

from staffing._model.arrays import Floats, Ints
from staffing._model.errors import InputError
from staffing._model.forecast import Forecast
from staffing._model.staff_plan import StaffPlan
from staffing._model.timeline import Timeline, latest_by
from staffing._model.units import DAY
from staffing._simulation.pairing import moved_to, on_the_days


def laid_on(plan: StaffPlan, forecast: Forecast) -> StaffPlan:
    """One queue's or team's rows, on the forecast's days and on its clock."""
    own, times, name = plan.schedule.times, forecast.times, forecast.origin.name
    if own.cycle and (times.dated or times.cycle or own.cycle == DAY):
        has_weekdays = times.cycle != DAY or own.cycle == DAY
        plan = on_the_days(plan, times.wall.astype(np.float64), has_weekdays, name)
    elif not (own.dated and times.dated):
        plan = _by_day_name(plan, forecast)
    own = plan.schedule.times
    if (own.zoned and times.zoned) or not len(own):
        return plan
    own, rows = own.on(times.clock, times.zoned)
    return moved_to(plan.take(rows), own)


def rows_in_force(plan: StaffPlan, times: Timeline) -> Ints:
    """The row of a `laid_on` plan for each interval, or −1. A plan may have longer intervals."""
    own, people = plan.schedule.times, plan.schedule.people
    if not len(own):
        return np.full(len(times), -1)
    # Lengths may be out by a little, where a file's times are rounded.
    first, last = (latest_by(own.instant, times.instant + share * times.length) for share in (0.02, 0.98))
    covered = (own.instant[first] <= times.instant + 0.02 * times.length) & (
        times.instant + 0.02 * times.length < own.end[first]
    )
    changes = np.append(0, np.cumsum(np.diff(people) != 0))
    for place in np.flatnonzero(changes[first] != changes[last])[:1]:
        raise InputError(
            f"{plan.origin.where(first[place] + 1)}: the head count changes within the forecast's interval "
            f"at {times.spoken(place)}. Give a forecast with intervals as short as the plan's."
        )
    return np.where(covered, first, -1)


def values_at(values: Floats, rows: Ints, otherwise: float) -> Floats:
    """`otherwise` stands for a row of −1."""
    return np.asarray(np.append(values, otherwise)[rows])


def _by_day_name(plan: StaffPlan, forecast: Forecast) -> StaffPlan:
    """Days such as "3 Mar" stand on arbitrary dates, which need not be the same in both files."""
    own, times = plan.schedule.times, forecast.times
    if own.day_names is None or times.day_names is None:
        raise InputError(
            f"The days of {plan.origin.name} cannot be matched to those of {forecast.origin.name}. "
            "Give both full dates, or give the plan times alone, which apply to every day."
        )
    numbers = {name: number for number, name in times.day_names.items()}
    shifts = {day: (numbers[name] - day) * DAY for day, name in own.day_names.items() if name in numbers}
    kept = plan.take(np.isin(own.wall // DAY, list(shifts)))
    own = kept.schedule.times
    wall = own.wall + np.array([shifts[day] for day in (own.wall // DAY).tolist()], dtype=np.int64)
    return moved_to(kept, Timeline.at(wall, own.length))
