"""Pictures of a plan: one day in full, and the shape of the rest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from staffing._jobs.common import wording
from staffing._model.arrays import Floats, Ints
from staffing._model.days import weekday
from staffing._model.labels import Labels
from staffing._model.timeline import Timeline
from staffing._model.units import HOUR
from staffing._planning.day_plan import Plan
from staffing._planning.plan_summary import Instants, totals
from staffing._reports.report import Chart, HeatMap, Series

_MOST_QUEUES_DRAWN = 4
_MOST_DAYS_IN_A_MAP = 42
_MAP_STEPS_S = (900, 1800, 3600)
_MOST_MAP_COLUMNS = 60
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def charts(plan: Plan) -> list[Chart | HeatMap]:
    forecast = plan.forecast
    moments = Instants(forecast.times)
    agents = moments.total(plan.results["agents"])
    if np.isnan(agents).all():
        return []
    days = forecast.times.days()
    drawn: list[Chart | HeatMap] = [*_through_the_day(plan, moments, days, int(np.nanargmax(agents)))]
    added = _added_up(plan)
    if len(days) > 1:
        starts, day = forecast.times.start[moments.rows], Labels(days.names, days.codes[moments.rows])
        drawn.append(heat_map("Agents needed", f"Agents{added}", starts, day, agents))
        if (plan.net < 0).any():
            short = moments.total(np.maximum(-plan.net, 0))
            drawn.append(heat_map("Staff short", f"Staff short{added}", starts, day, short))
    if len(days) > len(_WEEKDAYS):
        hours = Series("Staff hours", totals(plan, days)["staff_hours"], "bars")
        drawn.append(Chart(f"Staff hours by day{added}", days.names, [hours], "Day", "Hours", "count"))
    return drawn


def _added_up(plan: Plan) -> str:
    count = len(plan.workload.queues)
    return f" ({count:,} queues added up)" if count > 1 else ""


def _through_the_day(plan: Plan, moments: Instants, days: Labels, peak: int) -> list[Chart]:
    forecast, results, queues = plan.forecast, plan.results, plan.workload.queues
    day = days.codes[moments.rows[peak]]
    shown = days.codes[moments.rows] == day
    when = f"the peak day, {days.names[day]}" if len(days) > 1 else "the day"
    x = time_axis(forecast.times, moments.rows[shown])

    def series(label: str, values: Floats, style: Any = "step") -> Series:
        return Series(label, moments.total(values)[shown], style)

    people = [series("Agents", results["agents"])]
    if (results["staff"] > results["agents"]).any():
        people.append(series("Staff needed", results["staff"]))
    if forecast.scheduled is not None:
        people.append(series("Staff scheduled", forecast.scheduled))
    step = forecast.times.length.min()
    calls = [series("Calls", forecast.calls * step / forecast.times.length, "bars")]
    drawn = [
        Chart(f"Agents through {when}{_added_up(plan)}", x, people, "Start", "People", "count"),
        Chart(
            f"Calls through {when}{_added_up(plan)}",
            x,
            calls,
            "Start",
            "Calls an hour" if step == HOUR else f"Calls per {wording.duration(step)}",
            "count",
        ),
    ]
    if len(queues) > 1:
        on_the_day = np.where(days.codes == day, results["agents"] * forecast.times.length, 0.0)
        largest = np.argsort(-np.nan_to_num(queues.total(on_the_day)), kind="stable")[:_MOST_QUEUES_DRAWN]
        each = [
            series(
                queues.names[code] or "(no name)", np.where(queues.codes == code, results["agents"], np.nan)
            )
            for code in largest
        ]
        which = "queue" if len(largest) == len(queues) else f"queue (the largest {len(largest)})"
        drawn.append(Chart(f"Agents by {which} through {when}", x, each, "Start", "Agents", "count"))
    return drawn


def time_axis(times: Timeline, rows: Ints) -> NDArray[Any]:
    """Real times where they rise steadily, so that a gap shows as one; else the rows' own texts."""
    start, start_text = times.start, times.texts
    if times.dated and (np.diff(start[rows]) > np.timedelta64(0, "s")).all():
        return start[rows]
    if start_text is not None:
        return start_text[rows]
    return np.array(
        [text[:16].replace("T", " ") for text in np.datetime_as_string(start[rows])], dtype=object
    )


def heat_map(title: str, label: str, starts: NDArray[np.datetime64], days: Labels, values: Floats) -> HeatMap:
    """The most at each time of each day, or of each weekday when the days are too many to read."""
    clock = (starts - starts.astype("datetime64[D]")) // np.timedelta64(1, "s")
    step = next(step for step in _MAP_STEPS_S if len(np.unique(clock // step)) <= _MOST_MAP_COLUMNS)
    times = Labels.of(clock // step * step)
    names = [str(name) for name in days.names]
    if days.names.dtype.kind == "M":
        weekdays = weekday(days.names.astype(np.int64))
        names = [f"{_WEEKDAYS[number]} {name}" for number, name in zip(weekdays, names, strict=True)]
        if len(days) > _MOST_DAYS_IN_A_MAP:
            days = Labels.of(weekdays[days.codes])
            names, title = [_WEEKDAYS[number] for number in days.names], f"{title}: the most on each weekday"
    cells = np.full((len(days), len(times)), np.nan)
    np.fmax.at(cells, (days.codes, times.codes), values)
    return HeatMap(
        title, names, [f"{time // 3600:02}:{time // 60 % 60:02}" for time in times.names], cells, label
    )
