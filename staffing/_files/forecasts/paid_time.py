"""Paid hours, from the output of `plan` or `teams`, of `shifts`, or of a plan's summary by day."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from staffing._files.forecasts.elapsed import wall_seconds
from staffing._files.forecasts.plan import (
    PLACE,
    STAFF,
    names_teams,
    read_schedule,
    read_staff,
    refuse_blanks_if_strict,
)
from staffing._files.forecasts.queues import merge_spellings, read_queues
from staffing._files.forecasts.roles import WHEN
from staffing._files.forecasts.starts import clock_role, read_starts
from staffing._files.forecasts.volumes import read_counts
from staffing._files.sheet import ReadOptions, Role, Sheet, read_sheet
from staffing._model.arrays import Floats, Ints
from staffing._model.days import weekday, weekday_number
from staffing._model.errors import InputError
from staffing._model.limits import MAX_PEOPLE
from staffing._model.paid_time import PaidTime
from staffing._model.units import DAY, HOUR, WEEK

_HOURS = {"staff", "paid_hours", "staff_hours"}
_ROLES = {
    **PLACE,
    "staff": replace(STAFF, required=False),
    "paid_hours": Role(("paid hours",)),
    "staff_hours": Role(("staff hours",)),
    "agents": Role(("agents",), inner=True),
}
_A_MONDAY = 4 * DAY


def read_paid_time(source: str, options: ReadOptions, interval: float | None) -> PaidTime:
    sheet = read_sheet(source, _ROLES, options, lambda roles: bool(roles & _HOURS and roles & WHEN))
    # A header `staff_hours` answers to the role `staff` too, as a word and its unit.
    has_staff = sheet.has("staff") and ("staff" in options.columns or sheet.column("staff").unit is None)
    role = next((name for name in ("paid_hours", "staff_hours") if sheet.has(name)), "staff")
    if has_staff and role not in options.columns:
        return _of_intervals(sheet, interval)
    if role == "staff" or not any(map(sheet.has, WHEN)):
        raise InputError(
            f"{sheet.name} needs 'start' and 'staff', as plan and teams write them, or 'start' and "
            f"'paid_hours', as shifts does. {sheet.listing()} If this is a forecast, run 'staffing plan' on "
            'it first. A column can be named with ⟨column "staff=HEADER"⟩.'
        )
    if interval is not None:
        sheet.warnings.append(f"⟨interval⟩ is not used, since {sheet.name} gives its hours.")
    return _of_shifts(sheet, role) if sheet.has("start") or sheet.has("time") else _of_days(sheet, role)


def _of_intervals(sheet: Sheet, interval: float | None) -> PaidTime:
    schedule, _ = read_schedule(sheet, interval, sheet.options.date_format, read_staff)
    times = schedule.times
    start = _on_a_calendar(sheet, times.wall, times.day_names)
    return PaidTime(
        schedule.queue,
        start,
        start + np.maximum(times.length.round(), 1).astype(np.int64),
        schedule.people * times.length / HOUR,
        shrinkage=_shrinkage(sheet, schedule.people),
        origin=sheet.origin(),
        dated=times.dated,
        of_teams=names_teams(sheet),
    )


def _of_shifts(sheet: Sheet, role: str) -> PaidTime:
    names, queues = read_queues(sheet)
    starts = read_starts(sheet, clock_role(sheet), queues)
    wall, labels, hours = wall_seconds(starts), starts.moments.labels, _hours(sheet, role)
    queues = merge_spellings(sheet, names, queues, wall)
    start = _on_a_calendar(sheet, wall, labels)
    end = start + np.fmax(starts.moments.length.round(), 1).astype(np.int64)
    return PaidTime(
        names[queues],
        start,
        end,
        hours,
        sheet.origin(),
        "shifts" if role == "paid_hours" else "intervals",
        dated=labels is None,
        of_teams=names_teams(sheet),
    )


def _of_days(sheet: Sheet, role: str) -> PaidTime:
    names, queues = read_queues(sheet)
    when = next(name for name in ("date", "day", "end") if sheet.has(name))
    moments, hours = sheet.timeline(when), _hours(sheet, role)
    sheet.refuse(when, np.isnat(moments.wall), "gives its row no day. Fill it in, or remove the row")
    start = _on_a_calendar(sheet, moments.wall.astype("M8[D]").astype(np.int64) * DAY, moments.labels)
    if not (np.diff(np.unique(start)) < WEEK).any():
        raise InputError(
            f"{sheet.name} has totals, which do not show what days they cover. Give the plan itself, or a "
            "summary of several days by day."
        )
    queues = merge_spellings(sheet, names, queues, start)
    again = np.ones(len(start), dtype=bool)
    again[np.unique(start * len(names) + queues, return_index=True)[1]] = False
    sheet.refuse(when, again, "is there twice for one queue. Remove one row, or add them up")
    dated = moments.labels is None
    return PaidTime(
        names[queues], start, start + DAY, hours, sheet.origin(), "days", dated, names_teams(sheet)
    )


def _hours(sheet: Sheet, role: str) -> Floats:
    hours = read_counts(sheet, role)
    sheet.refuse(role, hours > 24 * MAX_PEOPLE, f"is more than {MAX_PEOPLE:,} people can work. Mend the cell")
    refuse_blanks_if_strict(sheet, role, hours)
    return hours


def _on_a_calendar(sheet: Sheet, wall: Ints, day_names: Mapping[int, str] | None) -> Ints:
    """A typical week is put on its own weekdays in one week, and a typical day on a Monday."""
    if day_names is None:
        return wall
    named = {day: name for day, name in day_names.items() if name}
    if not named:
        return _A_MONDAY + wall % DAY
    numbers = {day: weekday_number(name) for day, name in named.items()}
    moves = {None if own is None else (own - weekday(np.array(day))) % 7 for day, own in numbers.items()}
    if (move := moves.pop()) is None or moves:
        raise InputError(
            f"{sheet.name} names days such as '{next(iter(named.values()))}', which do not show their weeks. "
            "Give full dates, with the year, or the weekdays of one typical week."
        )
    return np.asarray(_A_MONDAY + (wall + move * DAY - _A_MONDAY) % WEEK)


def _shrinkage(sheet: Sheet, staff: Floats) -> float | None:
    """The agents are only a hint, so a column that cannot be read is not refused."""
    try:
        agents, people = np.nansum(sheet.numbers("agents")), np.nansum(staff)
    except InputError:
        return None
    return float(1 - agents / people) if 0 < agents <= people else None
