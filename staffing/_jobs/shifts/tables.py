"""The tables of `shifts`: the shifts themselves, their coverage, what is short, and the totals."""

from typing import Any

import numpy as np

from staffing._jobs.shifts.times import Times
from staffing._model.queues import some_of
from staffing._model.staff_plan import StaffPlan
from staffing._reports.columns import shared_column
from staffing._reports.report import Column, Table
from staffing._scheduling.shifts.causes import Cause
from staffing._scheduling.shifts.demand import Demand
from staffing._scheduling.shifts.roster import Roster, Shift
from staffing._scheduling.shifts.rules import Rules


def shifts_table(roster: Roster, demand: Demand, times: Times) -> Table:
    shifts = roster.shifts
    starts = np.array([shift.start for shift in shifts], dtype=np.int64)
    ends = starts + np.array([shift.kind.length for shift in shifts], dtype=np.int64)
    people = np.array([shift.people for shift in shifts], dtype=float)
    columns = [
        shared_column("queue", [demand.queues.names[shift.queue] for shift in shifts]),
        shared_column("start", times.column(starts)),
        Column("end", times.column(ends), "time", "End"),
        Column("count", people, "count", "People"),
        _text("shift", [shift.kind.name for shift in shifts], "Shift"),
        _text("breaks", [_breaks(shift, times) for shift in shifts], "Breaks"),
        Column("paid_hours", people * [shift.kind.paid_hours for shift in shifts], "count", "Paid hours"),
        Column("cost", people * [shift.kind.cost for shift in shifts], "count", "Cost"),
    ]
    brief = [*_queue(demand), "start", "end", "count", "shift"]
    brief += (["breaks"] if any(shift.breaks for shift in shifts) else []) + ["paid_hours"]
    return Table(columns, "Shifts", brief + (["cost"] if any(shift.kind.price for shift in shifts) else []))


def coverage_table(roster: Roster, plan: StaffPlan, demand: Demand) -> Table:
    forecast = {"calls": plan.calls, "aht_s": plan.aht}
    columns = [
        shared_column("queue", plan.queue),
        shared_column("start", plan.schedule.times.printed()),
        *(shared_column(name, values) for name, values in forecast.items() if not np.isnan(values).all()),
        Column("required", plan.schedule.people, "count", "Required"),
        Column("scheduled", roster.scheduled * 1.0, "count", "Scheduled"),
        Column("net", roster.scheduled - plan.schedule.people, "count", "Net"),
    ]
    return Table(
        columns, "Coverage", [*_queue(demand), "start", "required", "scheduled", "net"], bar="scheduled"
    )


def short_table(roster: Roster, demand: Demand, rules: Rules, times: Times) -> Table:
    """A row for each unbroken run of intervals that are short for one reason."""
    rows = np.flatnonzero(roster.short_hours > 0)
    rows = rows[np.argsort(demand.queues.codes[rows], kind="stable")]
    short, queue, cause = demand.intervals.take(rows), demand.queues.codes[rows], roster.cause[rows]
    apart = (short.start[1:] > short.end[:-1]) | (np.diff(queue) != 0) | (np.diff(cause) != 0)
    heads, tails = np.flatnonzero(np.append(True, apart)), np.append(apart, True)
    most = np.maximum.reduceat(short.staff - roster.scheduled[rows], heads)
    reasons = [_reason(each, rules, roster.cover_proved) for each in roster.causes]
    columns = [
        shared_column("queue", demand.queues.names[queue[heads]]),
        Column("start", times.column(short.start[heads]), "time", "From"),
        Column("end", times.column(short.end[tails]), "time", "To"),
        Column("most_short", most * 1.0, "count", "Short by up to"),
        Column("short_hours", np.add.reduceat(roster.short_hours[rows], heads), "count", "Hours short"),
        _text("reason", [reasons[place] for place in cause[heads]], "Why"),
    ]
    return Table(columns, "Short", [*_queue(demand), *(column.name for column in columns[1:])])


def summary_table(roster: Roster, demand: Demand) -> Table:
    totals = [
        ("shifts", sum(shift.people for shift in roster.shifts), "Shifts"),
        ("paid_hours", roster.paid_hours, "Paid hours"),
        ("required_hours", required_hours(demand), "Required hours"),
        ("short_hours", roster.short_hours.sum(), "Hours short"),
        ("cost", roster.cost, "Cost"),
    ]
    columns = [Column(name, np.array([value], dtype=float), "count", title) for name, value, title in totals]
    columns.append(_text("optimal", ["yes" if roster.optimal else "no"], "Proved optimal"))
    gap = roster.gap if roster.cover_proved else np.nan
    return Table([*columns, Column("gap", np.array([gap]), "share", "Gap")], "Summary")


def required_hours(demand: Demand) -> float:
    intervals = demand.intervals
    return float(intervals.staff @ ((intervals.end - intervals.start) / 3600))


def _reason(cause: Cause, rules: Rules, cover_proved: bool) -> str:
    caps = [f"⟨max_people {rules.max_people}⟩"] if cause.max_people else []
    caps += [f"max_count of {some_of(cause.full_types)}"] if cause.full_types else []
    if caps or cause.unreached:
        return " and ".join(caps) or "no shift reaches it"
    return "every shift is on a break" if cause.on_break or cover_proved else "the search ran out of time"


def _breaks(shift: Shift, times: Times) -> str:
    edges = [
        (start, start + pause.length) for start, pause in zip(shift.breaks, shift.kind.breaks, strict=True)
    ]
    return " ".join("-".join(times.clocks(np.array(pair))) for pair in edges)


def _text(name: str, values: list[Any], title: str) -> Column:
    return Column(name, np.array(values, dtype=object), "text", title)


def _queue(demand: Demand) -> list[str]:
    return ["queue"] if any(demand.queues.names) else []
