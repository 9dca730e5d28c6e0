"""A forecast by day or week, and the past days that it learned little from."""

import numpy as np

from staffing._forecasting.errors import band
from staffing._jobs.forecast.steps import Outcome
from staffing._model.days import WEEKDAYS, weekday
from staffing._model.forecast import Forecast
from staffing._model.labels import Labels
from staffing._model.units import DAY
from staffing._reports.columns import shared_column
from staffing._reports.report import Column, Table

_MOST_DAYS_LISTED = 35
_MOST_DISCOUNTED = 12


def by_period(outcome: Outcome, rows: Forecast, share: float) -> Table:
    """By day, with a band. A long forecast goes by week, where the days' bands would not add up."""
    assert rows.day_error is not None
    days, queues = rows.times.wall // DAY, Labels.of(rows.queue)
    by_day = len(outcome.days) <= _MOST_DAYS_LISTED
    periods = days if by_day else days - weekday(days)
    groups = Labels.of(periods * len(queues) + queues.codes)
    first, queue = np.divmod(groups.names, len(queues))
    calls, error = groups.total(rows.calls), groups.mean(rows.day_error, rows.calls + 1e-9)
    columns = [Column("day", first.astype("M8[D]"), "time", "Day" if by_day else "Week of")]
    if by_day:
        names = np.array([WEEKDAYS[day][:3].title() for day in weekday(first)], dtype=object)
        columns.append(Column("weekday", names, "text", "Weekday"))
    columns += [shared_column("queue", queues.names[queue]), shared_column("calls", np.round(calls))]
    if by_day:
        low, high = band(calls, error, share)
        columns += [Column("calls_low", low, "count", "Low"), Column("calls_high", high, "count", "High")]
    columns += [
        shared_column("aht_s", np.round(groups.mean(rows.aht, rows.calls))),
        Column("day_error", error, "share", "Day's error"),
    ]
    if by_day:
        notes = {
            each.queue: dict(zip(each.days.tolist(), each.notes, strict=True)) for each in outcome.outlooks
        }
        texts = [
            notes[name].get(day, "") for name, day in zip(queues.names[queue], first.tolist(), strict=True)
        ]
        columns.append(shared_column("note", texts))
    return Table(columns, "By day" if by_day else "By week")


def discounted(outcome: Outcome, whole: bool) -> list[Table]:
    """The latest come first. A terminal has room for only a few."""
    days = [(day, each.queue) for each in outcome.outlooks for day in each.findings.discounted]
    days.sort(key=lambda pair: -pair[0].day)
    shown = days if whole else days[:_MOST_DISCOUNTED]
    if not shown:
        return []
    columns = [
        Column("day", np.array([day.day for day, _ in shown]).astype("M8[D]"), "time", "Day"),
        shared_column("queue", [queue for _, queue in shown]),
        shared_column("calls", np.round([day.calls for day, _ in shown])),
        Column("usual", np.round([day.usual for day, _ in shown]), "count", "Usual"),
        Column("why", np.array([day.why for day, _ in shown], dtype=object), "text", "Why"),
    ]
    some = "" if len(shown) == len(days) else f": the latest {len(shown)} of {len(days):,}"
    return [Table(columns, f"Discounted days{some}")]
